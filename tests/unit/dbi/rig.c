#include "tests/unit/dbi/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/dbi/dbi.h"
#include "backends/sim/sim_bus.h"
#include "common/loop.h"
#include "panels/panel.h"
#include "server/compose/compose.h"
#include "tests/support/random.h"

extern const struct backend_type sim_backend;

static void require(bool condition, const char *what)
{
	if (!condition) {
		fprintf(stderr, "rig: %s\n", what);
		abort();
	}
}

static uint32_t *row_of(const struct image *image, int32_t y)
{
	return (uint32_t *)(void *)image_pixel(image, 0, y);
}

static void fit_picture(struct rig *rig)
{
	const struct backend_info *info = &rig->backend->info;
	bool swaps = transform_swaps_axes(rig->transform);
	int32_t width = swaps ? info->height : info->width;
	int32_t height = swaps ? info->width : info->height;

	if (width == rig->picture.width && height == rig->picture.height)
		return;
	image_finish(&rig->picture);
	require(image_init(&rig->picture, FORMAT_XRGB8888, width, height) == 0, "out of memory");
	rig->damage.count = 0;
	rig_draw(rig, image_rect(&rig->picture));
}

static bool is_owed(const struct rig *rig)
{
	return rig->damage.count || rig->animate ||
	       (rig->backend->status.wants_frame && !rig->in_flight);
}

static void look_around(struct rig *rig)
{
	struct frame_slot slot;
	bool has_slot =
		is_owed(rig) && rig->backend->ops->next_slot(rig->backend, clock_now(), &slot);

	loop_arm(rig->timer, has_slot ? slot.deadline : TIME_NEVER);
	if (rig->until && rig->until(rig))
		loop_quit(rig->loop);
}

static void paint(void *data)
{
	struct rig *rig = data;
	struct backend *backend = rig->backend;
	struct compose_layer layer = { .image = rig->picture, .opacity = 255 };
	const struct compose_layer *layers[] = { &layer };
	struct compose_scene scene = { layers, 1, .transform = rig->transform };
	const struct image *target;
	struct frame_slot slot;

	if (!is_owed(rig) || !backend->ops->next_slot(backend, clock_now(), &slot))
		return;
	if (rig->animate && !rig->damage.count)
		rig->animate(rig);
	target = backend->ops->begin_frame(backend, &rig->damage);
	compose(rig->compositor, &scene, target, rig->damage.rects, rig->damage.count);
	backend->ops->present(backend, &(struct frame){ &rig->damage });
	rig->damage.count = 0;
	rig->in_flight++;
	rig->most_in_flight = MAX(rig->most_in_flight, rig->in_flight);
	look_around(rig);
}

static void changed(void *data)
{
	fit_picture(data);
	look_around(data);
}

static void frame_done(void *data, const struct frame_result *result)
{
	struct rig *rig = data;

	require(rig->in_flight-- > 0, "a frame was answered twice");
	rig->n_shown += result->shown;
	rig->n_not_shown += !result->shown;
	rig->shown_at = result->time;
}

static void request_done(void *data, struct backend_request *request)
{
	struct rig *rig = data;

	require(rig->request_is_open, "a request was answered twice");
	rig->request_is_open = false;
	look_around(rig);
}

static void put_settings(struct settings *settings, const char *text)
{
	char *copy = strdup(text), *rest = NULL;

	require(copy, "out of memory");
	for (char *key = strtok_r(copy, " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
		char *value = strchr(key, '=');

		require(value, "a setting has no value");
		*value++ = '\0';
		settings_put(settings, key, value, "test");
	}
	free(copy);
}

static bool shows_greys(const struct settings *settings)
{
	struct panel *panel = NULL;
	bool is_grey = panel_load(settings_text(settings, "panel"), &panel, NULL) == 0 &&
		       panel_usual_format(panel) == WIRE_GREY4;

	panel_destroy(panel);
	return is_grey;
}

int rig_try_start(struct rig *rig, struct loop *loop, const char *settings, struct error *error)
{
	static const struct backend_listener listener = { changed, frame_done, request_done };
	struct backend_setup setup = { loop,
				       rig->name ? rig->name : "main",
				       settings_create(),
				       rig->trace_path,
				       &listener,
				       rig,
				       rig->state_folder };
	int result;

	rig->loop = loop;
	rig->settings = (struct settings *)setup.settings;
	rig->compositor = compositor_create();
	rig->timer = loop_add_timer(loop, paint, rig);
	require(rig->compositor && compositor_reserve(rig->compositor, 1) == 0, "out of memory");
	put_settings(rig->settings, settings);
	result = settings_check(rig->settings, sim_backend.keys, error);
	if (result == 0)
		result = dbi_backend_create(&setup,
					    rig->create_bus ? rig->create_bus : sim_bus_create,
					    &rig->backend, error);
	if (result < 0)
		return result;
	rig->sim = sim_bus_panel(dbi_backend_bus(rig->backend));
	rig->is_grey = shows_greys(rig->settings);
	fit_picture(rig);
	return 0;
}

void rig_start(struct rig *rig, struct loop *loop, const char *settings)
{
	struct error error;

	require(rig_try_start(rig, loop, settings, &error) == 0, error.text);
}

void rig_stop(struct rig *rig)
{
	if (rig->backend)
		rig->backend->ops->destroy(rig->backend);
	loop_remove(rig->timer);
	compositor_destroy(rig->compositor);
	settings_destroy(rig->settings);
	image_finish(&rig->picture);
}

/* Flipping green's top bit changes a pixel in any colour format. */
void rig_draw(struct rig *rig, struct rect rect)
{
	bool is_mono = rig->backend->info.format == FORMAT_MONO;
	uint32_t noise = random_next(&rig->seed);

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		uint32_t *row = row_of(&rig->picture, y);

		for (int32_t x = rect.x; x < rect.x + rect.width; x++) {
			noise = noise * 1664525 + 1013904223;
			if (is_mono)
				row[x] ^= 0xffffff;
			else if (rig->is_grey)
				row[x] = ((noise >> 8 & 0x7f) | (~row[x] & 0x80)) * 0x010101;
			else
				row[x] = (noise >> 8 & 0xff7fff) | (~row[x] & 0x008000);
		}
	}
}

