/* Puts the front end together, and runs its event loop. */
#include "client/wayland/frontend.h"

#include <stdlib.h>

#include "client/wayland/daemon.h"
#include "client/wayland/output.h"
#include "client/wayland/presentation.h"
#include "client/wayland/seat/seat.h"
#include "client/wayland/shell/globals.h"
#include "client/wayland/surface/globals.h"

static bool add_parts(struct server *server, struct error *error)
{
	apps_init(server);
	return compositor_init(server) && subcompositor_init(server) && shm_init(server) &&
	       viewporter_init(server) && presentation_init(server) && output_init(server) &&
	       xdg_shell_init(server) && decoration_init(server) && layer_shell_init(server) &&
	       seat_init(server, error) && daemon_init(server, error);
}

struct server *frontend_create(const struct server_options *options, struct error *error)
{
	struct server *server = calloc(1, sizeof(*server));

	error_format(error, "out of memory or file descriptors.");
	if (server)
		server->display = wl_display_create();
	if (!server || !server->display) {
		free(server);
		return NULL;
	}
	server->options = *options;
	wl_list_init(&server->outputs);
	wl_list_init(&server->xdg_outputs);
	list_init(&server->surfaces);
	list_init(&server->layer_surfaces);
	list_init(&server->all_windows);
	list_init(&server->windows);
	list_init(&server->views);
	wl_signal_init(&server->surface_destroyed);
	if (add_parts(server, error))
		return server;
	frontend_destroy(server);
	return NULL;
}

void frontend_destroy(struct server *server)
{
	wl_display_destroy_clients(server->display);
	apps_end_turn(server);
	daemon_finish(server);
	seat_finish(server);
	wl_display_destroy(server->display);
	free(server);
}

/* Tells the apps where their surfaces now are, and which one has the keyboard. */
static void announce_scene(struct server *server)
{
	struct window *focus = windows_choose_focus(server);

	list_for_each(struct surface, surface, &server->surfaces, link)
		output_set_entered(surface, surface->view.is_on_screen);
	seat_set_focus(server->seat, focus ? focus->surface : NULL);
	list_for_each(struct window, window, &server->windows, link)
		if (window->ops->configure)
			window->ops->configure(window);
}

void frontend_dispatch(struct server *server)
{
	/* Flushing can disconnect an app, which leaves the scene stale. */
	wl_event_loop_dispatch(wl_display_get_event_loop(server->display),
			       server->is_scene_stale ? 0 : -1);
	apps_end_turn(server);
}

void frontend_flush(struct server *server)
{
	list_for_each(struct surface, surface, &server->surfaces, link)
		surface_read_buffer(surface);
	scene_update(server);
	announce_scene(server);
	daemon_send_scene(server);
	wl_display_flush_clients(server->display);
}
