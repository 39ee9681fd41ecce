/* Sends frame callbacks, which tell a client when to draw. */
#include "server/output/frame_callback.h"

#include <stdlib.h>

#include "server/ipc/events.h"
#include "server/output/output.h"

/* A client that asks again only after this long was not drawing all that time. */
#define LONGEST_DRAW (250 * NS_PER_MS)

/* Made on a client's first request for an output, and then used over and over. */
struct frame_callback {
	struct list link, client_link;
	struct client *client;
	struct output *output;
	/* When the last callback went, or 0; and how long the client usually takes to ask again. */
	int64_t sent_at, draw_time;
};

static struct frame_callback *find(struct client *client, const struct output *output)
{
	list_for_each(struct frame_callback, request, &client->frame_callbacks, client_link)
		if (request->output == output)
			return request;
	return NULL;
}

static void destroy(struct frame_callback *request)
{
	if (!request)
		return;
	list_remove(&request->link);
	list_remove(&request->client_link);
	free(request);
}

int frame_callback_reserve(struct client *client, uint32_t output_id, struct error *error)
{
	struct output *output = server_find_output(client->server, output_id, error);
	struct frame_callback *request;

	if (!output)
		return -ENOENT;
	if (find(client, output))
		return 0;
	request = malloc(sizeof(*request));
	if (!request)
		return error_no_memory(error);
	*request = (struct frame_callback){ .client = client, .output = output };
	list_init(&request->link);
	list_add(&client->frame_callbacks, &request->client_link);
	return 0;
}

/* Rises faster than it falls, since a late frame costs more than an early one. */
static void note_draw_time(struct frame_callback *request, int64_t taken)
{
	int64_t change = taken - request->draw_time;

	if (request->sent_at && taken < LONGEST_DRAW)
		request->draw_time += change > 0 ? change / 2 : change / 4;
}

void frame_callback_add(struct client *client, uint32_t output_id)
{
	struct output *output = server_find_output(client->server, output_id, NULL);
	struct frame_callback *request = find(client, output);

	/* Otherwise a client that draws only on callbacks could never wake an idle output. */
	power_note_activity(output);
	/* One that is due stays due, or a client that keeps asking would never get it. */
	if (!list_empty(&request->link))
		return;
	note_draw_time(request, clock_now() - request->sent_at);
	list_add(&output->frame_callbacks.waiting, &request->link);
	output->frame_callbacks.epoch = output->feedback.epoch;
}

static void send_due(struct output *output, int64_t now, int64_t present_time)
{
	struct frame_callbacks *requests = &output->frame_callbacks;
	int64_t period = repaint_period(output);

	list_for_each_safe(struct frame_callback, request, &requests->due, link) {
		if (output_commit_action(output, request->client) == COMMIT_DEFER)
			continue;
		list_remove(&request->link);
		request->sent_at = now;
		event_frame(request->client, output, present_time);
	}
	/* A little under a period, so that it drifts out of the way of real vblanks. */
	requests->not_before = MAX(requests->not_before, now - period / 4) + period - period / 256;
}

static bool has_due_callback(struct output *output)
{
	list_for_each(struct frame_callback, request, &output->frame_callbacks.due, link)
		if (output_commit_action(output, request->client) != COMMIT_DEFER)
			return true;
	return false;
}

/* When to send the callbacks, so that the slowest client's frame is ready as the backend is. */
static int64_t find_send_time(struct output *output, const struct frame_slot *slot)
{
	int64_t draw_time = 0;

	list_for_each(struct frame_callback, request, &output->frame_callbacks.due, link)
		draw_time = MAX(draw_time, request->draw_time);
	return MAX(output->frame_callbacks.not_before,
		   slot->wanted_at - output->repaint.peak_time - draw_time);
}

/* The backend had room when this was armed. Asking again could starve a client. */
static void timer_fired(void *data)
{
	struct output *output = data;
	int64_t now = clock_now();
	struct frame_slot slot;

	output->frame_callbacks.armed_at = TIME_NEVER;
	if (!repaint_next_slot(output, now, &slot))
		slot.shown_at = now + repaint_period(output);
	send_due(output, now, slot.shown_at);
}

void frame_callbacks_update(struct output *output)
{
	struct frame_callbacks *requests = &output->frame_callbacks;
	struct frame_slot slot;
	int64_t now, send_at;

	if (list_empty(&output->feedback.pending) || requests->epoch != output->feedback.epoch)
		list_move_all(&requests->due, &requests->waiting);
	if (!has_due_callback(output))
		return;
	now = clock_now();
	if (!repaint_next_slot(output, now, &slot))
		return;
	send_at = find_send_time(output, &slot);
	/* Never later, or another client's frames could put the callbacks off for ever. */
	if (send_at >= requests->armed_at)
		return;
	if (send_at > now || requests->armed_at != TIME_NEVER) {
		requests->armed_at = send_at;
		loop_arm(requests->timer, send_at);
	} else {
		send_due(output, now, slot.shown_at);
	}
}

void frame_callbacks_forget_client(struct client *client)
{
	list_for_each_safe(struct frame_callback, request, &client->frame_callbacks, client_link)
		destroy(request);
}

bool frame_callbacks_init(struct output *output)
{
	struct frame_callbacks *requests = &output->frame_callbacks;

	list_init(&requests->waiting);
	list_init(&requests->due);
	requests->armed_at = TIME_NEVER;
	requests->timer = loop_add_timer(output->server->loop, timer_fired, output);
	return requests->timer;
}

void frame_callbacks_finish(struct output *output)
{
	list_for_each(struct client, client, &output->server->clients, link)
		destroy(find(client, output));
	loop_remove(output->frame_callbacks.timer);
}
