/* The DBI backend on the loop's thread: posts the desired state and frames, and passes on what is
 * reported. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "backends/bus/trace.h"
#include "backends/dbi/dbi.h"
#include "backends/dbi/device.h"
#include "common/clock.h"
#include "common/loop.h"

/* A frame is due this long before the bus is free, since a late one may cost a whole period. */
#define LEAD_TIME (3 * NS_PER_MS)

struct dbi_backend {
	struct backend base;
	const struct backend_listener *listener;
	void *listener_data;
	/* The loop's own copies. */
	struct dbi_desired desired;
	struct report report;
	struct image canvas;
	bool canvas_is_blank;
	unsigned int frames_answered, requests_answered;
	struct dbi_device device;
};

static struct dbi_backend *dbi_of(struct backend *backend)
{
	return CONTAINER_OF(backend, struct dbi_backend, base);
}

static void post_desired(struct dbi_backend *dbi)
{
	struct mailbox *mailbox = &dbi->device.mailbox;

	pthread_mutex_lock(&mailbox->lock);
	mailbox->desired = dbi->desired;
	pthread_mutex_unlock(&mailbox->lock);
	arbiter_kick(&dbi->device.arbiter);
}

static void adopt_layout(struct dbi_backend *dbi)
{
	const struct panel *panel = dbi->report.panel;

	dbi->canvas = update_layout(panel, dbi->report.format, dbi->device.mailbox.canvas);
	dbi->canvas_is_blank = true;
	dbi->base.info =
		(struct backend_info){ .width = panel->width,
				       .height = panel->height,
				       .format = dbi->canvas.format,
				       .default_rotation = panel->default_rotation,
				       .align_x = panel->align_x,
				       .align_y = MAX(panel->align_y, panel->partial_align),
				       .panel = panel };
}

static void read_report(struct dbi_backend *dbi)
{
	struct mailbox *mailbox = &dbi->device.mailbox;
	struct backend_status *status = &dbi->base.status;
	unsigned int layout = dbi->report.layout;

	pthread_mutex_lock(&mailbox->lock);
	dbi->report = mailbox->report;
	pthread_mutex_unlock(&mailbox->lock);
	if (dbi->report.layout != layout)
		adopt_layout(dbi);
	dbi->base.info.refresh_hz = dbi->report.refresh_hz;
	status->phase = dbi->report.phase;
	status->power = dbi->report.power;
	status->wants_frame = dbi->report.wants_frame;
	status->problem = dbi->report.problem;
}

static void read_news(void *data)
{
	struct dbi_backend *dbi = data;

	if (!dbi->desired.may_start) {
		dbi->desired.may_start = true;
		post_desired(dbi);
	}
	read_report(dbi);
	while (dbi->frames_answered != dbi->report.frames_done) {
		unsigned int slot = dbi->frames_answered++ % MAX_FRAMES_IN_FLIGHT;

		dbi->listener->frame_done(dbi->listener_data, &dbi->report.results[slot]);
	}
	dbi->listener->changed(dbi->listener_data);
	if (dbi->requests_answered != dbi->report.requests_done) {
		dbi->requests_answered++;
		dbi->listener->request_done(dbi->listener_data, dbi->desired.request);
	}
}

static bool next_slot(struct backend *backend, int64_t ready_at, struct frame_slot *slot)
{
	const struct dbi_backend *dbi = dbi_of(backend);
	const struct report *report = &dbi->report;

	slot->deadline = MAX(ready_at, report->free_at - LEAD_TIME);
	slot->shown_at = MAX(ready_at, report->free_at) + report->update_time;
	slot->wanted_at = report->wanted_at;
	return report->takes_frames && dbi->desired.power == POWER_ON &&
	       dbi->desired.frames == report->frames_taken &&
	       dbi->desired.frames - dbi->frames_answered < MAX_FRAMES_IN_FLIGHT;
}

static const struct image *begin_frame(struct backend *backend, struct damage *damage)
{
	struct dbi_backend *dbi = dbi_of(backend);

	if (dbi->canvas_is_blank)
		damage_add(damage, image_rect(&dbi->canvas));
	dbi->canvas_is_blank = false;
	return &dbi->canvas;
}

