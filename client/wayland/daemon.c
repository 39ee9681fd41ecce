/* The connection to displayd: its events come in, and the scene goes out once in each frame. */
#include "client/wayland/daemon.h"

#include <stdio.h>
#include <stdlib.h>

#include "client/wayland/layers.h"
#include "client/wayland/output.h"
#include "client/wayland/presentation.h"
#include "client/wayland/seat/touch.h"
#include "client/wayland/shell/globals.h"
#include "common/clock.h"
#include "common/log.h"

/* A call that waited for the daemon to come back would stall every app. */
#define CONNECT_FLAGS \
	(DISPLAY_CONNECT_RECONNECT | DISPLAY_CONNECT_FAIL_FAST | DISPLAY_CONNECT_BATCH_EVENTS)
/* How long a frozen daemon stalls the apps, once. After that it is treated as if it were gone. */
#define REPLY_TIMEOUT_MS 2000
/* Under socket activation, the first answer takes as long as the daemon's start. */
#define START_TIMEOUT (30 * NS_PER_S)

struct daemon {
	struct server *server;
	struct display *display;
	struct wl_event_source *source;
	bool is_connected;
	struct layers layers;
	/*
	 * One transparent pixel that takes the keys and the frame events. The other layers come and
	 * go, and the daemon would cancel a held key each time.
	 */
	struct display_layer *control;
	struct display_buffer *control_pixel;
	bool wants_keys;
	/* wp_presentation_feedback resources that wait for the end of a commit. */
	struct wl_list feedbacks;
	/* So that a refusal that repeats with each frame is logged once. */
	bool has_complained;
};

static void complain(struct daemon *daemon, const char *cause)
{
	if (!daemon->has_complained)
		log_warning("some windows cannot be shown: %s", cause);
	daemon->has_complained = true;
}

static bool create_control_layer(struct daemon *daemon)
{
	struct display_layer_options options = { sizeof(options), .output = daemon->layers.output,
						 .name = "wayland-keys" };
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_ARGB8888, 1, 1 };

	daemon->layers.is_all_stale = true;
	return (daemon->control_pixel ||
		display_buffer_create(daemon->display, &info, &daemon->control_pixel) == 0) &&
	       display_layer_create(daemon->display, &options, &daemon->control) == 0;
}

static void stage_control_layer(struct daemon *daemon)
{
	struct server *server = daemon->server;
	bool wants_keys = server->seat->keyboard.wanted_focus;

	if (!daemon->layers.is_all_stale && wants_keys == daemon->wants_keys)
		return;
	display_layer_set_buffer(daemon->control, daemon->control_pixel);
	display_layer_set_position(daemon->control, server->screen.canvas_x,
				   server->screen.canvas_y);
	display_layer_set_z(daemon->control, server->options.z);
	if (display_has_capability(daemon->display, "input"))
		display_layer_set_wants_keys(daemon->control, wants_keys);
	daemon->wants_keys = wants_keys;
	daemon->layers.has_changes = true;
}

static bool is_seen(const struct surface *surface)
{
	while (surface->parent)
		surface = surface->parent;
	return view_is_in_scene(&surface->view) && surface->view.window->is_visible;
}

/* True if every surface that has an unsent commit is throttled until the next frame event. */
static bool must_wait(struct server *server)
{
	bool is_any_waiting = false;

	list_for_each(struct surface, surface, &server->surfaces, link) {
		if (!surface->is_unsent || !is_seen(surface))
			continue;
		if (!surface->is_throttled)
			return false;
		is_any_waiting = true;
	}
	return is_any_waiting;
}

static void end_throttling(struct server *server)
{
	list_for_each(struct surface, surface, &server->surfaces, link)
		surface->is_throttled = surface->was_sent = false;
}

/* Returns whether any app waits for this commit's frame. */
static bool collect_requests(struct server *server, struct wl_list *feedbacks)
{
	bool is_awaited = false;

	list_for_each(struct surface, surface, &server->surfaces, link) {
		if (!is_seen(surface) || !view_is_in_scene(&surface->view))
			feedbacks_discard(&surface->feedbacks);
		if (!is_seen(surface) || surface->unread)
			continue;
		resources_move(&surface->sent_callbacks, &surface->callbacks);
		resources_move(feedbacks, &surface->feedbacks);
		is_awaited |= !wl_list_empty(&surface->sent_callbacks);
	}
	return is_awaited || !wl_list_empty(feedbacks);
}

static void note_sent(struct server *server, bool asks_for_frame)
{
	list_for_each(struct surface, surface, &server->surfaces, link) {
		if (!surface->is_unsent || !is_seen(surface))
			continue;
		surface->is_unsent = false;
		if (asks_for_frame) {
			surface->is_throttled |= surface->was_sent;
			surface->was_sent = true;
		}
	}
}

