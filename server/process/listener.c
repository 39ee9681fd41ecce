/* Opens the socket and accepts connections. */
#include "server/process/listener.h"

#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/worker.h"
#include "server/client.h"
#include "server/process/storm.h"

#define PAUSE_TIME (100 * NS_PER_MS)
#define LOCK_TRIES 50
#define PATH_SIZE sizeof(((struct sockaddr_un *)NULL)->sun_path)
#define STATE_SUFFIX ".state"
/*
 * The kernel queues connections in order, so in a storm a good client waits for a whole backlog.
 * This is still twice what one user may hold by default.
 */
#define BACKLOG 512
#define RESERVED_DESCRIPTORS 1024
/*
 * Taking one connection a turn would make each wait for a frame and for every other client.
 * While more are waiting, they get as much CPU time as the rest of the turn took, within these.
 */
#define MIN_ACCEPT_TIME NS_PER_MS
#define MAX_ACCEPT_TIME (4 * NS_PER_MS)

struct listener {
	int fd;
	/* Given up when descriptors run out, to tell the newcomer so. */
	int spare_fd;
	/* Empty unless the socket's file is ours to remove. */
	char path[PATH_SIZE];
	char state_folder[PATH_SIZE + sizeof(STATE_SUFFIX)];
	struct server *server;
	struct loop_source *watch, *pause_timer;
	/* The thread's CPU time when connections were last left waiting, or TIME_NEVER. */
	int64_t left_waiting_at;
	struct storm_detector storm;
};

static int open_socket(void)
{
	return socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

static int remove_stale(const struct sockaddr_un *address, struct error *error)
{
	const char *path = address->sun_path;
	struct stat status;
	int probe;
	bool is_stale;

	if (lstat(path, &status) < 0 || !S_ISSOCK(status.st_mode))
		return 0;
	probe = open_socket();
	is_stale = probe >= 0 &&
		   connect(probe, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
		   errno == ECONNREFUSED;
	if (probe >= 0)
		close(probe);
	if (!is_stale)
		return error_set(
			error, -EADDRINUSE,
			"another displayd is already running on %s. Stop it first, or pass "
			"another --socket.",
			path);
	unlink(path);
	return 0;
}

/* Keeps two daemons that start together from taking each other's socket for stale. */
static int lock_folder(const char *path)
{
	char *copy = strdup(path);
	const char *folder = copy ? dirname(copy) : "/";
	int fd;

	mkdir(folder, 0755);
	fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	free(copy);
	for (int i = 0; fd >= 0 && i < LOCK_TRIES && flock(fd, LOCK_EX | LOCK_NB) < 0; i++)
		clock_sleep_until(clock_now() + NS_PER_MS);
	return fd;
}

static int bind_socket(struct listener *listener, const struct sockaddr_un *address, gid_t group,
		       struct error *error)
{
	mode_t old_mask = umask(0117);
	int result = bind(listener->fd, (const struct sockaddr *)address, sizeof(*address));
	const char *path = address->sun_path;

	umask(old_mask);
	if (result == 0) {
		memcpy(listener->path, path, sizeof(listener->path));
		result = listen(listener->fd, BACKLOG);
	}
	if (result < 0)
		return error_set(
			error, -EINVAL,
			"cannot listen on %s: %s. Choose a folder that you may write to, as "
			"in: export DISPLAYD_SOCKET=/tmp/displayd.sock",
			path, strerror(errno));
	if (group != NO_GROUP && chown(path, (uid_t)-1, group) < 0)
		return error_set(error, -EPERM,
				 "cannot give %s to its 'socket-group': %s. Add displayd's user to "
				 "that group.",
				 path, strerror(errno));
	return 0;
}

/*
 * Once a process has threads, the kernel waits for an RCU grace period each time its table of
 * descriptors grows. That takes tens of milliseconds on a busy machine, so grow it now.
 */
static void reserve_descriptor_table(int fd)
{
	int high = fcntl(fd, F_DUPFD_CLOEXEC, RESERVED_DESCRIPTORS - 1);

	if (high >= 0)
		close(high);
}

static int create(int fd, struct listener **listener, struct error *error)
{
	if (fd < 0)
		return error_set(error, -EMFILE, "cannot make a socket: %s.", strerror(errno));
	*listener = malloc(sizeof(**listener));
	if (!*listener) {
		close(fd);
		return error_no_memory(error);
	}
	reserve_descriptor_table(fd);
	**listener = (struct listener){ .fd = fd, .spare_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0) };
	return 0;
}

int listener_check_path(const char *path, struct error *error)
{
	struct stat status;

	if (!*path || strlen(path) >= PATH_SIZE)
		return error_set(error, -ENAMETOOLONG,
				 "a socket's path takes 1 to %zu bytes, and '%.200s' has %zu.",
				 PATH_SIZE - 1, path, strlen(path));
	if (lstat(path, &status) == 0 && !S_ISSOCK(status.st_mode))
		return error_set(error, -EEXIST,
				 "%s exists and is no socket. Remove it, or pass another --socket.",
				 path);
	return 0;
}

const char *listener_state_folder(struct listener *listener)
{
	struct sockaddr_un address = { 0 };
	socklen_t size = sizeof(address);

	if (getsockname(listener->fd, (struct sockaddr *)&address, &size) < 0 ||
	    !address.sun_path[0])
		return NULL;
	snprintf(listener->state_folder, sizeof(listener->state_folder), "%.*s" STATE_SUFFIX,
		 (int)PATH_SIZE, address.sun_path);
	return listener->state_folder;
}

int listener_open(const char *path, gid_t group, struct listener **listener, struct error *error)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int result, lock;

	result = listener_check_path(path, error);
	if (result < 0)
		return result;
	memcpy(address.sun_path, path, strlen(path));
	result = create(open_socket(), listener, error);
	if (result != 0)
		return result;
	lock = lock_folder(path);
	result = remove_stale(&address, error);
	if (result == 0)
		result = bind_socket(*listener, &address, group, error);
	if (lock >= 0)
		close(lock);
	if (result < 0) {
		listener_close(*listener);
		*listener = NULL;
	}
	return result;
}

