/* Creates a scanout backend, and implements its backend_ops. */
#include "backends/scanout/scanout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "backends/hw/uevent.h"
#include "backends/scanout/machine.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/loop.h"
#include "common/worker.h"

const struct setting_key scanout_keys[] = {
	{ "panel", SETTING_TEXT, .words = "auto", .fallback = "auto" },
	{ "format", SETTING_WORD, .words = "auto|xrgb8888|rgb565", .fallback = "auto" },
	{ "refresh", SETTING_REAL, 1, 1000, "auto", "auto" },
	{ "control-bus", SETTING_WORD, .words = "none|spidev|gpio|i2c", .fallback = "none" },
	{ "control-device", SETTING_TEXT },
	{ "take-over", SETTING_WORD, .words = "auto|yes|no", .fallback = "auto" },
	{ 0 },
};

bool scanout_node_is_current(int fd, const char *path)
{
	struct stat ours, named;

	return fstat(fd, &ours) == 0 && stat(path, &named) == 0 && ours.st_ino == named.st_ino &&
	       ours.st_dev == named.st_dev;
}

static struct machine *machine_of(struct backend *backend)
{
	return CONTAINER_OF(backend, struct machine, base);
}

static bool next_slot(struct backend *backend, int64_t ready_at, struct frame_slot *slot)
{
	*slot = pacer_next_slot(&machine_of(backend)->pacer, ready_at);
	return machine_can_take_frame(machine_of(backend));
}

static const struct image *begin_frame(struct backend *backend, struct damage *damage)
{
	struct machine *machine = machine_of(backend);

	swapchain_begin(&machine->swapchain, damage, &machine->frame);
	return &machine->hardware.device->images[machine->frame.image];
}

static void present(struct backend *backend, const struct frame *frame)
{
	struct machine *machine = machine_of(backend);

	machine->frame.has_planes = frame->n_planes > 0;
	machine->has_frame = true;
	machine->presented_at = clock_now();
	machine_advance(machine);
}

static void set_power(struct backend *backend, enum power_mode mode)
{
	struct machine *machine = machine_of(backend);

	machine->wanted = mode;
	machine_aim_brightness(machine, -1);
	loop_arm(machine->timer, 0);
}

static void set_backlight(struct backend *backend, uint8_t level, int64_t fade_time)
{
	struct machine *machine = machine_of(backend);

	backend->status.backlight = machine->brightness.level = level;
	if (machine->wanted == POWER_ON)
		machine_aim_brightness(machine, fade_time);
	loop_arm(machine->timer, 0);
}

static void get_stats(struct backend *backend, struct backend_stats *stats)
{
	*stats = machine_of(backend)->stats;
	stats->sync = machine_of(backend)->pacer.has_vblank ? "vblank" : "none";
}

static void submit(struct backend *backend, struct backend_request *request)
{
	struct machine *machine = machine_of(backend);
	bool is_reinit = request->kind == REQUEST_REINIT;

	machine->request = request;
	machine->is_request_begun = is_reinit;
	machine->wants_reset |= is_reinit;
	if (is_reinit)
		machine->retry_at = 0;
	loop_arm(machine->timer, 0);
}

static bool test_planes(struct backend *backend, const struct plane *planes, int n_planes)
{
	struct scanout_device *device = machine_of(backend)->hardware.device;

	return n_planes <= backend->info.max_planes &&
	       device->ops->test_planes(device, planes, n_planes);
}

static void forget_buffer(struct backend *backend, uint64_t buffer_id)
{
	struct machine *machine = machine_of(backend);
	struct scanout_device *device = machine->hardware.device;

	if (!device->ops->forget_buffer || !device->ops->forget_buffer(device, buffer_id))
		return;
	machine->wants_tidy = true;
	loop_arm(machine->timer, 0);
}

static void destroy(struct backend *backend)
{
	struct machine *machine = machine_of(backend);
	struct hardware *hardware = &machine->hardware;

	worker_destroy(machine->worker);
	loop_remove(machine->doorbell);
	loop_remove(machine->timer);
	loop_remove(machine->uevents);
	if (machine->uevent_fd >= 0)
		close(machine->uevent_fd);
	hardware->device->ops->close(hardware->device);
	hardware->device->ops->destroy(hardware->device);
	control_finish(&hardware->control);
	backlight_destroy(hardware->backlight);
	panel_destroy(machine->panel);
	free(machine);
}

