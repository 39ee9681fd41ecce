/*
 * Finds text and lines in the composed picture, and gives them solid pixels instead of dither.
 * It looks only at pixels, so it works for any app. docs/compositor.md has the rules.
 */
#include "server/compose/line_art.h"

#define BLOCK 48
#define SIDE (BLOCK + 2 * LINE_ART_REACH)
/* The widest stroke, in pixels. */
#define MAX_STROKE LINE_ART_REACH
/* These three are in 8-bit levels. */
#define BACKGROUND_TOLERANCE 8
#define MIN_STROKE_CONTRAST 64
#define MIN_EDGE_CONTRAST 128

/* The first two are also the values of FORMAT_MONO. */
enum tone {
	TONE_BLACK,
	TONE_WHITE,
	TONE_OTHER,
	/* Beyond the edge of the screen. */
	TONE_OUTSIDE,
};

struct sample {
	uint8_t tone, luma;
	/* How far the colour is from black and from white, in the channel that differs most. */
	uint8_t contrast[2];
};

static const int directions[] = { 1, SIDE - 1, SIDE, SIDE + 1 };

static struct sample make_sample(uint32_t color)
{
	int red = color >> 16 & 0xff, green = color >> 8 & 0xff, blue = color & 0xff;
	struct sample sample = { TONE_OTHER,
				 (77 * red + 150 * green + 29 * blue + 128) >> 8,
				 { MAX(red, MAX(green, blue)), 255 - MIN(red, MIN(green, blue)) } };

	if (sample.contrast[TONE_BLACK] <= BACKGROUND_TOLERANCE)
		sample.tone = TONE_BLACK;
	else if (sample.contrast[TONE_WHITE] <= BACKGROUND_TOLERANCE)
		sample.tone = TONE_WHITE;
	return sample;
}

/* The tone on both sides of a thin stroke through @at; TONE_OTHER if there is no such stroke. */
static enum tone find_background(const struct sample *at)
{
	for (size_t i = 0; i < ARRAY_SIZE(directions); i++) {
		ptrdiff_t step = directions[i], before = 1, after = 1;
		enum tone first, last;

		while (before < MAX_STROKE && at[-before * step].tone == TONE_OTHER)
			before++;
		while (before + after <= MAX_STROKE && at[after * step].tone == TONE_OTHER)
			after++;
		first = MIN(at[-before * step].tone, at[after * step].tone);
		last = MAX(at[-before * step].tone, at[after * step].tone);
		if (first < TONE_OTHER && (last == first || last == TONE_OUTSIDE))
			return first;
	}
	return TONE_OTHER;
}

/* TONE_OTHER where the dither stays. */
static enum tone decide(const struct sample *at)
{
	enum tone background = find_background(at);
	int darkest = 255, brightest = 0, strongest = 0;

	for (int i = 0; i < 9; i++) {
		const struct sample *near = &at[(i / 3 - 1) * SIDE + i % 3 - 1];

		if (near->tone == TONE_OUTSIDE)
			continue;
		darkest = MIN(darkest, near->luma);
		brightest = MAX(brightest, near->luma);
		strongest = MAX(strongest, near->contrast[background == TONE_WHITE]);
	}
	if (background != TONE_OTHER) {
		bool is_ink = strongest >= MIN_STROKE_CONTRAST &&
			      2 * at->contrast[background] > strongest;

		return is_ink ? !background : background;
	}
	if (brightest - darkest >= MIN_EDGE_CONTRAST)
		return 2 * at->luma > darkest + brightest ? TONE_WHITE : TONE_BLACK;
	return TONE_OTHER;
}

/* Samples @block of the target and the pixels within reach of it, in rows of SIDE. */
static void sample_block(struct compositor *compositor, const struct compose_scene *scene,
			 const struct image *target, struct rect block, struct sample *samples)
{
	struct rect around = rect_grow(block, LINE_ART_REACH);
	struct rect inside = rect_intersect(around, image_rect(target));
	struct rect upright = rect_transform(inside, transform_invert(scene->transform),
					     target->width, target->height);
	uint32_t colors[SIDE * SIDE];
	struct image image = {
		FORMAT_XRGB8888, inside.width, inside.height, { (uint8_t *)colors }, { 4 * SIDE }
	};
	struct rect all = image_rect(&image);
	struct compose_scene part = *scene;

	part.origin_x += upright.x;
	part.origin_y += upright.y;
	part.dither = false;
	compose(compositor, &part, &image, &all, 1);
	for (int i = 0; i < SIDE * SIDE; i++)
		samples[i] = (struct sample){ TONE_OUTSIDE };
	samples += (inside.y - around.y) * SIDE + inside.x - around.x;
	for (int32_t y = 0; y < inside.height; y++)
		for (int32_t x = 0; x < inside.width; x++)
			samples[y * SIDE + x] = make_sample(colors[y * SIDE + x]);
}

static void paint_block(struct compositor *compositor, const struct compose_scene *scene,
			const struct image *target, struct rect block)
{
	struct sample samples[SIDE * SIDE];

	sample_block(compositor, scene, target, block, samples);
	for (int32_t y = 0; y < block.height; y++) {
		const struct sample *row = &samples[(y + LINE_ART_REACH) * SIDE + LINE_ART_REACH];
		uint8_t *pixels = image_pixel(target, block.x, block.y + y);

		for (int32_t x = 0; x < block.width; x++) {
			enum tone tone = row[x].tone == TONE_OTHER ? decide(&row[x]) : row[x].tone;

			if (tone != TONE_OTHER)
				pixels[x] = tone;
		}
	}
}

void line_art_paint(struct compositor *compositor, const struct compose_scene *scene,
		    const struct image *target, const struct rect *rects, size_t n_rects)
{
	for (size_t i = 0; i < n_rects; i++) {
		struct rect all = rects[i], next = { .width = BLOCK, .height = BLOCK };

		for (next.y = all.y; next.y < all.y + all.height; next.y += BLOCK)
			for (next.x = all.x; next.x < all.x + all.width; next.x += BLOCK)
				paint_block(compositor, scene, target, rect_intersect(next, all));
	}
}
