/* A controller's memory: where pixels are stored, and how they look on the glass. */
#include <string.h>

#include "backends/sim/chip.h"

#define WHITE UINT32_C(0xffffff)

struct place {
	int x, y;
};

static struct place place_of(const struct chip *chip, int column, int row)
{
	const struct chip_state *state = &chip->state;
	int x = state->exchanged ? row : column, y = state->exchanged ? column : row;

	return (struct place){ state->mirror_x ? chip->width - 1 - x : x,
			       state->mirror_y ? chip->height - 1 - y : y };
}

static bool fits(struct span span, int size)
{
	return span.first <= span.last && span.last < size;
}

/* Alignment is counted on the glass, whose far edge is always a good place to end. */
static bool is_aligned(struct span span, int offset, int size, int step)
{
	return step <= 1 ||
	       ((span.first - offset) % step == 0 &&
		((span.last + 1 - offset) % step == 0 || span.last + 1 - offset == size));
}

void gram_begin_write(struct chip *chip, int column, int row)
{
	struct chip_state *state = &chip->state;
	struct rect area = chip->needs.area;
	struct span x = state->exchanged ? state->rows : state->columns;
	struct span y = state->exchanged ? state->columns : state->rows;
	const char *fault = NULL;

	state->takes_pixels = true;
	state->column = column;
	state->row = row;
	state->room = (int64_t)(x.last - x.first + 1) * (y.last - y.first + 1);
	if (!fits(x, chip->width) || !fits(y, chip->height) || column < state->columns.first ||
	    column > state->columns.last || row < state->rows.first || row > state->rows.last) {
		fault = "is not inside GRAM, or not around the address";
		state->room = -1;
	} else if (!is_aligned(x, area.x, area.width, chip->model.align_x) ||
		   !is_aligned(y, area.y, area.height, chip->model.align_y)) {
		fault = "is not aligned";
	}
	if (fault)
		chip_violation(chip, "the window of columns %d-%d and rows %d-%d %s",
			       state->columns.first, state->columns.last, state->rows.first,
			       state->rows.last, fault);
}

/* Pixels for one row of GRAM, from left to right. The leftmost came at `left_time`. */
struct run {
	struct place place;
	const uint32_t *pixels;
	int count;
	int64_t left_time, right_time;
};

/* Only the first and the last visible change matter: the others came in between. */
static void note_changes(struct chip *chip, struct run run, const uint32_t *old)
{
	struct rect glass = chip->glass;
	int first = MAX(glass.x - run.place.x, 0);
	int end = MIN(glass.x + glass.width - run.place.x, run.count);
	int64_t duration = run.right_time - run.left_time;

	while (first < end && old[first] == run.pixels[first])
		first++;
	while (first < end && old[end - 1] == run.pixels[end - 1])
		end--;
	if (first >= end)
		return;
	tearing_note_write(chip, run.place.y, run.left_time + duration * first / run.count);
	tearing_note_write(chip, run.place.y, run.left_time + duration * end / run.count);
}

static void store(struct chip *chip, struct run run)
{
	uint32_t *cells = chip->gram + run.place.y * chip->width + run.place.x;

	if (chip->tearing.is_updating && chip_is_showing(chip))
		note_changes(chip, run, cells);
	memcpy(cells, run.pixels, run.count * sizeof(*cells));
	tearing_forget_row(chip, run.place.y);
}

void gram_fill(struct chip *chip, uint32_t pixel)
{
	for (int y = 0; y < chip->height; y++) {
		for (int x = 0; x < chip->width; x++)
			chip->gram[y * chip->width + x] = pixel;
		tearing_forget_row(chip, y);
	}
	chip->may_show_noise = !pixel;
}

void gram_put(struct chip *chip, int column, int row, uint32_t pixel, int64_t time)
{
	struct place place = place_of(chip, column, row);

	if (place.x >= 0 && place.x < chip->width && place.y >= 0 && place.y < chip->height)
		store(chip, (struct run){ place, &pixel, 1, time, time });
}

