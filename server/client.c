/* Creates and destroys a client, and checks its rights. */
#include "server/client.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/log.h"
#include "server/ipc/events.h"
#include "server/ipc/pending_reply.h"
#include "server/output/output.h"
#include "server/output/recording.h"
#include "server/scene/buffer.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

static bool peer_is_in_group(int fd, gid_t group)
{
	socklen_t size = 0;
	bool found = false;
	gid_t *groups;

	getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, NULL, &size);
	groups = size ? malloc(size) : NULL;
	if (groups && getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size) == 0)
		for (size_t i = 0; i < size / sizeof(*groups); i++)
			found |= groups[i] == group;
	free(groups);
	return found;
}

void client_update_role(struct client *client)
{
	gid_t group = client->server->config->admin_group;
	bool was_administrator = client->is_administrator;
	struct error error;

	client->is_administrator =
		client->peer.uid == 0 || client->peer.uid == geteuid() ||
		(group != NO_GROUP &&
		 (client->peer.gid == group || peer_is_in_group(client->connection.fd, group)));
	if (!was_administrator || client->is_administrator)
		return;
	/* Its recordings, exclusive streams and top layers must not outlast the right to them. */
	error_format(&error, "user %u is no longer an administrator. Connect again.",
		     client->peer.uid);
	connection_fail(&client->connection, 0, -EACCES, &error);
}

int client_require_administrator(const struct client *client, const char *action,
				 struct error *error)
{
	if (client->is_administrator)
		return 0;
	return error_set(error, -EACCES,
			 "only an administrator may %s, and user %u is none. Run as root, or join "
			 "the group that displayd's config names as 'admin-group'.",
			 action, client->peer.uid);
}

int client_check_unanswered(const struct client *client, size_t count, struct error *error)
{
	size_t limit = client->server->quotas.limits.queued_events;

	if (client->n_unanswered + count <= limit)
		return 0;
	return error_set(error, -EDQUOT,
			 "limit reached: %zu requests await their reply. Wait for some, or raise "
			 "'queued-events' under [limits] in displayd's config file.",
			 limit);
}

void client_refuse(struct server *server, int fd, int code, const struct error *error)
{
	struct packet packet = { .data = server->event_bytes };

	log_debug("a connection was turned away: %s", error->text);
	packet.size = event_pack_fatal_error(0, code, error, server->event_bytes);
	packet_send(fd, &packet);
	connection_close_socket(server, fd);
}

/* Connections that have ended and only wait to be closed must not keep a new one out. */
static int open_account(struct server *server, struct client *client, struct error *error)
{
	uid_t uid = client->peer.uid;
	int result = account_open(&server->quotas, uid, &client->account, error);

	if (result != -EDQUOT)
		return result;
	list_for_each(struct client, other, &server->clients, link) {
		if (other->peer.uid == uid && other->connection.discards_events) {
			client_destroy(other);
			return account_open(&server->quotas, uid, &client->account, error);
		}
	}
	return result;
}

struct client *client_create(struct server *server, int fd)
{
	struct client *client = calloc(1, sizeof(*client));
	socklen_t size = sizeof(client->peer);
	struct error error;
	int result;

	if (!client)
		result = error_no_memory(&error);
	else if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &client->peer, &size) < 0)
		result =
			error_set(&error, -EACCES, "cannot tell who you are: %s.", strerror(errno));
	else
		result = open_account(server, client, &error);
	if (result == 0 && connection_init(&client->connection, server, fd) < 0) {
		account_refund(client->account, RESOURCE_CONNECTIONS, 1);
		result = error_no_memory(&error);
	}
	if (result != 0) {
		free(client);
		client_refuse(server, fd, result, &error);
		return NULL;
	}
	client->server = server;
	client->handle = ++server->last_handle;
	client_update_role(client);
	list_init(&client->subscriber_link);
	list_init(&client->feedback);
	list_init(&client->frame_callbacks);
	list_init(&client->pending_replies);
	list_add(&server->clients, &client->link);
	return client;
}

void client_destroy(struct client *client)
{
	struct server *server = client->server;
	void *object;

	list_remove(&client->link);
	list_remove(&client->subscriber_link);
	input_manager_forget_client(client);
	connection_finish(&client->connection);
	pending_replies_forget_client(client);
	frame_callbacks_forget_client(client);
	while ((object = id_map_pop(&client->recordings)))
		recording_destroy(object);
	while ((object = id_map_pop(&client->streams)))
		stream_binding_destroy(object);
	while ((object = id_map_pop(&client->layers)))
		layer_disown(object);
	while ((object = id_map_pop(&client->buffers)))
		buffer_disown(object);
	feedback_forget_client(client);
	account_refund(client->account, RESOURCE_CONNECTIONS, 1);
	free(client);
	server_update_outputs(server);
}
