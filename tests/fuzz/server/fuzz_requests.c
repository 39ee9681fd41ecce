/*
 * Any bytes as the requests of two clients, on the virtual clock. The input is a run of
 * packets, each after two bytes: what to do besides sending it, and its length.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/clock.h"
#include "server/client.h"
#include "tests/support/virtual_runtime.h"

#define MEMORY_SIZE 16384

enum action {
	FROM_SECOND_CLIENT = 1 << 0,
	WITH_MEMORY = 1 << 1,
	WITH_EVENTFD = 1 << 2,
	THEN_WAIT = 1 << 3,
	THEN_LEAVE = 1 << 4,
	/* The packet goes into the shared memory instead, as a ring's words or pixels. */
	INTO_MEMORY = 1 << 5,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Closing a real one takes the kernel far longer than all the rest of a run. */
int inotify_init1(int flags)
{
	errno = ENOSYS;
	return -1;
}

static struct server *start(struct loop *loop)
{
	int fd = memfd_create("config", 0);
	struct server *server = NULL;
	struct config *config = NULL;
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	dprintf(fd, "[output]\nsize=40x30\n[input t]\ndevice=/none\n");
	if (config_load(&(struct config_source){ path }, &config, NULL) < 0 ||
	    server_create(loop, config, NULL, NULL, &server, NULL) < 0)
		abort();
	close(fd);
	server_open_inputs(server);
	/* Large pictures would only slow the search down. */
	server->quotas.limits.request_pixels = 1 << 16;
	server->quotas.limits.per_client[RESOURCE_BYTES] = 1 << 20;
	return server;
}

static int join(struct server *server)
{
	static const uint8_t hello[] = { 0x12, 0x02, 0x08, 0x01 };
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends) < 0 ||
	    !client_create(server, ends[0]) || write(ends[1], hello, sizeof(hello)) < 0)
		abort();
	return ends[1];
}

static void act(struct server *server, int *client, int action, struct packet *packet,
		const int shared[2])
{
	char ignored;

	if (action & WITH_MEMORY)
		packet->fds[packet->n_fds++] = shared[0];
	if (action & WITH_EVENTFD)
		packet->fds[packet->n_fds++] = shared[1];
	if (!(action & INTO_MEMORY))
		packet_send(*client, packet);
	else if (pwrite(shared[0], packet->data, packet->size, 64) >= 0)
		eventfd_write(shared[1], 1);
	virtual_run_for(action & THEN_WAIT ? 60 * NS_PER_MS : 0);
	while (read(*client, &ignored, 1) > 0)
		continue;
	if (action & THEN_LEAVE) {
		close(*client);
		*client = join(server);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int shared[] = { memfd_create("pixels", MFD_ALLOW_SEALING), eventfd(0, 0) };
	struct loop *loop = loop_create();
	struct server *server = start(loop);
	int clients[] = { join(server), join(server) };

	if (ftruncate(shared[0], MEMORY_SIZE) < 0 ||
	    fcntl(shared[0], F_ADD_SEALS, F_SEAL_SHRINK) < 0)
		abort();
	for (size_t at = 0; at + 2 <= size; at += 2 + (size_t)data[at + 1]) {
		struct packet packet = { (void *)(data + at + 2),
					 MIN(data[at + 1], size - at - 2) };

		act(server, &clients[data[at] & FROM_SECOND_CLIENT], data[at], &packet, shared);
	}
	virtual_run_for(60 * NS_PER_MS);
	server_destroy(server);
	loop_destroy(loop);
	for (int i = 0; i < 2; i++) {
		close(clients[i]);
		close(shared[i]);
	}
	return 0;
}
