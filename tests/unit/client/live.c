#include "tests/unit/client/live.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

struct display *display;
int event_counts[32];
struct display_event last_events[32];

static char folder[32];
static pid_t daemon_pid;

static struct sockaddr_un file_named(const char *name)
{
	struct sockaddr_un address = { AF_UNIX };

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/%s", folder, name);
	return address;
}

static void become_daemon(void)
{
	struct sockaddr_un notify = file_named("notify"), socket = file_named("socket");
	struct sockaddr_un config = file_named("config");

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	setenv("NOTIFY_SOCKET", notify.sun_path, 1);
	/* In a cross build, meson names the emulator. */
	execl("/bin/sh", "sh", "-c", "exec $MESON_EXE_WRAPPER \"$0\" \"$@\"", DISPLAYD, "--socket",
	      socket.sun_path, "--config", config.sun_path, NULL);
	_exit(127);
}

static void await_ready(int fd)
{
	char text[512] = "";

	while (!strstr(text, "READY=1")) {
		ck_assert_msg(waitpid(daemon_pid, NULL, WNOHANG) == 0, DISPLAYD " did not start");
		if (poll(&(struct pollfd){ fd, POLLIN }, 1, 100) == 1)
			ck_assert_int_gt(recv(fd, text, sizeof(text) - 1, 0), 0);
	}
}

void daemon_start(const char *config)
{
	struct sockaddr_un notify = file_named("notify"), path = file_named("config");
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	FILE *file = fopen(path.sun_path, "we");

	ck_assert_ptr_nonnull(file);
	fputs(config ? config : "[output main]\nsize = 32x32\nrefresh = 0\n", file);
	fclose(file);
	ck_assert_int_eq(bind(fd, (struct sockaddr *)&notify, sizeof(notify)), 0);
	daemon_pid = fork();
	if (daemon_pid == 0)
		become_daemon();
	ck_assert_int_gt(daemon_pid, 0);
	await_ready(fd);
	close(fd);
	unlink(notify.sun_path);
}

static int stop_daemon(int signal_number)
{
	int status = 0;

	if (daemon_pid > 0 && kill(daemon_pid, signal_number) == 0)
		waitpid(daemon_pid, &status, 0);
	daemon_pid = 0;
	return status;
}

void daemon_kill(void)
{
	stop_daemon(SIGKILL);
}

struct display *live_connect(uint32_t flags)
{
	struct sockaddr_un socket = file_named("socket");
	struct display_connect_options options = { sizeof(options), flags, socket.sun_path,
						   .timeout_ms = PATIENCE_MS };
	struct display *made = display_create();

	ck_assert_msg(display_connect(made, &options) == 0, "%s", display_get_error(made));
	return made;
}

void live_begin(uint32_t flags)
{
	memset(event_counts, 0, sizeof(event_counts));
	snprintf(folder, sizeof(folder), "/tmp/displayd-XXXXXX");
	ck_assert_ptr_nonnull(mkdtemp(folder));
	daemon_start(NULL);
	display = live_connect(flags);
}

void live_end(void)
{
	static const char *const names[] = { "config", "socket", "socket.lock" };

	display_destroy(display);
	ck_assert_int_eq(stop_daemon(SIGTERM), 0);
	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		struct sockaddr_un file = file_named(names[i]);

		unlink(file.sun_path);
	}
	rmdir(folder);
}

static void note_event(void *data, const struct display_event *event)
{
	event_counts[event->type]++;
	last_events[event->type] = *event;
}

void count_events(void)
{
	display_set_event_handler(display, note_event, NULL);
}

void await_event(enum display_event_type type, int count)
{
	struct pollfd watch = { display_get_fd(display), POLLIN };

	while (event_counts[type] < count) {
		ck_assert_int_eq(poll(&watch, 1, PATIENCE_MS), 1);
		OK(display_dispatch(display, 0));
	}
}

static uint32_t *pixel_at(const struct display_buffer *buffer, int32_t x, int32_t y)
{
	return (uint32_t *)display_buffer_get_data(buffer, 0) +
	       y * display_buffer_get_info(buffer)->width + x;
}

void fill(struct display_buffer *buffer, struct display_rect rect, uint32_t color)
{
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		for (int32_t x = rect.x; x < rect.x + rect.width; x++)
			*pixel_at(buffer, x, y) = color;
}

uint32_t pixel_of(const struct display_buffer *buffer, int32_t x, int32_t y)
{
	return *pixel_at(buffer, x, y) & 0xffffff;
}

static struct display_buffer *make_buffer_on(struct display *owner, int32_t width, int32_t height)
{
	struct display_buffer_info info = { sizeof(info), DISPLAY_BUFFER_WRITABLE,
					    DISPLAY_FORMAT_XRGB8888, width, height };
	struct display_buffer *buffer;

	ck_assert_int_eq(display_buffer_create(owner, &info, &buffer), 0);
	return buffer;
}

struct display_buffer *make_buffer(int32_t width, int32_t height, uint32_t color)
{
	struct display_buffer *buffer = make_buffer_on(display, width, height);

	fill(buffer, (struct display_rect){ 0, 0, width, height }, color);
	return buffer;
}

struct display_layer *make_layer(struct display_buffer *buffer, int32_t x, int32_t y)
{
	struct display_layer *layer;

	OK(display_layer_create(display, NULL, &layer));
	display_layer_set_buffer(layer, buffer);
	display_layer_set_position(layer, x, y);
	return layer;
}

uint32_t screen_pixel(const char *output, int32_t x, int32_t y)
{
	struct display *witness = live_connect(0);
	struct display_buffer *buffer = make_buffer_on(witness, 1, 1);
	struct display_selection selection = { sizeof(selection), .roi = { x, y, 1, 1 } };
	uint32_t color;

	selection.output = display_get_output_named(witness, output)->id;
	ck_assert_int_eq(display_capture(witness, &selection, buffer), 0);
	color = pixel_of(buffer, 0, 0);
	display_destroy(witness);
	return color;
}

void await_pixel(int32_t x, int32_t y, uint32_t color)
{
	struct display *witness = live_connect(0);
	struct display_buffer *buffer = make_buffer_on(witness, SIDE, SIDE);
	const struct display_recorded_frame *frame;
	struct display_recording *recording;

	ck_assert_int_eq(display_recording_create(witness, NULL, &buffer, 1, &recording), 0);
	do
		ck_assert_int_eq(display_recording_acquire(recording, PATIENCE_MS, &frame), 0);
	while (pixel_of(buffer, x, y) != color && display_recording_release(recording, frame) == 0);
	ck_assert_uint_eq(pixel_of(buffer, x, y), color);
	display_destroy(witness);
}

int64_t status_integer(enum display_record_kind kind, const char *name)
{
	struct display_status *status;
	int64_t value;

	OK(display_status_create(display, kind, &status));
	value = display_status_get_field_named(status, 0, name)->integer;
	display_status_destroy(status);
	return value;
}
