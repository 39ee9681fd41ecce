/*
 * Each result is the mean of a box around its centre, as wide as the result and at least one
 * source pixel: bilinear when enlarging, an area average when shrinking. The weights add up
 * exactly, so flat colour and full alpha stay as they are, which libyuv's scaler does not ensure.
 *
 * Mixing whole rows suits vectors, and mixing neighbours in a row does not. So a strip is filtered
 * vertically, transposed, filtered vertically again and transposed back.
 */
#include "server/compose/scale.h"

/* The length of a row of a transposed strip. */
#define STRIP_BYTES 64
/* Positions along an axis have 32 bits of fraction. */
#define ONE (INT64_C(1) << 32)

struct axis {
	int32_t start, length;
	int32_t from_size, to_size;
	/* The results that are wanted. */
	int32_t first, count;
};

void scaler_finish(struct scaler *scaler)
{
	for (int i = 0; i < 2; i++) {
		scratch_finish(&scaler->taps[i]);
		scratch_finish(&scaler->strips[i]);
	}
}

static bool changes_nothing(struct axis axis)
{
	return axis.start == 0 && axis.length == axis.to_size * SUBPIXELS &&
	       axis.to_size <= axis.from_size;
}

/* Rounding the running total, not each weight, keeps the sum exact. */
static void weigh_box(uint8_t *weights, int n_taps, int64_t first_edge, int64_t reciprocal)
{
	int given = 0;

	for (int i = 0; i < n_taps - 1; i++) {
		int64_t share = ((first_edge + i * ONE) >> 16) * reciprocal;
		int total = (int)CLAMP((share + ONE / 2) >> 32, 0, FILTER_TOTAL);

		weights[i] = total - given;
		given = total;
	}
	weights[n_taps - 1] = FILTER_TOTAL - given;
}

/* Result N is the mean of `width` source pixels from `left` + N * `step` on. */
struct boxes {
	int64_t left, step, width;
	int n_taps;
};

static struct boxes find_boxes(struct axis axis)
{
	int64_t step = axis.length * (ONE / SUBPIXELS) / axis.to_size, width = MAX(step, ONE);
	bool aligned = axis.start % SUBPIXELS == 0 && axis.length % (axis.to_size * SUBPIXELS) == 0;
	int n_taps = (int)DIV_ROUND_UP(width, ONE) + !aligned;

	return (struct boxes){ axis.start * (ONE / SUBPIXELS) + (step - width) / 2, step, width,
			       MIN(n_taps, axis.from_size) };
}

static int32_t first_tap(struct axis axis, struct boxes boxes, int32_t result)
{
	return (int32_t)CLAMP((boxes.left + result * boxes.step) >> 32, 0,
			      axis.from_size - boxes.n_taps);
}

/* The filter's rows count from the first wanted result, and its taps from the first one read. */
static int make_filter(struct scratch *scratch, struct axis axis, struct filter *filter)
{
	struct boxes boxes = find_boxes(axis);
	int64_t left = boxes.left + axis.first * boxes.step;
	int64_t reciprocal = FILTER_TOTAL * ONE / (boxes.width >> 16);
	int n_taps = boxes.n_taps;
	int32_t *firsts = scratch_reserve(scratch, axis.count * (sizeof(int32_t) + n_taps));
	int32_t origin = first_tap(axis, boxes, axis.first);
	uint8_t *weights;

	if (!firsts)
		return -ENOMEM;
	weights = (uint8_t *)(firsts + axis.count);
	for (int32_t i = 0; i < axis.count; i++, left += boxes.step) {
		int32_t first = first_tap(axis, boxes, axis.first + i);

		firsts[i] = first - origin;
		weigh_box(weights + i * n_taps, n_taps, (first + 1) * ONE - left, reciprocal);
	}
	*filter = (struct filter){ firsts, weights, n_taps };
	return 0;
}