void rig_commit(struct rig *rig, struct rect rect)
{
	damage_add(&rig->damage,
		   rect_transform(rect, rig->transform, rig->picture.width, rig->picture.height));
	look_around(rig);
}

void rig_update(struct rig *rig, struct rect rect)
{
	rig_draw(rig, rect);
	rig_commit(rig, rect);
}

static int32_t random_side(struct rig *rig, int32_t whole)
{
	int32_t most = random_one_in(&rig->seed, 3) ? whole : whole / 8;

	return random_one_in(&rig->seed, 12) ? whole : random_between(&rig->seed, 1, most);
}

struct rect rig_random_rect(struct rig *rig)
{
	struct rect rect;

	rect.width = random_side(rig, rig->picture.width);
	rect.height = random_side(rig, rig->picture.height);
	rect.x = random_between(&rig->seed, 0, rig->picture.width - rect.width);
	rect.y = random_between(&rig->seed, 0, rig->picture.height - rect.height);
	return rect;
}

static void quit(void *data)
{
	loop_quit(data);
}

void rig_run_for(struct rig *rig, int64_t duration)
{
	struct loop_source *timer = loop_add_timer(rig->loop, quit, rig->loop);

	loop_arm(timer, clock_now() + duration);
	loop_run(rig->loop);
	loop_remove(timer);
}

bool rig_run_until(struct rig *rig, bool (*done)(struct rig *rig), int64_t limit)
{
	int64_t end = clock_now() + limit;

	rig->until = done;
	while (!done(rig) && clock_now() < end)
		rig_run_for(rig, end - clock_now());
	rig->until = NULL;
	return done(rig);
}

bool rig_is_settled(struct rig *rig)
{
	const struct backend_status *status = &rig->backend->status;

	return status->phase == PHASE_AWAKE && status->power == POWER_ON && !rig->in_flight &&
	       !is_owed(rig);
}

bool rig_request_is_done(struct rig *rig)
{
	return !rig->request_is_open;
}

void rig_submit(struct rig *rig, struct backend_request *request)
{
	rig->request_is_open = true;
	rig->backend->ops->submit(rig->backend, request);
}

struct backend_stats rig_stats(struct rig *rig)
{
	struct backend_stats stats = { 0 };

	rig->backend->ops->get_stats(rig->backend, &stats);
	return stats;
}

struct sim_report rig_report(struct rig *rig)
{
	struct sim_report report;

	sim_panel_report(rig->sim, clock_now(), &report);
	return report;
}

static uint32_t bits_sent(enum pixel_format format)
{
	switch (format) {
	case FORMAT_RGB332:
	case FORMAT_BGR233:
		return 0xe0e0c0;
	case FORMAT_XRGB4444:
		return 0xf0f0f0;
	case FORMAT_RGB666:
	case FORMAT_RGB666_LOW:
		return 0xfcfcfc;
	case FORMAT_MONO:
	case FORMAT_BGR888:
		return 0xffffff;
	default:
		return 0xf8fcf8;
	}
}

/* Where a pixel of the picture lies on the glass: mirrored first, then turned clockwise. */
static uint32_t glass_pixel(const struct rig *rig, const struct image *glass, int32_t x, int32_t y)
{
	const uint32_t *pixels = (const uint32_t *)(const void *)glass->planes[0];
	int32_t width = rig->picture.width, height = rig->picture.height;

	if (rig->transform & TRANSFORM_MIRROR)
		x = width - 1 - x;
	switch (rig->transform & 3) {
	case TRANSFORM_90:
		return pixels[x * height + height - 1 - y];
	case TRANSFORM_180:
		return pixels[(height - 1 - y) * width + width - 1 - x];
	case TRANSFORM_270:
		return pixels[(width - 1 - x) * height + y];
	default:
		return pixels[y * width + x];
	}
}

int rig_count_wrong_pixels(struct rig *rig)
{
	const struct backend_info *info = &rig->backend->info;
	uint32_t mask = bits_sent(info->format);
	struct image glass;
	int wrong = 0;

	require(image_init(&glass, FORMAT_XRGB8888, info->width, info->height) == 0 &&
			rig->backend->ops->read_glass(rig->backend, &glass) == 0,
		"cannot read the glass");
	for (int32_t y = 0; y < rig->picture.height; y++) {
		const uint32_t *row = row_of(&rig->picture, y);

		for (int32_t x = 0; x < rig->picture.width; x++)
			wrong += ((row[x] ^ glass_pixel(rig, &glass, x, y)) & mask) != 0;
	}
	image_finish(&glass);
	return wrong;
}
