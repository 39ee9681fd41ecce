/* An output that is only memory, with a simulated vblank: for tests and for work without a panel.
 */
#include <stdlib.h>
#include <string.h>

#include "backends/backend.h"
#include "common/clock.h"
#include "common/loop.h"
#include "panels/panel.h"

#define DEFAULT_REFRESH_HZ 60

struct memory {
	struct backend base;
	const struct backend_listener *listener;
	void *listener_data;
	struct panel *panel;
	struct image image;
	struct loop_source *vblank_timer, *power_timer;
	enum power_mode wanted_power;
	/* 0 if unpaced. */
	int64_t period;
	/* The vblank that shows the frame in flight, or that showed the last one. */
	int64_t vblank;
	bool has_frame_in_flight;
	uint64_t frames;
};

static struct memory *memory_of(struct backend *backend)
{
	return CONTAINER_OF(backend, struct memory, base);
}

/* A dark output does not scan, so its first frame sets the phase. */
static int64_t next_vblank(const struct memory *memory, int64_t time)
{
	if (memory->period == 0 || memory->base.status.phase != PHASE_AWAKE)
		return time;
	return memory->vblank +
	       MAX(DIV_ROUND_UP(time - memory->vblank, memory->period), 1) * memory->period;
}

static bool next_slot(struct backend *backend, int64_t ready_at, struct frame_slot *slot)
{
	struct memory *memory = memory_of(backend);

	slot->deadline = slot->shown_at = next_vblank(memory, ready_at);
	return !memory->has_frame_in_flight && memory->wanted_power == POWER_ON;
}

static const struct image *begin_frame(struct backend *backend, struct damage *damage)
{
	return &memory_of(backend)->image;
}

static void present(struct backend *backend, const struct frame *frame)
{
	struct memory *memory = memory_of(backend);

	memory->frames += frame->damage->count > 0;
	memory->has_frame_in_flight = true;
	memory->vblank = next_vblank(memory, clock_now());
	loop_arm(memory->vblank_timer, memory->vblank);
}

static void follow_power(struct memory *memory, bool has_picture)
{
	struct backend_status *status = &memory->base.status;

	if (memory->wanted_power != POWER_ON || has_picture) {
		status->power = memory->wanted_power;
		status->phase = status->power == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP;
	}
	status->wants_frame = status->phase != PHASE_AWAKE && memory->wanted_power == POWER_ON;
}

static void vblank(void *data)
{
	struct memory *memory = data;

	memory->has_frame_in_flight = false;
	follow_power(memory, true);
	memory->listener->frame_done(memory->listener_data,
				     &(struct frame_result){ true, memory->vblank });
}

static void power_changed(void *data)
{
	struct memory *memory = data;

	if (memory->has_frame_in_flight)
		return;
	follow_power(memory, false);
	memory->listener->changed(memory->listener_data);
}

static void set_power(struct backend *backend, enum power_mode mode)
{
	memory_of(backend)->wanted_power = mode;
	loop_arm(memory_of(backend)->power_timer, 0);
}

static void set_backlight(struct backend *backend, uint8_t level, int64_t fade_time)
{
	backend->status.backlight = level;
}

static void get_stats(struct backend *backend, struct backend_stats *stats)
{
	struct memory *memory = memory_of(backend);

	*stats = (struct backend_stats){ .frames = memory->frames,
					 .sync = memory->period ? "vblank" : "none" };
}

static uint32_t read_pixel(const struct image *image, int32_t x, int32_t y)
{
	uint32_t word = 0, red, green, blue;

	memcpy(&word, image_pixel(image, x, y), format_info(image->format)->bytes);
	if (image->format == FORMAT_XRGB8888)
		return word;
	red = word >> 11;
	green = word >> 5 & 63;
	blue = word & 31;
	return (red << 3 | red >> 2) << 16 | (green << 2 | green >> 4) << 8 | blue << 3 | blue >> 2;
}