void daemon_send_scene(struct server *server)
{
	struct daemon *daemon = server->daemon;
	struct wl_list feedbacks;
	uint64_t number;

	if (!server->is_scene_unsent || !daemon->is_connected || must_wait(server) ||
	    !display_get_output(daemon->display, daemon->layers.output))
		return;
	server->is_scene_unsent = false;
	if (!daemon->control && list_empty(&server->views))
		return;
	if (!daemon->control && !create_control_layer(daemon)) {
		complain(daemon, display_get_error(daemon->display));
		return;
	}
	stage_control_layer(daemon);
	if (!layers_stage(&daemon->layers))
		complain(daemon, display_get_error(daemon->display));
	wl_list_init(&feedbacks);
	daemon->layers.has_changes |= collect_requests(server, &feedbacks);
	note_sent(server, daemon->layers.has_changes);
	if (!daemon->layers.has_changes)
		return;
	daemon->layers.has_changes = false;
	display_layer_request_frame(daemon->control);
	if (display_commit(daemon->display, &number) == 0) {
		presentation_note_sent(&daemon->feedbacks, &feedbacks, number);
		return;
	}
	complain(daemon, display_get_error(daemon->display));
	feedbacks_discard(&feedbacks);
	layers_clear(&daemon->layers);
	end_throttling(server);
	server->is_scene_unsent = true;
}

static void take_frame(struct daemon *daemon)
{
	struct server *server = daemon->server;
	uint32_t time = time_to_ms(clock_now());
	struct wl_resource *callback, *next;

	scene_update(server);
	end_throttling(server);
	list_for_each(struct surface, surface, &server->surfaces, link) {
		if (!is_seen(surface))
			continue;
		wl_resource_for_each_safe(callback, next, &surface->sent_callbacks) {
			wl_callback_send_done(callback, time);
			wl_resource_destroy(callback);
		}
	}
	/* The library drops the events of a destroyed layer, and with them the end of a touch. */
	if (!touch_is_any_down(server->seat))
		layers_trim(&daemon->layers);
}

/* False if the rectangle of the options does not meet the output. */
static bool read_screen(struct server *server, const struct display_output_info *output)
{
	const struct server_options *options = &server->options;
	struct rect whole = { 0, 0, output->width, output->height };
	struct rect part = { options->x, options->y, options->width ? options->width : whole.width,
			     options->height ? options->height : whole.height };
	struct screen *screen = &server->screen;

	part = rect_intersect(part, whole);
	if (rect_is_empty(part))
		return false;
	snprintf(screen->name, sizeof(screen->name), "%s", output->name);
	screen->canvas_x = output->pan_x + part.x;
	screen->canvas_y = output->pan_y + part.y;
	screen->width = part.width;
	screen->height = part.height;
	screen->width_mm = (int32_t)((int64_t)output->width_mm * part.width / whole.width);
	screen->height_mm = (int32_t)((int64_t)output->height_mm * part.height / whole.height);
	screen->refresh_millihz = output->refresh_millihz;
	layer_shell_arrange(server);
	return true;
}

static void follow_output(struct daemon *daemon)
{
	const struct display_output_info *output =
		display_get_output(daemon->display, daemon->layers.output);

	if (output && read_screen(daemon->server, output))
		output_announce(daemon->server);
	daemon->layers.is_all_stale = daemon->server->is_scene_stale = true;
}

/* We have every surface's pixels, so the next commit brings back the whole scene at once. */
static void drop_layers(struct daemon *daemon)
{
	struct server *server = daemon->server;
	struct keyboard *keyboard = &server->seat->keyboard;

	layers_clear(&daemon->layers);
	display_layer_destroy(daemon->control);
	daemon->control = NULL;
	daemon->has_complained = false;
	end_throttling(server);
	feedbacks_discard(&daemon->feedbacks);
	touch_cancel_all(server->seat);
	while (keyboard->real.n_keys_down > 0)
		keyboard_take_key(keyboard, time_to_ms(clock_now()), keyboard->real.keys_down[0],
				  false);
}

