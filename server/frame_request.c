#include "server/frame_request.h"

#include <stdlib.h>

#include "server/events.h"
#include "server/output.h"

/* Made on a client's first request for an output, and then used over and over. */
struct frame_request {
	struct list link, client_link;
	struct client *client;
	struct output *output;
};

static struct frame_request *find(struct client *client, const struct output *output)
{
	list_for_each(struct frame_request, request, &client->frame_requests, client_link)
		if (request->output == output)
			return request;
	return NULL;
}

static void destroy(struct frame_request *request)
{
	if (!request)
		return;
	list_remove(&request->link);
	list_remove(&request->client_link);
	free(request);
}

int frame_request_reserve(struct client *client, uint32_t output_id, struct error *error)
{
	struct output *output = server_find_output(client->server, output_id, error);
	struct frame_request *request;

	if (!output)
		return -ENOENT;
	if (find(client, output))
		return 0;
	request = malloc(sizeof(*request));
	if (!request)
		return error_no_memory(error);
	*request = (struct frame_request){ .client = client, .output = output };
	list_init(&request->link);
	list_add(&client->frame_requests, &request->client_link);
	return 0;
}

void frame_request_add(struct client *client, uint32_t output_id)
{
	struct output *output = server_find_output(client->server, output_id, NULL);
	struct frame_request *request = find(client, output);

	/* A client that waits to be told before it draws could not wake an idle output otherwise.
	 */
	power_note_activity(output);
	/* One that is ripe stays so, or a client that keeps asking would never hear. */
	if (!list_empty(&request->link))
		return;
	list_add(&output->frame_requests.early, &request->link);
	output->frame_requests.epoch = output->feedback.epoch;
}

static void send_ripe(struct output *output, int64_t now, int64_t present_time)
{
	struct frame_requests *requests = &output->frame_requests;
	int64_t period = repaint_period(output);

	list_for_each_safe(struct frame_request, request, &requests->ripe, link) {
		if (output_fate(output, request->client) == FATE_KEEP)
			continue;
		list_remove(&request->link);
		event_frame(request->client, output, present_time);
	}
	/* A little under a period, so that it drifts out of the way of real vblanks. */
	requests->not_before = MAX(requests->not_before, now - period / 4) + period - period / 256;
}

static bool has_someone_to_tell(struct output *output)
{
	list_for_each(struct frame_request, request, &output->frame_requests.ripe, link)
		if (output_fate(output, request->client) != FATE_KEEP)
			return true;
	return false;
}

/* The backend had room when this was armed. Asking again could starve a client. */
static void timer_fired(void *data)
{
	struct output *output = data;
	int64_t now = clock_now();
	struct frame_slot slot;

	output->frame_requests.is_armed = false;
	if (!repaint_next_slot(output, now, &slot))
		slot.shown_at = now + repaint_period(output);
	send_ripe(output, now, slot.shown_at);
}

void frame_requests_update(struct output *output)
{
	struct frame_requests *requests = &output->frame_requests;
	struct frame_slot slot;
	int64_t now;

	if (list_empty(&output->feedback.pending) || requests->epoch != output->feedback.epoch)
		list_move_all(&requests->ripe, &requests->early);
	if (requests->is_armed || !has_someone_to_tell(output))
		return;
	now = clock_now();
	if (!repaint_next_slot(output, now, &slot))
		return;
	requests->is_armed = now < requests->not_before;
	if (requests->is_armed)
		loop_arm(requests->timer, requests->not_before);
	else
		send_ripe(output, now, slot.shown_at);
}

void frame_requests_forget_client(struct client *client)
{
	list_for_each_safe(struct frame_request, request, &client->frame_requests, client_link)
		destroy(request);
}

bool frame_requests_init(struct output *output)
{
	struct frame_requests *requests = &output->frame_requests;

	list_init(&requests->early);
	list_init(&requests->ripe);
	requests->timer = loop_add_timer(output->server->loop, timer_fired, output);
	return requests->timer;
}

void frame_requests_finish(struct output *output)
{
	list_for_each(struct client, client, &output->server->clients, link)
		destroy(find(client, output));
	loop_remove(output->frame_requests.timer);
}
