/* One app's connection, and the limits that keep it from harming the others. */
#include "client/wayland/app.h"

#include <inttypes.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "common/log.h"

#define MAX_CONNECTIONS 128
#define MAX_CONNECTIONS_OF_PROCESS 16
#define MAX_OBJECTS 8192
#define FIRST_SERVER_ID 0xff000000
#define MEBI (INT64_C(1) << 20)

static const struct {
	int64_t count, unit;
	const char *noun;
} limits[N_LIMITS] = {
	[LIMIT_SURFACES] = { 128, 1, "surfaces" },
	[LIMIT_PIXELS] = { 10, MEBI, "megapixels in its surfaces" },
	[LIMIT_POOLS] = { 128, 1, "shared memory pools" },
	[LIMIT_BUFFERS] = { 512, 1, "buffers" },
	[LIMIT_MAPPED_BYTES] = { 256, MEBI, "MiB of buffers" },
	[LIMIT_RECTANGLES] = { 8192, 1, "rectangles in its regions" },
	[LIMIT_MIME_TYPES] = { 256, 1, "MIME types on offer" },
	[LIMIT_VIRTUAL_KEYBOARDS] = { 4, 1, "virtual keyboards" },
	[LIMIT_KEYMAPS_IN_TURN] = { 8, 1, "keymaps waiting to be compiled" },
};

static void refuse(struct app *app, const char *who, int64_t count, const char *noun)
{
	if (app->is_refused || !app->client)
		return;
	app->is_refused = true;
	log_warning("disconnecting process %d: %s may have %" PRId64 " %s", (int)app->pid, who,
		    count, noun);
	wl_resource_post_error(wl_client_get_object(app->client, 1), WL_DISPLAY_ERROR_NO_MEMORY,
			       "limit reached: %s may have %" PRId64 " %s", who, count, noun);
}

bool app_charge(struct app *app, enum app_limit limit, int64_t amount)
{
	if (amount > limits[limit].count * limits[limit].unit - app->used[limit]) {
		refuse(app, "one app", limits[limit].count, limits[limit].noun);
		return false;
	}
	app->used[limit] += amount;
	return true;
}

void app_refund(struct app *app, enum app_limit limit, int64_t amount)
{
	app->used[limit] -= amount;
}

/* libwayland makes apps number their objects without gaps, so the number bounds the count. */
static void resource_created(struct wl_listener *listener, void *resource)
{
	struct app *app = CONTAINER_OF(listener, struct app, resource_created);
	uint32_t id = wl_resource_get_id(resource);

	if (id > MAX_OBJECTS && id < FIRST_SERVER_ID)
		refuse(app, "one app", MAX_OBJECTS, "protocol objects");
}

/* The client's resources are destroyed after this, so apps_end_turn() frees the struct. */
static void client_destroyed(struct wl_listener *listener, void *data)
{
	struct app *app = CONTAINER_OF(listener, struct app, destroyed);

	wl_list_remove(&app->resource_created.link);
	app->client = NULL;
}

static void client_created(struct wl_listener *listener, void *client)
{
	struct server *server = CONTAINER_OF(listener, struct server, client_created);
	struct app *app = calloc(1, sizeof(*app));
	int n_all = 0, n_of_process = 0;

	if (!app) {
		wl_client_post_no_memory(client);
		return;
	}
	*app = (struct app){ .server = server,
			     .client = client,
			     .destroyed.notify = client_destroyed,
			     .resource_created.notify = resource_created };
	wl_client_get_credentials(client, &app->pid, NULL, NULL);
	wl_client_add_destroy_listener(client, &app->destroyed);
	wl_client_add_resource_created_listener(client, &app->resource_created);
	list_add(&server->apps, &app->link);
	list_for_each(struct app, other, &server->apps, link) {
		n_all += other->client != NULL;
		n_of_process += other->client && other->pid == app->pid;
	}
	if (n_of_process > MAX_CONNECTIONS_OF_PROCESS)
		refuse(app, "one process", MAX_CONNECTIONS_OF_PROCESS, "connections");
	else if (n_all > MAX_CONNECTIONS)
		refuse(app, "all apps together", MAX_CONNECTIONS, "connections");
}

void apps_init(struct server *server)
{
	list_init(&server->apps);
	server->client_created.notify = client_created;
	wl_display_add_client_created_listener(server->display, &server->client_created);
}

void apps_end_turn(struct server *server)
{
	list_for_each_safe(struct app, app, &server->apps, link) {
		app->copied_pixels = app->used[LIMIT_KEYMAPS_IN_TURN] = 0;
		if (app->client && app->is_refused)
			wl_client_destroy(app->client);
		if (!app->client) {
			list_remove(&app->link);
			free(app);
		}
	}
}

struct app *app_from_resource(struct wl_resource *resource)
{
	struct wl_listener *listener =
		wl_client_get_destroy_listener(wl_resource_get_client(resource), client_destroyed);

	return CONTAINER_OF(listener, struct app, destroyed);
}

bool client_is_congested(struct wl_client *client)
{
	int fd = wl_client_get_fd(client), unread = 0, capacity = 0;
	socklen_t size = sizeof(capacity);

	return ioctl(fd, SIOCOUTQ, &unread) == 0 &&
	       getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &capacity, &size) == 0 &&
	       unread > capacity / 2;
}
