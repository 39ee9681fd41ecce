/*
 * Watches /dev with inotify. Unlike a uevent, that also tells when udev has granted access or
 * made a link, and it works in the service's own network namespace.
 */
#include "server/input/hotplug.h"

#include <libgen.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/log.h"
#include "common/worker.h"

/* One device makes several events, and udev needs a moment to grant access to it. */
#define SETTLE_TIME (50 * NS_PER_MS)
#define CHANGES (IN_CREATE | IN_MOVED_TO | IN_ATTRIB)

struct hotplug {
	const struct hotplug_listener *listener;
	void *data;
	int inotify_fd, dev_watch;
	struct loop_source *watch, *timer, *doorbell;
	struct worker *worker;
	bool is_scan_wanted, is_scanning;
	/* While set, `scan` is the worker's. */
	atomic_bool is_handed_over;
	struct scan scan;
};

/* A folder may only just have appeared, so this is done before every scan. */
static void watch_folders(struct hotplug *hotplug)
{
	const struct scan *scan = &hotplug->scan;

	hotplug->dev_watch = inotify_add_watch(hotplug->inotify_fd, "/dev", CHANGES);
	inotify_add_watch(hotplug->inotify_fd, "/dev/input", CHANGES);
	for (size_t i = 0; i < scan->n_targets; i++) {
		const char *device = settings_text(scan->targets[i].config->settings, "device");
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "%s", device ? device : "/dev/input/event");
		/* A link such as /dev/touch has a name that the watch on /dev would pass over. */
		if (inotify_add_watch(hotplug->inotify_fd, dirname(path), CHANGES) ==
		    hotplug->dev_watch)
			hotplug->dev_watch = -1;
	}
}

static void prepare(struct hotplug *hotplug)
{
	struct scan *scan = &hotplug->scan;

	scan->n_targets = scan->n_taken = 0;
	hotplug->listener->prepare(hotplug->data, scan);
	watch_folders(hotplug);
}

static int64_t step(void *data)
{
	struct hotplug *hotplug = data;

	if (atomic_load(&hotplug->is_handed_over)) {
		scan_run(&hotplug->scan);
		atomic_store(&hotplug->is_handed_over, false);
		loop_ring(hotplug->doorbell);
	}
	return TIME_NEVER;
}

static void start_scan(void *data)
{
	struct hotplug *hotplug = data;

	if (hotplug->is_scanning)
		return;
	hotplug->is_scan_wanted = false;
	hotplug->is_scanning = true;
	prepare(hotplug);
	atomic_store(&hotplug->is_handed_over, true);
	worker_kick(hotplug->worker);
}

static void scan_done(void *data)
{
	struct hotplug *hotplug = data;

	if (!hotplug->is_scanning || atomic_load(&hotplug->is_handed_over))
		return;
	hotplug->is_scanning = false;
	hotplug->listener->finish(hotplug->data, &hotplug->scan);
	if (hotplug->is_scan_wanted)
		loop_arm(hotplug->timer, clock_now() + SETTLE_TIME);
}

void hotplug_request_scan(struct hotplug *hotplug)
{
	if (!hotplug->is_scan_wanted)
		loop_arm(hotplug->timer, clock_now() + SETTLE_TIME);
	hotplug->is_scan_wanted = true;
}

static void folder_changed(void *data)
{
	struct hotplug *hotplug = data;
	char buffer[4096];
	ssize_t size = read(hotplug->inotify_fd, buffer, sizeof(buffer));
	struct inotify_event event;

	for (ssize_t at = 0; at < size; at += (ssize_t)(sizeof(event) + event.len)) {
		const char *name = buffer + at + sizeof(event);

		memcpy(&event, buffer + at, sizeof(event));
		if (event.wd != hotplug->dev_watch || event.len == 0 ||
		    strcmp(name, "input") == 0 ||
		    strncmp(name, "gpiochip", strlen("gpiochip")) == 0)
			hotplug_request_scan(hotplug);
	}
}

int hotplug_create(struct loop *loop, const struct hotplug_listener *listener, void *data,
		   struct hotplug **created, struct error *error)
{
	struct hotplug *hotplug = calloc(1, sizeof(*hotplug));
	int result;

	if (!hotplug)
		return error_no_memory(error);
	hotplug->listener = listener;
	hotplug->data = data;
	list_init(&hotplug->scan.closing);
	hotplug->inotify_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (hotplug->inotify_fd >= 0)
		hotplug->watch = loop_add_watch(loop, hotplug->inotify_fd, LOOP_READABLE,
						folder_changed, hotplug);
	if (!hotplug->watch)
		log_warning(
			"cannot watch /dev/input: %s. Reload displayd after you connect a device.",
			strerror(errno));
	hotplug->timer = loop_add_timer(loop, start_scan, hotplug);
	hotplug->doorbell = loop_add_doorbell(loop, scan_done, hotplug);
	if (hotplug->timer && hotplug->doorbell)
		hotplug->worker = worker_create(
			loop,
			&(struct worker_options){ .name = "input", .step = step, .data = hotplug });
	if (!hotplug->worker) {
		result = error_set(error, -ENOMEM, "cannot look for input devices: %s.",
				   strerror(errno));
		hotplug_destroy(hotplug);
		return result;
	}
	prepare(hotplug);
	scan_run(&hotplug->scan);
	listener->finish(data, &hotplug->scan);
	*created = hotplug;
	return 0;
}

void hotplug_destroy(struct hotplug *hotplug)
{
	if (!hotplug)
		return;
	if (hotplug->worker)
		worker_destroy(hotplug->worker);
	devices_close(&hotplug->scan.closing);
	for (size_t i = 0; i < hotplug->scan.n_targets; i++)
		devices_close(&hotplug->scan.targets[i].opened);
	loop_remove(hotplug->watch);
	loop_remove(hotplug->timer);
	loop_remove(hotplug->doorbell);
	if (hotplug->inotify_fd >= 0)
		close(hotplug->inotify_fd);
	free(hotplug);
}
