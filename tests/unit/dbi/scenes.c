#include "tests/unit/dbi/scenes.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/random.h"

#define CELL_WIDTH 8
#define CELL_HEIGHT 16
#define N_GLYPHS 40
#define BAR_WIDTH 6
#define THUMB_HEIGHT 40
#define OBJECT_SIDE 48

static uint32_t mix(uint32_t a, uint32_t b)
{
	uint32_t value = (a + 1) * 0x9e3779b1U ^ (b + 1) * 0x85ebca6bU;

	value = (value ^ value >> 15) * 0xc2b2ae35U;
	return value ^ value >> 13;
}

/* Lines are of uneven length, with blank rows between them and few different glyphs. */
static bool is_ink(int32_t x, int32_t y, int32_t width)
{
	uint32_t line = (uint32_t)y / CELL_HEIGHT, row = (uint32_t)y % CELL_HEIGHT;
	uint32_t column = x / CELL_WIDTH, columns = width / CELL_WIDTH;
	uint32_t glyph = mix(line, column) % N_GLYPHS;

	return row >= 2 && row < 14 && x % CELL_WIDTH < 7 && glyph > 4 &&
	       column < columns - mix(line, 999) % (columns / 4 + 1) &&
	       mix(glyph, row) >> x % CELL_WIDTH & 1;
}

static uint32_t page_pixel(const struct page *page, struct rect glass, int32_t x, int32_t y)
{
	int32_t end = glass.height - page->footer, travel = end - page->header - THUMB_HEIGHT;

	if (rect_contains(page->overlay, (struct rect){ x, y, 1, 1 }))
		return is_ink(x, y + 7777, glass.width) ? 0x000000 : 0xffff80;
	if (y < page->header || y >= end)
		return is_ink(x, y + 5555, glass.width) ? 0xffffff : 0x204080;
	if (page->has_scroll_bar && x >= glass.width - BAR_WIDTH) {
		int32_t thumb = page->header + (int32_t)((uint32_t)page->position / 4 % travel);

		return y >= thumb && y < thumb + THUMB_HEIGHT ? 0xc0c0c0 : 0x404040;
	}
	return is_ink(x, y + page->position, glass.width) ? 0xe0e0e0 : 0x101010;
}

void scene_show_page(struct rig *rig, const struct page *page)
{
	const struct image *picture = &rig->picture;
	struct rect glass = { 0, 0, rig->backend->info.width, rig->backend->info.height };
	bool swaps = transform_swaps_axes(rig->transform);

	for (int32_t y = 0; y < picture->height; y++) {
		uint8_t *out = image_pixel(picture, 0, y);

		for (int32_t x = 0; x < picture->width; x++, out += sizeof(uint32_t)) {
			uint32_t pixel = page_pixel(page, glass, swaps ? y : x, swaps ? x : y);

			memcpy(out, &pixel, sizeof(pixel));
		}
	}
	rig_commit(rig, image_rect(picture));
}

/* Nine fair coins have a standard deviation of 1.5, but no tails; so 36 are halved instead. */
static int sensor_noise(uint64_t bits)
{
	int twice = __builtin_popcountll(bits & ((UINT64_C(1) << 36) - 1)) - 18;

	return (twice + 36 + (int)(bits >> 36 & 1)) / 2 - 18;
}

void scene_show_camera(struct rig *rig, int frame)
{
	const struct image *picture = &rig->picture;
	int32_t room = picture->width - OBJECT_SIDE;
	struct rect object = { abs(3 * frame % (2 * room) - room), picture->height / 3, OBJECT_SIDE,
			       OBJECT_SIDE };

	for (int32_t y = 0; y < picture->height; y++) {
		uint8_t *out = image_pixel(picture, 0, y);

		for (int32_t x = 0; x < picture->width; x++, out += sizeof(uint32_t)) {
			bool is_object = rect_contains(object, (struct rect){ x, y, 1, 1 });

			for (int channel = 0; channel < 3; channel++) {
				uint32_t level = is_object ? mix(x - object.x, y + channel)
							   : (x * (channel + 1) + y) / 8U;
				uint64_t bits = random_next(&rig->seed);

				bits = bits << 32 ^ random_next(&rig->seed);
				out[channel] = (uint8_t)(32 + level % 192 + sensor_noise(bits));
			}
		}
	}
	rig_commit(rig, image_rect(picture));
}

void scene_show_noise(struct rig *rig)
{
	rig_update(rig, image_rect(&rig->picture));
}