static int socket_option(int fd, int name)
{
	socklen_t size = sizeof(int);
	int value;

	return getsockopt(fd, SOL_SOCKET, name, &value, &size) < 0 ? -1 : value;
}

int listener_adopt(int fd, struct listener **listener, struct error *error)
{
	if (socket_option(fd, SO_DOMAIN) != AF_UNIX ||
	    socket_option(fd, SO_TYPE) != SOCK_SEQPACKET || socket_option(fd, SO_ACCEPTCONN) != 1)
		return error_set(
			error, -EINVAL,
			"the service manager passed the wrong kind of socket. Give "
			"displayd.socket a path in ListenSequentialPacket=, and no Accept=yes.");
	fcntl(fd, F_SETFL, O_NONBLOCK);
	listen(fd, BACKLOG);
	return create(fd, listener, error);
}

void listener_close(struct listener *listener)
{
	if (!listener)
		return;
	loop_remove(listener->watch);
	loop_remove(listener->pause_timer);
	if (listener->path[0])
		unlink(listener->path);
	if (listener->spare_fd >= 0)
		close(listener->spare_fd);
	close(listener->fd);
	free(listener);
}

static int accept_one(const struct listener *listener)
{
	return accept4(listener->fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
}

static bool turn_one_away(struct listener *listener)
{
	struct error error;
	int fd;

	if (listener->spare_fd < 0)
		return false;
	close(listener->spare_fd);
	fd = accept_one(listener);
	error_format(&error,
		     "displayd has run out of descriptors. Try again, or raise its limit of "
		     "open files.");
	if (fd >= 0)
		client_refuse(listener->server, fd, -EMFILE, &error);
	listener->spare_fd = fcntl(listener->fd, F_DUPFD_CLOEXEC, 0);
	return fd >= 0;
}

/* In a storm, a connection that its peer has already closed is not worth reading. */
static void admit(struct listener *listener, int fd)
{
	socklen_t size = sizeof(struct ucred);
	struct client *client;
	struct ucred peer;

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
	    storm_note_connection(&listener->storm, peer.uid, clock_now()) &&
	    poll(&(struct pollfd){ fd }, 1, 0) > 0) {
		connection_close_socket(listener->server, fd);
		return;
	}
	client = client_create(listener->server, fd);
	if (client)
		connection_serve_first(&client->connection);
}

static void readable(void *data)
{
	struct listener *listener = data;
	int64_t began = thread_cpu_time();
	int64_t budget = CLAMP(began - listener->left_waiting_at, MIN_ACCEPT_TIME, MAX_ACCEPT_TIME);
	int fd;

	while ((fd = accept_one(listener)) >= 0) {
		admit(listener, fd);
		listener->left_waiting_at = thread_cpu_time();
		if (listener->left_waiting_at >= began + budget)
			return;
	}
	listener->left_waiting_at = TIME_NEVER;
	storm_note_empty_backlog(&listener->storm, clock_now());
	if (errno != EAGAIN && errno != ECONNABORTED && !turn_one_away(listener)) {
		/* The newcomer stays queued, so going on would spin. */
		loop_disable(listener->watch);
		loop_arm(listener->pause_timer, clock_now() + PAUSE_TIME);
	}
}

static void resume(void *data)
{
	struct listener *listener = data;

	if (listener->spare_fd < 0)
		listener->spare_fd = fcntl(listener->fd, F_DUPFD_CLOEXEC, 0);
	loop_enable(listener->watch);
}

int listener_serve(struct listener *listener, struct server *server, struct error *error)
{
	listener->server = server;
	listener->watch =
		loop_add_watch(server->loop, listener->fd, LOOP_READABLE, readable, listener);
	listener->pause_timer = loop_add_timer(server->loop, resume, listener);
	return listener->watch && listener->pause_timer ? 0 : error_no_memory(error);
}
