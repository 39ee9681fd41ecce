/* The module through which the wlcs conformance suite drives the front end, on a real daemon. */
#include <stdlib.h>
#include <sys/socket.h>
#include <wayland-client-core.h>
#include <wlcs/display_server.h>
#include <wlcs/pointer.h>
#include <wlcs/touch.h>

#include "client/wayland/frontend.h"
#include "client/wayland/seat/touch.h"
#include "common/clock.h"
#include "common/log.h"

/* The suite leaves a socket open in most tests. */
#define MAX_FDS 4096

struct suite_server {
	WlcsDisplayServer hooks;
	WlcsIntegrationDescriptor descriptor;
	WlcsExtensionDescriptor extensions[SERVER_MAX_GLOBALS];
	struct server *server;
	bool is_running;
	/* By the descriptor of the suite's end of the socket. */
	struct wl_client *clients[MAX_FDS];
	WlcsPointer pointer;
	bool has_pointer;
	double pointer_x, pointer_y;
	uint32_t last_touch_id;
};

struct finger {
	WlcsTouch hooks;
	struct seat *seat;
	uint32_t id;
};

static struct suite_server *suite_of(const WlcsDisplayServer *hooks)
{
	return CONTAINER_OF(hooks, struct suite_server, hooks);
}

static uint32_t now(void)
{
	return time_to_ms(clock_now());
}

static void update_pointer(struct suite_server *suite)
{
	if (suite->has_pointer)
		pointer_move(&suite->server->seat->pointer, now(), suite->pointer_x,
			     suite->pointer_y);
}

static int dispatch_suite(int fd, uint32_t mask, void *loop)
{
	return wl_event_loop_dispatch(loop, 0);
}

static void run(WlcsDisplayServer *hooks, struct wl_event_loop *suite_loop)
{
	struct suite_server *suite = suite_of(hooks);
	struct wl_display *display = suite->server->display;
	struct wl_event_source *source = wl_event_loop_add_fd(
		wl_display_get_event_loop(display), wl_event_loop_get_fd(suite_loop),
		WL_EVENT_READABLE, dispatch_suite, suite_loop);

	for (suite->is_running = true; suite->is_running;) {
		frontend_dispatch(suite->server);
		/* Unlike a finger, a mouse stays on the screen while the windows change. */
		update_pointer(suite);
		frontend_flush(suite->server);
	}
	wl_event_source_remove(source);
}

static void stop(WlcsDisplayServer *hooks)
{
	suite_of(hooks)->is_running = false;
}

static int create_client_socket(WlcsDisplayServer *hooks)
{
	struct suite_server *suite = suite_of(hooks);
	int fds[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds) < 0 || fds[1] >= MAX_FDS)
		abort();
	suite->clients[fds[1]] = wl_client_create(suite->server->display, fds[0]);
	return fds[1];
}

static void position_window(WlcsDisplayServer *hooks, struct wl_display *display,
			    struct wl_surface *proxy, int x, int y)
{
	struct suite_server *suite = suite_of(hooks);
	struct wl_resource *resource =
		wl_client_get_object(suite->clients[wl_display_get_fd(display)],
				     wl_proxy_get_id((struct wl_proxy *)proxy));

	list_for_each(struct window, window, &suite->server->all_windows, all_link) {
		if (window->surface->resource != resource)
			continue;
		window->is_pinned = suite->server->is_scene_stale = true;
		window->pinned_x = x - window->geometry.x;
		window->pinned_y = y - window->geometry.y;
	}
}

static void move_relative(WlcsPointer *pointer, wl_fixed_t dx, wl_fixed_t dy)
{
	struct suite_server *suite = CONTAINER_OF(pointer, struct suite_server, pointer);

	suite->has_pointer = true;
	suite->pointer_x += wl_fixed_to_double(dx);
	suite->pointer_y += wl_fixed_to_double(dy);
	update_pointer(suite);
}