static const struct backend_ops ops = {
	.next_slot = next_slot,
	.begin_frame = begin_frame,
	.present = present,
	.set_power = set_power,
	.set_backlight = set_backlight,
	.get_stats = get_stats,
	.submit = submit,
	.test_planes = test_planes,
	.forget_buffer = forget_buffer,
	.destroy = destroy,
};

static int read_panel(struct machine *machine, const struct settings *settings, struct error *error)
{
	struct backend_info *info = &machine->base.info;
	int result;

	if (settings_is(settings, "panel", "auto"))
		return 0;
	result = panel_load(settings_text(settings, "panel"), &machine->panel, error);
	if (result == 0 && machine->panel->mode != PANEL_VIDEO_MODE)
		result = error_set(error, -EINVAL,
				   "panel '%s' is a command-mode panel. Use backend=spidev for it, "
				   "or leave 'panel' out if a kernel driver runs it.",
				   machine->panel->name);
	if (result < 0) {
		settings_blame(settings, "panel", error);
		return result;
	}
	info->panel = machine->hardware.device->panel = machine->panel;
	info->width = machine->panel->width;
	info->height = machine->panel->height;
	info->refresh_hz = machine->panel->refresh.hz;
	info->default_rotation = machine->panel->default_rotation;
	return 0;
}

static int read_backlight(struct machine *machine, const struct settings *settings,
			  struct error *error)
{
	struct hardware *hardware = &machine->hardware;
	int result = backlight_create(settings, &hardware->backlight, error);
	enum backlight_kind kind;

	if (result < 0)
		return result;
	kind = backlight_kind(hardware->backlight);
	hardware->has_backlight = kind != BACKLIGHT_AUTO && kind != BACKLIGHT_NONE;
	machine->brightness.level = backlight_default_level(hardware->backlight);
	machine->base.status.backlight = hardware->has_backlight ? machine->brightness.level : -1;
	if (kind != BACKLIGHT_PANEL ||
	    (hardware->control.has_registers && machine->panel->backlight.size))
		return 0;
	error_format(error, "'backlight = panel' needs 'control-bus', and a panel file with a "
			    "[backlight] register.");
	settings_blame(settings, "backlight", error);
	return -EINVAL;
}

static int start(struct machine *machine, struct loop *loop, struct error *error)
{
	struct worker_options options = { "scanout", .step = machine_work, .data = machine };

	machine->uevent_fd = uevent_open();
	if (machine->uevent_fd < 0)
		log_warning("%s: hot-plug events are out of reach (%s). Allow AF_NETLINK sockets.",
			    machine->name, strerror(-machine->uevent_fd));
	else
		machine->uevents = loop_add_watch(loop, machine->uevent_fd, LOOP_READABLE,
						  machine_hear_kernel, machine);
	machine->timer = loop_add_timer(loop, machine_timer_fired, machine);
	machine->doorbell = loop_add_doorbell(loop, machine_job_done, machine);
	if (!machine->timer || !machine->doorbell || (machine->uevent_fd >= 0 && !machine->uevents))
		return error_no_memory(error);
	machine->worker = worker_create(loop, &options);
	if (!machine->worker)
		return error_set(error, -ENOMEM, "cannot start a thread: %s.", strerror(errno));
	/* By the next turn all outputs exist, and each can leave the others their connectors. */
	loop_arm(machine->timer, 0);
	return 0;
}

int scanout_create(const struct backend_setup *setup, struct scanout_device *device,
		   struct backend **backend, struct error *error)
{
	struct machine *machine = calloc(1, sizeof(*machine));
	int result;

	if (!machine) {
		device->ops->destroy(device);
		return error_no_memory(error);
	}
	machine->base = (struct backend){ &ops,
					  { 240, 320, FORMAT_XRGB8888, 60 },
					  { PHASE_STARTING, POWER_OFF } };
	machine->listener = setup->listener;
	machine->listener_data = setup->listener_data;
	machine->hardware.device = device;
	machine->uevent_fd = -1;
	machine->brightness.written = BRIGHTNESS_UNTOUCHED;
	snprintf(machine->name, sizeof(machine->name), "%s", setup->name);
	result = read_panel(machine, setup->settings, error);
	if (result == 0)
		result = control_init(&machine->hardware.control, setup, machine->panel, error);
	if (result == 0)
		result = read_backlight(machine, setup->settings, error);
	if (result == 0)
		result = start(machine, setup->loop, error);
	if (result < 0)
		destroy(&machine->base);
	else
		*backend = &machine->base;
	return result;
}
