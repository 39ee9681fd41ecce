/*
 * Judges an update. It is torn unless every scan shows one whole frame: the one from before
 * the update, or the one from after it. Times here are positions of the scan.
 */
#include <math.h>

#include "backends/sim/chip.h"

/* Which frames a scan, or one line of it, agrees with. */
enum {
	SHOWS_OLD = 1,
	SHOWS_NEW = 2,
};

/* FNV-1a, a pixel at a time, over the columns that have glass. */
static uint64_t hash_row(struct chip *chip, int y)
{
	struct tearing_row *row = &chip->tearing.rows[y];
	const uint32_t *cells = chip->gram + y * chip->width + chip->glass.x;
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	if (row->has_hash)
		return row->hash;
	for (int x = 0; x < chip->glass.width; x++)
		hash = (hash ^ cells[x]) * UINT64_C(0x100000001b3);
	row->has_hash = true;
	row->hash = hash;
	return hash;
}

void tearing_forget_row(struct chip *chip, int y)
{
	chip->tearing.rows[y].has_hash = false;
}

void tearing_begin(struct chip *chip)
{
	struct tearing *tearing = &chip->tearing;

	for (int y = 0; y < chip->height; y++)
		tearing->rows[y].is_changed = false;
	tearing->is_updating = true;
	tearing->first_scan = INT64_MAX;
	tearing->last_scan = INT64_MIN;
	tearing->old = chip->state.scroll_changes[SCROLL_HISTORY - 1];
}

static void include_scan(struct tearing *tearing, int64_t scan)
{
	tearing->first_scan = MIN(tearing->first_scan, scan);
	tearing->last_scan = MAX(tearing->last_scan, scan);
}

void tearing_note_scroll(struct chip *chip, int64_t first_scan)
{
	if (chip->tearing.is_updating && chip_is_showing(chip)) {
		include_scan(&chip->tearing, first_scan - 1);
		include_scan(&chip->tearing, first_scan);
	}
}

void tearing_note_write(struct chip *chip, int y, int64_t time)
{
	struct tearing_row *row = &chip->tearing.rows[y];
	double position = scan_position(&chip->scan, time);

	if (!row->is_changed)
		*row = (struct tearing_row){ true, position, position, hash_row(chip, y) };
	row->first = MIN(row->first, position);
	row->last = MAX(row->last, position);
	include_scan(&chip->tearing, (int64_t)floor(position));
}

static int judge_line(const struct chip *chip, int64_t scan, int y)
{
	const struct tearing *tearing = &chip->tearing;
	const struct tearing_row *rows = tearing->rows;
	const struct tearing_row *shown = &rows[scroll_row(chip, scroll_in_scan(chip, scan), y)];
	int line = chip->scan.lines - chip->height + chip_gate_line(chip, y);
	double read_at = (double)scan + (double)line / chip->scan.lines;
	bool sees_change = shown->is_changed && shown->first < read_at;
	uint64_t hash = sees_change ? shown->hash : shown->old_hash;

	/* The last update's scroll is still to come, so this scan shows the frame before that. */
	if (scan < tearing->old.first_scan)
		return sees_change ? 0 : SHOWS_OLD;
	if (sees_change && shown->last >= read_at)
		return 0;
	return SHOWS_OLD * (hash == rows[scroll_row(chip, tearing->old.scroll, y)].old_hash) |
	       SHOWS_NEW * (hash == rows[scroll_row(chip, scroll_wanted(chip), y)].hash);
}

static bool is_whole(const struct chip *chip, int64_t scan)
{
	int frames = SHOWS_OLD | SHOWS_NEW;

	for (int y = chip->glass.y; frames && y < chip->glass.y + chip->glass.height; y++)
		if (chip_drives_row(chip, y))
			frames &= judge_line(chip, scan, y);
	return frames;
}

bool tearing_end(struct chip *chip)
{
	struct tearing *tearing = &chip->tearing;

	tearing->is_updating = false;
	if (tearing->first_scan > tearing->last_scan)
		return false;
	for (int y = 0; y < chip->height; y++) {
		uint64_t hash = hash_row(chip, y);

		if (!tearing->rows[y].is_changed)
			tearing->rows[y].old_hash = hash;
	}
	for (int64_t scan = tearing->first_scan; scan <= tearing->last_scan; scan++)
		if (!is_whole(chip, scan))
			return true;
	return false;
}