static int read_glass(struct backend *backend, const struct image *into)
{
	const struct image *image = &memory_of(backend)->image;

	for (int32_t y = 0; y < image->height; y++) {
		for (int32_t x = 0; x < image->width; x++) {
			uint32_t pixel =
				backend->status.phase == PHASE_AWAKE ? read_pixel(image, x, y) : 0;

			memcpy(image_pixel(into, x, y), &pixel, sizeof(pixel));
		}
	}
	return 0;
}

static void destroy(struct backend *backend)
{
	struct memory *memory = memory_of(backend);

	loop_remove(memory->vblank_timer);
	loop_remove(memory->power_timer);
	image_finish(&memory->image);
	panel_destroy(memory->panel);
	free(memory);
}

static const struct backend_ops ops = {
	.next_slot = next_slot,
	.begin_frame = begin_frame,
	.present = present,
	.set_power = set_power,
	.set_backlight = set_backlight,
	.get_stats = get_stats,
	.read_glass = read_glass,
	.destroy = destroy,
};

static int read_panel(struct memory *memory, const struct settings *settings, struct error *error)
{
	const char *name = settings_text(settings, "panel");
	struct backend_info *info = &memory->base.info;
	int result;

	if (!name || settings_is(settings, "panel", "auto"))
		return 0;
	result = panel_load(name, &memory->panel, error);
	if (result < 0) {
		settings_blame(settings, "panel", error);
		return result;
	}
	info->panel = memory->panel;
	info->width = memory->panel->width;
	info->height = memory->panel->height;
	info->default_rotation = memory->panel->default_rotation;
	info->refresh_hz = memory->panel->refresh.hz;
	return 0;
}

static int read_settings(struct memory *memory, const struct settings *settings,
			 struct error *error)
{
	struct backend_info *info = &memory->base.info;
	int result;

	*info = (struct backend_info){ .width = 240,
				       .height = 320,
				       .format =
					       format_from_name(settings_text(settings, "format")),
				       .refresh_hz = DEFAULT_REFRESH_HZ };
	result = read_panel(memory, settings, error);
	if (settings_has(settings, "size"))
		settings_pair(settings, "size", &info->width, &info->height);
	if (!settings_is(settings, "refresh", "auto"))
		info->refresh_hz = settings_real(settings, "refresh");
	if (info->refresh_hz > 0) {
		info->refresh_hz = MAX(info->refresh_hz, 1);
		memory->period = (int64_t)((double)NS_PER_S / info->refresh_hz);
	}
	return result;
}

static int create(const struct backend_setup *setup, struct backend **backend, struct error *error)
{
	struct memory *memory = calloc(1, sizeof(*memory));
	const struct backend_info *info;
	int result;

	if (!memory)
		return error_no_memory(error);
	info = &memory->base.info;
	memory->base.ops = &ops;
	memory->base.status = (struct backend_status){ .phase = PHASE_STARTING,
						       .wants_frame = true,
						       .backlight = 255 };
	memory->listener = setup->listener;
	memory->listener_data = setup->listener_data;
	memory->vblank_timer = loop_add_timer(setup->loop, vblank, memory);
	memory->power_timer = loop_add_timer(setup->loop, power_changed, memory);
	result = read_settings(memory, setup->settings, error);
	if (result == 0 &&
	    (!memory->vblank_timer || !memory->power_timer ||
	     image_init(&memory->image, info->format, info->width, info->height) < 0))
		result = error_no_memory(error);
	if (result < 0)
		destroy(&memory->base);
	else
		*backend = &memory->base;
	return result;
}

static const struct setting_key keys[] = {
	{ "size", SETTING_SIZE, 1, IMAGE_MAX_SIDE },
	{ "refresh", SETTING_REAL, 0, 1000, "auto", "auto" },
	{ "format", SETTING_WORD, .words = "xrgb8888|rgb565", .fallback = "xrgb8888" },
	{ "panel", SETTING_TEXT, .words = "auto" },
	{ 0 },
};

const struct backend_type memory_backend = {
	.name = "memory",
	.keys = (const struct setting_key *const[]){ keys, NULL },
	.create = create,
};