static void take_input(struct server *server, const struct display_event *event)
{
	struct seat *seat = server->seat;
	uint32_t time = time_to_ms(event->time);
	double x = event->canvas_x - server->screen.canvas_x;
	double y = event->canvas_y - server->screen.canvas_y;

	if (event->type == DISPLAY_EVENT_TOUCH_DOWN)
		touch_down(seat, time, event->touch, x, y);
	else if (event->type == DISPLAY_EVENT_TOUCH_MOTION)
		touch_motion(seat, time, event->touch, x, y);
	else if (event->type == DISPLAY_EVENT_TOUCH_UP)
		touch_up(seat, time, event->touch);
	else if (event->type == DISPLAY_EVENT_TOUCH_CANCEL)
		touch_cancel(seat, event->touch);
	else if (event->type == DISPLAY_EVENT_KEY)
		keyboard_take_key(&seat->keyboard, time, event->key, event->pressed);
	else if (event->type == DISPLAY_EVENT_STEP && seat->keyboard.focus)
		pointer_scroll(&seat->pointer, seat->keyboard.focus, time, event->steps);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct daemon *daemon = data;
	struct server *server = daemon->server;

	switch (event->type) {
	case DISPLAY_EVENT_COMMIT:
		if (event->error) {
			complain(daemon, event->text);
			daemon->layers.is_all_stale = true;
		}
		presentation_answer(server, &daemon->feedbacks, event->commit, event->feedback);
		break;
	case DISPLAY_EVENT_FRAME:
		take_frame(daemon);
		break;
	case DISPLAY_EVENT_BUFFER_RELEASED:
		list_for_each(struct surface, surface, &server->surfaces, link)
			picture_note_release(&surface->picture, event->buffer);
		break;
	case DISPLAY_EVENT_OUTPUT_CHANGED:
		if (event->output == daemon->layers.output)
			follow_output(daemon);
		break;
	case DISPLAY_EVENT_OUTPUT_REMOVED:
		if (event->output == daemon->layers.output) {
			log_warning("output '%s' is gone. The apps keep running.", event->text);
			drop_layers(daemon);
		}
		break;
	case DISPLAY_EVENT_DISCONNECTED:
		log_warning("displayd is gone or does not answer. The apps keep running until it "
			    "is back.");
		daemon->is_connected = false;
		drop_layers(daemon);
		break;
	case DISPLAY_EVENT_RECONNECTED:
		log_info("displayd is back");
		daemon->is_connected = true;
		follow_output(daemon);
		break;
	default:
		take_input(server, event);
	}
}

static int dispatch(int fd, uint32_t mask, void *data)
{
	struct daemon *daemon = data;

	if (display_dispatch(daemon->display, 0) == -ENOBUFS) {
		drop_layers(daemon);
		follow_output(daemon);
	}
	return 0;
}

static bool connect_first(struct display *display, const char *socket)
{
	struct display_connect_options options = { sizeof(options), CONNECT_FLAGS, socket,
						   .timeout_ms = REPLY_TIMEOUT_MS };
	int64_t deadline = clock_now() + START_TIMEOUT;
	int result;

	do
		result = display_connect(display, &options);
	while ((result == -ETIMEDOUT || result == -EAGAIN) && clock_now() < deadline);
	return result == 0;
}

bool daemon_init(struct server *server, struct error *error)
{
	const struct server_options *given = &server->options;
	struct daemon *daemon = calloc(1, sizeof(*daemon));
	const struct display_output_info *output = NULL;

	if (!daemon)
		return false;
	server->daemon = daemon;
	*daemon = (struct daemon){ server, display_create(), .is_connected = true };
	daemon->layers = (struct layers){ server, daemon->display };
	list_init(&daemon->layers.slots);
	wl_list_init(&daemon->feedbacks);
	if (connect_first(daemon->display, given->socket))
		output = given->output ? display_get_output_named(daemon->display, given->output)
				       : display_get_output(daemon->display, 0);
	if (!output)
		return error_set(error, false, "%s", display_get_error(daemon->display));
	if (given->z >= DISPLAY_FIRST_ADMIN_Z && !display_is_administrator(daemon->display))
		return error_set(error, false,
				 "a z of %d or more is for administrators. Lower --z.",
				 DISPLAY_FIRST_ADMIN_Z);
	if (!read_screen(server, output))
		return error_set(error, false,
				 "--at %d,%d is outside output '%s', which is %dx%d pixels.",
				 given->x, given->y, output->name, output->width, output->height);
	daemon->layers.output = output->id;
	display_set_event_handler(daemon->display, handle_event, daemon);
	daemon->source = wl_event_loop_add_fd(wl_display_get_event_loop(server->display),
					      display_get_fd(daemon->display), WL_EVENT_READABLE,
					      dispatch, daemon);
	return daemon->source;
}

void daemon_finish(struct server *server)
{
	struct daemon *daemon = server->daemon;

	if (!daemon)
		return;
	if (daemon->source)
		wl_event_source_remove(daemon->source);
	layers_clear(&daemon->layers);
	display_destroy(daemon->display);
	free(daemon);
}
