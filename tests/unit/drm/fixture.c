/* Drives a scanout backend as the server would. */
#include "tests/unit/drm/fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "common/loop.h"

#define COMPOSE_TIME NS_PER_MS

struct host host;

int __wrap_uevent_open(void);
int __wrap_uevent_open(void)
{
	int ends[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends), 0);
	host.uevent_fd = ends[0];
	return ends[1];
}

void host_send_uevent(const char *subsystem)
{
	char event[64];
	int size = snprintf(event, sizeof(event), "add@/devices/x%cSUBSYSTEM=%s", 0, subsystem);

	ck_assert_int_gt(write(host.uevent_fd, event, size + 1), 0);
}

static void schedule(void *data)
{
	struct backend *backend = host.backend;
	struct frame_slot slot;

	host.n_phases_seen[backend->status.phase]++;
	if ((host.owes_frame || backend->status.wants_frame) && !host.has_frame_in_flight &&
	    backend->ops->next_slot(backend, clock_now() + COMPOSE_TIME, &slot))
		loop_arm(host.timer, slot.deadline - COMPOSE_TIME);
}

static void copy_rect(const struct image *image, struct rect rect)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		for (int32_t x = rect.x; x < rect.x + rect.width; x++)
			memcpy(image_pixel(image, x, y), &host.picture[y][x],
			       format_info(image->format)->bytes);
}

static void compose(void *data)
{
	struct backend *backend = host.backend;
	struct plane plane = { .buffer_id = 1 };
	struct frame frame = { &host.damage, &plane };
	const struct image *image;
	struct frame_slot slot;

	if (!backend->ops->next_slot(backend, clock_now(), &slot))
		return;
	frame.n_planes = host.has_plane && backend->ops->test_planes(backend, &plane, 1);
	image = backend->ops->begin_frame(backend, &host.damage);
	for (int i = 0; i < host.damage.count; i++)
		copy_rect(image, host.damage.rects[i]);
	backend->ops->present(backend, &frame);
	host.damage.count = 0;
	host.owes_frame = false;
	host.has_frame_in_flight = true;
}

void host_paint(struct rect rect, uint32_t word)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		for (int32_t x = rect.x; x < rect.x + rect.width; x++)
			host.picture[y][x] = word;
	damage_add(&host.damage, rect);
	host.owes_frame = true;
	schedule(NULL);
}

static void frame_done(void *data, const struct frame_result *result)
{
	if (!host.has_frame_in_flight)
		ck_abort_msg("a frame was answered twice");
	host.has_frame_in_flight = false;
	host.n_shown += result->shown;
	host.n_not_shown += !result->shown;
	host.shown_at = result->time;
	if (host.animates)
		host_paint((struct rect){ 0, 0, 1, 1 }, host.n_shown & 0xff);
	schedule(NULL);
}

static void request_done(void *data, struct backend_request *request)
{
	host.n_requests_done++;
}

int host_configure(const struct setting_key *const *keys, const char *pairs, struct error *error)
{
	char copy[512], value[256], *rest = copy;

	snprintf(copy, sizeof(copy), "%s", pairs);
	settings_destroy(host.settings);
	host.settings = settings_create();
	for (char *key; (key = strsep(&rest, "=")) && rest;) {
		const char *text = strsep(&rest, ";");

		snprintf(value, sizeof(value), "%s%s", *text == '@' ? host.folder : "",
			 text + (*text == '@'));
		settings_put(host.settings, key, value, "test");
	}
	return settings_check(host.settings, keys, error);
}

void host_start(const struct backend_type *type, const char *pairs)
{
	static const struct backend_listener listener = { schedule, frame_done, request_done };
	struct backend_setup setup = { host.loop, "test", .listener = &listener };
	struct error error;

	ck_assert_msg(host_configure(type->keys, pairs, &error) == 0, "%s", error.text);
	setup.settings = host.settings;
	ck_assert_msg(type->create(&setup, &host.backend, &error) == 0, "%s", error.text);
	virtual_run_for(NS_PER_S);
}

static FILE *open_file(const char *path, const char *mode)
{
	char whole[256], *slash;
	FILE *file;

	snprintf(whole, sizeof(whole), "%s/%s", host.folder, path);
	slash = strrchr(whole, '/');
	*slash = '\0';
	mkdir(whole, 0700);
	*slash = '/';
	file = fopen(whole, mode);
	if (!file)
		ck_abort_msg("cannot open %s", whole);
	return file;
}

void put_file(const char *path, const char *text)
{
	FILE *file = open_file(path, "w");

	fputs(text, file);
	fclose(file);
}

long read_number(const char *path)
{
	FILE *file = open_file(path, "r");
	char line[32] = "";
	long number = fgets(line, sizeof(line), file) ? strtol(line, NULL, 10) : -1;

	fclose(file);
	return number;
}

void put_backlight(const char *name, const char *type, const char *brightness)
{
	const char *const files[][2] = { { "type", type },
					 { "brightness", brightness },
					 { "max_brightness", "255\n" },
					 { "bl_power", "0\n" } };
	char path[64];

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		snprintf(path, sizeof(path), "%s/%s", name, files[i][0]);
		put_file(path, files[i][1]);
	}
}

static void count_warnings(enum log_level level, const char *message)
{
	host.n_warnings += level <= LOG_LEVEL_WARNING;
}

void host_set_up(void)
{
	host = (struct host){ loop_create(), .uevent_fd = -1, .folder = "/tmp/scanout-XXXXXX" };
	host.timer = loop_add_timer(host.loop, compose, NULL);
	ck_assert_ptr_nonnull(mkdtemp(host.folder));
	log_set_handler(count_warnings);
}

static int remove_entry(const char *path, const struct stat *entry, int type, struct FTW *place)
{
	return remove(path);
}

void host_tear_down(void)
{
	if (host.backend)
		host.backend->ops->destroy(host.backend);
	if (host.uevent_fd >= 0)
		close(host.uevent_fd);
	settings_destroy(host.settings);
	loop_remove(host.timer);
	loop_destroy(host.loop);
	nftw(host.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}