static void present(struct backend *backend, const struct frame *frame)
{
	struct dbi_backend *dbi = dbi_of(backend);

	dbi->device.mailbox.damage = *frame->damage;
	dbi->desired.layout = dbi->report.layout;
	dbi->desired.frames++;
	post_desired(dbi);
}

static void set_power(struct backend *backend, enum power_mode mode)
{
	dbi_of(backend)->desired.power = mode;
	post_desired(dbi_of(backend));
}

static void set_backlight(struct backend *backend, uint8_t level, int64_t fade_time)
{
	struct dbi_backend *dbi = dbi_of(backend);

	if (backend->status.backlight < 0)
		return;
	backend->status.backlight = dbi->desired.level = level;
	dbi->desired.fade_time = fade_time;
	dbi->desired.levels++;
	post_desired(dbi);
}

static void get_stats(struct backend *backend, struct backend_stats *stats)
{
	struct dbi_device *device = &dbi_of(backend)->device;

	pthread_mutex_lock(&device->mailbox.lock);
	*stats = device->mailbox.report.stats;
	pthread_mutex_unlock(&device->mailbox.lock);
	if (device->bus->ops->get_verdict)
		device->bus->ops->get_verdict(device->bus, &stats->torn_frames, &stats->violations);
}

static void submit(struct backend *backend, struct backend_request *request)
{
	struct dbi_backend *dbi = dbi_of(backend);

	dbi->desired.request = request;
	dbi->desired.requests++;
	post_desired(dbi);
}

static int read_glass(struct backend *backend, const struct image *into)
{
	struct dbi_bus *bus = dbi_backend_bus(backend);

	return bus->ops->read_glass(bus, into);
}

static void note_state(struct backend *backend, const char *name)
{
	trace_state(dbi_of(backend)->device.trace, clock_now(), name);
}

static void destroy(struct backend *backend)
{
	struct dbi_backend *dbi = dbi_of(backend);

	dbi_device_finish(&dbi->device);
	loop_remove(dbi->device.mailbox.doorbell);
	free(dbi);
}

#define COMMON_OPS \
	.next_slot = next_slot, .begin_frame = begin_frame, .present = present, \
	.set_power = set_power, .set_backlight = set_backlight, .get_stats = get_stats, \
	.submit = submit, .note_state = note_state, .destroy = destroy

static const struct backend_ops hardware_ops = { COMMON_OPS };
static const struct backend_ops simulated_ops = { COMMON_OPS, .read_glass = read_glass };

static void leave_arbiter(void *data)
{
	struct dbi_device *device = data;

	/* The next program expects rows where it writes them. After a failure nothing can be done.
	 */
	if (device->is_connected && device->gram_is_known)
		frames_end_scrolling(device);
	shared_lines_detach(&device->lines);
}

static int start(struct dbi_backend *dbi, struct loop *loop, struct error *error)
{
	struct dbi_device *device = &dbi->device;
	int result;

	dbi->base.ops = device->bus->ops->read_glass ? &simulated_ops : &hardware_ops;
	dbi->desired = device->mailbox.desired;
	dbi->base.status.backlight = device->brightness.exists ? dbi->desired.level : -1;
	read_report(dbi);
	device->arbiter = (struct arbiter_user){ power_step, leave_arbiter, device };
	device->mailbox.doorbell = loop_add_doorbell(loop, read_news, dbi);
	result = device->mailbox.doorbell
			 ? arbiter_join(&device->arbiter, loop, device->bus->shared_name)
			 : -ENOMEM;
	if (result < 0)
		return error_set(error, result, "cannot start the bus's thread: %s",
				 strerror(-result));
	loop_ring(device->mailbox.doorbell);
	return 0;
}

int dbi_backend_create(const struct backend_setup *setup, dbi_bus_constructor *create_bus,
		       struct backend **backend, struct error *error)
{
	struct dbi_backend *dbi = calloc(1, sizeof(*dbi));
	int result;

	if (!dbi)
		return error_no_memory(error);
	dbi->listener = setup->listener;
	dbi->listener_data = setup->listener_data;
	result = dbi_device_init(&dbi->device, setup, create_bus, error);
	if (result == 0)
		result = start(dbi, setup->loop, error);
	if (result < 0)
		destroy(&dbi->base);
	else
		*backend = &dbi->base;
	return result;
}

struct dbi_bus *dbi_backend_bus(struct backend *backend)
{
	return dbi_of(backend)->device.bus;
}
