/* Draws the still, moving and scrolling test patterns. */
#include "client/displayctl/bringup/test_card.h"

#include <stdio.h>
#include <string.h>

#define BLACK 0x000000
#define WHITE 0xffffff
#define MARGIN 7
#define N_BANDS 6
#define SQUARE 32
#define SPEED 5
#define SCROLL_SPEED 3

/* Three by five; each octal digit is a row. */
static const uint16_t glyphs[128] = {
	['0'] = 075557, ['1'] = 026227, ['2'] = 071747, ['3'] = 071717, ['4'] = 055711,
	['5'] = 074717, ['6'] = 074757, ['7'] = 071111, ['8'] = 075757, ['9'] = 075717,
	['A'] = 025755, ['B'] = 065656, ['C'] = 034443, ['E'] = 074647, ['F'] = 074644,
	['G'] = 034553, ['H'] = 055755, ['I'] = 072227, ['K'] = 055655, ['L'] = 044447,
	['O'] = 025552, ['P'] = 065644, ['R'] = 065655, ['T'] = 072222, ['W'] = 055775,
	['x'] = 005250, ['<'] = 012421,
};

static void fill(const struct image *image, struct rect rect, uint32_t color)
{
	rect = rect_intersect(rect, image_rect(image));
	for (int32_t y = rect.y; y < rect.y + rect.height; y++)
		for (int32_t x = rect.x; x < rect.x + rect.width; x++)
			memcpy(image_pixel(image, x, y), &color, sizeof(color));
}

/* As large as fits, centred in @box. */
static void label(const struct image *image, struct rect box, const char *text, uint32_t color)
{
	int32_t width = 4 * (int32_t)strlen(text) - 1;
	int32_t scale = MAX(MIN(box.width / (width + 2), box.height / 7), 1);
	int32_t left = box.x + (box.width - width * scale) / 2;
	int32_t top = box.y + (box.height - 5 * scale) / 2;

	for (; *text; text++, left += 4 * scale)
		for (int dot = 0; dot < 15; dot++)
			if (glyphs[*text & 0x7f] >> (14 - dot) & 1)
				fill(image,
				     (struct rect){ left + dot % 3 * scale, top + dot / 3 * scale,
						    scale, scale },
				     color);
}

static struct rect column_of(struct rect rect, int32_t index, int32_t count)
{
	int32_t left = rect.width * index / count, right = rect.width * (index + 1) / count;

	return (struct rect){ rect.x + left, rect.y, right - left, rect.height };
}

static struct rect row_of(struct rect rect, int32_t index, int32_t count)
{
	int32_t top = rect.height * index / count, bottom = rect.height * (index + 1) / count;

	return (struct rect){ rect.x, rect.y + top, rect.width, bottom - top };
}

static struct rect inset(const struct image *image, int32_t by)
{
	return (struct rect){ by, by, image->width - 2 * by, image->height - 2 * by };
}

static void draw_patch(const struct image *image, struct rect box, uint32_t color, const char *name)
{
	fill(image, box, color);
	label(image, box, name, color & 0x00ff00 ? BLACK : WHITE);
}

static void draw_ramps(const struct image *image, struct rect box)
{
	static const uint32_t channels[] = { 0x010101, 0x010000, 0x000100, 0x000001 };

	for (int32_t i = 0; i < 4; i++)
		for (int32_t x = 0; x < box.width; x++)
			fill(image, column_of(row_of(box, i, 4), x, box.width),
			     channels[i] * (x * 255 / MAX(box.width - 1, 1)));
}

/* Single pixels: columns, a chequer and rows. */
static void draw_gratings(const struct image *image, struct rect box)
{
	for (int32_t y = box.y; y < box.y + box.height; y++)
		for (int32_t x = box.x; x < box.x + box.width; x++) {
			int32_t third = (x - box.x) * 3 / box.width;

			if (((third < 2 ? x : 0) + (third > 0 ? y : 0)) % 2)
				fill(image, (struct rect){ x, y, 1, 1 }, WHITE);
		}
}

void test_card_draw(const struct image *image)
{
	static const uint32_t frames[] = { WHITE, BLACK, 0xffff00, BLACK, 0x00ffff, BLACK };
	struct rect inner = inset(image, MARGIN), colors = row_of(inner, 1, N_BANDS);
	struct rect shades = row_of(inner, 2, N_BANDS), last = row_of(inner, 5, N_BANDS);
	char size[32];

	for (int32_t i = 0; i < (int32_t)ARRAY_SIZE(frames); i++)
		fill(image, inset(image, i), frames[i]);
	if (rect_is_empty(inner))
		return;
	label(image, row_of(inner, 0, N_BANDS), "< TOP LEFT", WHITE);
	draw_patch(image, column_of(colors, 0, 3), 0xff0000, "R");
	draw_patch(image, column_of(colors, 1, 3), 0x00ff00, "G");
	draw_patch(image, column_of(colors, 2, 3), 0x0000ff, "B");
	draw_patch(image, column_of(shades, 0, 2), BLACK, "BLACK");
	draw_patch(image, column_of(shades, 1, 2), WHITE, "WHITE");
	draw_ramps(image, row_of(inner, 3, N_BANDS));
	draw_gratings(image, row_of(inner, 4, N_BANDS));
	snprintf(size, sizeof(size), "%dx%d", image->width, image->height);
	label(image, last, size, WHITE);
}

/* The tint moves too, so that nearly every pixel changes and whole frames must be sent. */
void test_card_draw_moving(const struct image *image, int64_t frame)
{
	uint32_t shift = 0 - (uint32_t)frame * SPEED;

	for (int32_t y = 0; y < image->height; y++) {
		uint8_t *out = image_pixel(image, 0, y);

		for (int32_t x = 0; x < image->width; x++, out += sizeof(uint32_t)) {
			uint32_t u = x + shift, v = y + shift, wave = (u + v) % 256;
			uint32_t tint = wave < 128 ? wave : 255 - wave;
			uint32_t pixel = (u ^ v) & SQUARE ? 0xffff80 + tint : tint;

			memcpy(out, &pixel, sizeof(pixel));
		}
	}
}

void test_card_draw_scrolling(const struct image *image, int64_t frame, bool is_horizontal)
{
	int32_t length = is_horizontal ? image->width : image->height, bar = length / 12;
	int32_t step = (int32_t)(frame % TEST_CARD_SCROLL_FRAMES);
	int32_t shift = MIN(step, TEST_CARD_SCROLL_FRAMES - step) * SCROLL_SPEED;

	for (int32_t y = 0; y < image->height; y++) {
		uint8_t *out = image_pixel(image, 0, y);

		for (int32_t x = 0; x < image->width; x++, out += sizeof(uint32_t)) {
			int32_t along = is_horizontal ? x : y, across = is_horizontal ? y : x;
			/* The green ramp shows a jump by whole stripes. */
			uint32_t green = (uint32_t)(along + shift) % 512 / 2 << 8;
			uint32_t pixel = (along + shift + across) & SQUARE ? WHITE : green;

			if (along < bar || along >= length - bar)
				pixel = along < bar ? 0xff0000 : 0x0000ff;
			memcpy(out, &pixel, sizeof(pixel));
		}
	}
}