static void store_row(struct chip *chip, uint32_t *pixels, int count, int64_t start, int64_t end)
{
	const struct chip_state *state = &chip->state;
	struct run run = { place_of(chip, state->column, state->row), pixels, count, start, end };

	if (state->mirror_x) {
		for (int i = 0; i < count / 2; i++) {
			uint32_t pixel = pixels[i];

			pixels[i] = pixels[count - 1 - i];
			pixels[count - 1 - i] = pixel;
		}
		run = (struct run){
			{ run.place.x - count + 1, run.place.y }, pixels, count, end, start
		};
	}
	store(chip, run);
}

/* Returns whether the address wrapped. */
static bool move(int *address, struct span span, bool is_backwards, int distance)
{
	*address += is_backwards ? -distance : distance;
	if (*address >= span.first && *address <= span.last)
		return false;
	*address = is_backwards ? span.last : span.first;
	return true;
}

static void advance(struct chip_state *state, int count)
{
	if (!state->rows_first && move(&state->column, state->columns, state->leftwards, count))
		move(&state->row, state->rows, state->upwards, 1);
	else if (state->rows_first && move(&state->row, state->rows, state->upwards, count))
		move(&state->column, state->columns, state->leftwards, 1);
}

void gram_write(struct chip *chip, uint32_t *pixels, size_t count, int64_t start, int64_t end)
{
	struct chip_state *state = &chip->state;
	struct burst times = { NULL, count, start, end };
	bool is_along_rows = !state->exchanged && !state->rows_first && !state->leftwards;

	for (size_t done = 0, length; done < count && state->room >= 0; done += length) {
		if (state->room == 0) {
			chip_violation(chip, "more pixels came than the window holds");
			state->room = INT64_MAX;
		}
		length = is_along_rows ? state->columns.last - state->column + 1 : 1;
		length = MIN((int64_t)MIN(length, count - done), state->room);
		if (is_along_rows)
			store_row(chip, pixels + done, length, burst_time(times, done),
				  burst_time(times, done + length));
		else
			gram_put(chip, state->column, state->row, pixels[done],
				 burst_time(times, done));
		advance(state, length);
		state->room -= (int64_t)length;
	}
}

bool gram_shows_noise(struct chip *chip)
{
	struct rect glass = chip->glass;

	for (int y = glass.y; chip->may_show_noise && y < glass.y + glass.height; y++) {
		const uint32_t *cells = chip->gram +
					scroll_row(chip, scroll_wanted(chip), y) * chip->width +
					glass.x;
		uint32_t written = GRAM_WRITTEN;

		for (int x = 0; x < glass.width; x++)
			written &= cells[x];
		if (!written && chip_drives_row(chip, y))
			return true;
	}
	chip->may_show_noise &= chip->state.partial;
	return false;
}

static uint32_t noise(uint32_t index)
{
	index = (index ^ index >> 7) * UINT32_C(0x9e3779b1);
	return (index ^ index >> 15) * UINT32_C(0x85ebca6b) >> 8;
}

static uint32_t appearance(const struct chip *chip, int index)
{
	const struct chip_state *state = &chip->state;
	uint32_t pixel = chip->gram[index] ? chip->gram[index] & WHITE : noise(index);

	if (state->bgr != chip->needs.bgr)
		pixel = (pixel & 0xff00) | pixel >> 16 | (pixel & 0xff) << 16;
	if (state->idle)
		pixel = (pixel >> 7 & 0x010101) * 0xff;
	if (state->all_on)
		pixel = WHITE;
	if (state->all_off)
		pixel = 0;
	return state->inverted != chip->needs.invert ? pixel ^ WHITE : pixel;
}

void gram_read_glass(const struct chip *chip, const struct image *into)
{
	struct rect glass = chip->glass;
	bool from_right = chip->needs.mirror_x != chip->state.flip_x;
	bool from_bottom = chip->needs.mirror_y != chip->state.flip_y;

	for (int row = 0; row < glass.height; row++) {
		int y = glass.y + (from_bottom ? glass.height - 1 - row : row);
		bool is_shown = chip_is_showing(chip) && chip_drives_row(chip, y);
		int shown = scroll_row(chip, scroll_wanted(chip), y);
		uint8_t *out = image_pixel(into, 0, row);

		for (int column = 0; column < glass.width; column++, out += sizeof(uint32_t)) {
			int x = glass.x + (from_right ? glass.width - 1 - column : column);
			uint32_t pixel = is_shown ? appearance(chip, shown * chip->width + x) : 0;

			memcpy(out, &pixel, sizeof(pixel));
		}
	}
}