/* Makes all of @to, which starts at row @y of what @filter gives. */
static void filter_rows(const struct scaler *scaler, struct filter filter, int32_t y,
			struct rows from, const struct image *to)
{
	struct job job = { format_row_bytes(to->format, 0, to->width), to->height, from,
			   image_rows(to) };

	filter.firsts += y;
	filter.weights += y * filter.n_taps;
	(job.width < MAX_LANES ? &scalar_kernels : scaler->kernels)->filter(&job, &filter);
}

static void transpose(const struct scaler *scaler, const struct image *from, const struct image *to)
{
	int bytes = format_info(from->format)->bytes;
	struct view view = {
		from->planes[0], from->strides[0], bytes, from->height, from->width, bytes, true
	};

	scaler->kernels->gather(&view, image_rows(to));
}

/* Fills @to, the strip at row @y of the result. Its stages take turns in two buffers. */
static int scale_strip(struct scaler *scaler, const struct filter *across,
		       const struct filter *down, const struct image *from, int32_t y,
		       const struct image *to)
{
	struct image rows, columns, filtered;

	if (scratch_image(&scaler->strips[0], to->format, from->width, to->height, &rows) < 0 ||
	    scratch_image(&scaler->strips[1], to->format, to->height, from->width, &columns) < 0)
		return -ENOMEM;
	filter_rows(scaler, *down, y, image_rows(from), &rows);
	transpose(scaler, &rows, &columns);
	if (scratch_image(&scaler->strips[0], to->format, to->height, to->width, &filtered) < 0)
		return -ENOMEM;
	filter_rows(scaler, *across, 0, image_rows(&columns), &filtered);
	transpose(scaler, &filtered, to);
	return 0;
}

static struct axis horizontal_axis(const struct scaling *s)
{
	return (struct axis){ s->window.x,  s->window.width, s->from->width,
			      s->to->width, s->area.x,	     s->area.width };
}

static struct axis vertical_axis(const struct scaling *s)
{
	return (struct axis){ s->window.y,   s->window.height, s->from->height,
			      s->to->height, s->area.y,	       s->area.height };
}

static void find_taps(struct axis axis, int32_t *first, int32_t *count)
{
	struct boxes boxes = find_boxes(axis);

	*first = first_tap(axis, boxes, axis.first);
	*count = first_tap(axis, boxes, axis.first + axis.count - 1) + boxes.n_taps - *first;
}

struct rect scale_source_area(const struct scaling *scaling)
{
	struct rect area;

	find_taps(horizontal_axis(scaling), &area.x, &area.width);
	find_taps(vertical_axis(scaling), &area.y, &area.height);
	return area;
}

int scale_area(struct scaler *scaler, const struct scaling *scaling)
{
	struct image from = image_view(scaling->from, scale_source_area(scaling));
	struct image to = image_view(scaling->to, scaling->area);
	int32_t rows = MIN(STRIP_BYTES / format_info(to.format)->bytes, to.height);
	struct filter across, down;

	if (make_filter(&scaler->taps[0], vertical_axis(scaling), &down) < 0)
		return -ENOMEM;
	if (changes_nothing(horizontal_axis(scaling))) {
		filter_rows(scaler, down, 0, image_rows(&from), &to);
		return 0;
	}
	if (make_filter(&scaler->taps[1], horizontal_axis(scaling), &across) < 0)
		return -ENOMEM;
	/* The last strip overlaps the one before, so that it too is worth a vector. */
	for (int32_t next = 0; next < to.height; next += rows) {
		int32_t y = MIN(next, to.height - rows);
		struct image strip = image_view(&to, (struct rect){ 0, y, to.width, rows });

		if (scale_strip(scaler, &across, &down, &from, y, &strip) < 0)
			return -ENOMEM;
	}
	return 0;
}

int scale(struct scaler *scaler, const struct image *from, struct rect window,
	  const struct image *to)
{
	return scale_area(scaler, &(struct scaling){ from, window, to, image_rect(to) });
}