static void move_absolute(WlcsPointer *pointer, wl_fixed_t x, wl_fixed_t y)
{
	struct suite_server *suite = CONTAINER_OF(pointer, struct suite_server, pointer);

	suite->pointer_x = suite->pointer_y = 0;
	move_relative(pointer, x, y);
}

static struct pointer *seat_pointer(WlcsPointer *pointer)
{
	return &CONTAINER_OF(pointer, struct suite_server, pointer)->server->seat->pointer;
}

static void button_up(WlcsPointer *pointer, int button)
{
	pointer_button(seat_pointer(pointer), now(), (uint32_t)button, false);
}

static void button_down(WlcsPointer *pointer, int button)
{
	pointer_button(seat_pointer(pointer), now(), (uint32_t)button, true);
}

static void destroy_pointer(WlcsPointer *pointer)
{
	CONTAINER_OF(pointer, struct suite_server, pointer)->has_pointer = false;
}

static WlcsPointer *create_pointer(WlcsDisplayServer *hooks)
{
	struct suite_server *suite = suite_of(hooks);

	suite->pointer = (WlcsPointer){ 1,	   move_absolute, move_relative,
					button_up, button_down,	  destroy_pointer };
	return &suite->pointer;
}

/* The suite passes whole pixels here, although the type is wl_fixed_t. */
static void finger_down(WlcsTouch *hooks, wl_fixed_t x, wl_fixed_t y)
{
	struct finger *finger = CONTAINER_OF(hooks, struct finger, hooks);

	touch_down(finger->seat, now(), finger->id, x, y);
}

static void finger_move(WlcsTouch *hooks, wl_fixed_t x, wl_fixed_t y)
{
	struct finger *finger = CONTAINER_OF(hooks, struct finger, hooks);

	touch_motion(finger->seat, now(), finger->id, x, y);
}

static void finger_up(WlcsTouch *hooks)
{
	struct finger *finger = CONTAINER_OF(hooks, struct finger, hooks);

	touch_up(finger->seat, now(), finger->id);
}

static void destroy_finger(WlcsTouch *hooks)
{
	free(CONTAINER_OF(hooks, struct finger, hooks));
}

static WlcsTouch *create_touch(WlcsDisplayServer *hooks)
{
	struct suite_server *suite = suite_of(hooks);
	struct finger *finger = malloc(sizeof(*finger));

	if (!finger)
		abort();
	*finger = (struct finger){ { 1, finger_down, finger_move, finger_up, destroy_finger },
				   suite->server->seat,
				   suite->last_touch_id++ };
	return &finger->hooks;
}

static const WlcsIntegrationDescriptor *get_descriptor(const WlcsDisplayServer *hooks)
{
	return &suite_of(hooks)->descriptor;
}

static WlcsDisplayServer *create_server(int argc, const char **argv)
{
	struct suite_server *suite = calloc(1, sizeof(*suite));
	struct error error;

	if (!suite)
		abort();
	suite->server =
		frontend_create(&(struct server_options){ .allows_early_buffers = true }, &error);
	if (!suite->server) {
		log_error("%s", error.text);
		abort();
	}
	for (size_t i = 0; i < suite->server->n_globals; i++) {
		const struct global *global = &suite->server->globals[i];

		suite->extensions[i] = (WlcsExtensionDescriptor){ global->interface->name,
								  (uint32_t)global->version };
	}
	suite->descriptor =
		(WlcsIntegrationDescriptor){ 1, suite->server->n_globals, suite->extensions };
	suite->hooks = (WlcsDisplayServer){ .version = 3,
					    .stop = stop,
					    .create_client_socket = create_client_socket,
					    .position_window_absolute = position_window,
					    .create_pointer = create_pointer,
					    .create_touch = create_touch,
					    .get_descriptor = get_descriptor,
					    .start_on_this_thread = run };
	return &suite->hooks;
}

static void destroy_server(WlcsDisplayServer *hooks)
{
	frontend_destroy(suite_of(hooks)->server);
	free(suite_of(hooks));
}

const WlcsServerIntegration wlcs_server_integration = { 1, create_server, destroy_server };
