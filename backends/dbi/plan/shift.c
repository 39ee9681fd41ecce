/*
 * Finds a vertical shift between two pictures.
 *
 * A few short pieces of the new picture are looked up in the same columns of the old one, and
 * each place where one is found votes for a shift. Pieces, unlike whole rows, still match beside
 * a scroll bar or an overlay. Video gets no votes, so its search ends there. For the leading
 * shifts, every row is then compared both in place and shifted, and the run of rows that gains
 * most becomes the scrolling area.
 */
#include "backends/dbi/plan/shift.h"

#include <stdlib.h>
#include <string.h>

#define PIECE_BYTES 48
#define N_PROBES 24
#define N_CANDIDATES 3
/* A probe that is found in several rows divides its vote among them. */
#define WHOLE_VOTE 1024
#define LEAST_VOTES (WHOLE_VOTE / 4)

struct pictures {
	const struct image *before, *now;
	size_t row_bytes;
	int n_pieces;
};

/* The last piece of a row overlaps the one before it. */
static inline const uint8_t *piece_at(const struct pictures *pictures, const struct image *image,
				      int32_t y, int piece)
{
	return image->planes[0] + (size_t)y * image->strides[0] +
	       MIN((size_t)piece * PIECE_BYTES, pictures->row_bytes - PIECE_BYTES);
}

static inline bool pieces_match(const uint8_t *a, const uint8_t *b)
{
	return !memcmp(a, b, sizeof(uint32_t)) && !memcmp(a, b, PIECE_BYTES);
}

/* A piece of row @y that has changed, if possible one of more than one colour; or -1. */
static int choose_probe(const struct pictures *pictures, int32_t y, int first)
{
	size_t pixel = format_info(pictures->now->format)->bytes;
	int chosen = -1;

	for (int i = 0; i < pictures->n_pieces; i++) {
		int piece = (first + i) % pictures->n_pieces;
		const uint8_t *now = piece_at(pictures, pictures->now, y, piece);

		if (pieces_match(now, piece_at(pictures, pictures->before, y, piece)))
			continue;
		if (memcmp(now, now + pixel, PIECE_BYTES - pixel) != 0)
			return piece;
		chosen = piece;
	}
	return chosen;
}

/* @votes is indexed by the shift, which may be negative. */
static void vote(const struct pictures *pictures, int32_t y, int piece, int32_t *votes)
{
	const uint8_t *probe = piece_at(pictures, pictures->now, y, piece);
	const uint8_t *old = piece_at(pictures, pictures->before, 0, piece);
	int16_t found[SHIFT_MAX_ROWS];
	int count = 0;

	for (int32_t row = 0; row < pictures->before->height; row++) {
		if (pieces_match(probe, old))
			found[count++] = (int16_t)(row - y);
		old += pictures->before->strides[0];
	}
	for (int i = 0; i < count; i++)
		votes[found[i]] += WHOLE_VOTE / count;
}

/* Removes the shift with the most votes and returns it, or 0. The shorter one wins a tie. */
static int32_t take_leader(int32_t *votes, int32_t height)
{
	int32_t leader = 0, most = LEAST_VOTES - 1;

	for (int32_t distance = 1; distance < height; distance++) {
		int32_t rows = votes[distance] >= votes[-distance] ? distance : -distance;

		if (votes[rows] > most) {
			most = votes[rows];
			leader = rows;
		}
	}
	votes[leader] = 0;
	return leader;
}

static int count_changed_pieces(const struct pictures *pictures, int32_t y, int32_t old_y)
{
	int count = 0;

	for (int piece = 0; piece < pictures->n_pieces; piece++)
		count += !pieces_match(piece_at(pictures, pictures->now, y, piece),
				       piece_at(pictures, pictures->before, old_y, piece));
	return count;
}

/* @in_place has each row's changed pieces without a shift. */
static struct shift measure(const struct pictures *pictures, const int16_t *in_place, int32_t rows,
			    struct scroll_map present)
{
	int32_t first = MAX(-rows, 0), end = pictures->now->height - MAX(rows, 0);
	int32_t sum = 0, start = first, top = first, bottom = first;
	struct shift shift = { rows };
	bool matches[SHIFT_MAX_ROWS];

	for (int32_t y = first; y < end; y++) {
		int shifted = count_changed_pieces(pictures, y, y + rows);
		int32_t gain = (in_place[y] - shifted) * PIECE_BYTES;

		/* New rows gain or lose by chance, and must not draw a footer into the area. */
		if (shifted > in_place[y] / 2)
			gain = MIN(gain, 0);
		matches[y] = shifted == 0;
		if (MIN(y, y + rows) >= present.top && MAX(y, y + rows) < present.bottom)
			shift.saving_in_present += gain;
		if (sum <= 0) {
			sum = 0;
			start = y;
		}
		sum += gain;
		if (sum > shift.saving) {
			shift.saving = sum;
			top = start;
			bottom = y + 1;
		}
	}
	/* Blank rows gain nothing now, but later frames may scroll content through them. */
	while (top > first && matches[top - 1])
		top--;
	while (bottom < end && matches[bottom])
		bottom++;
	shift.area = (struct scroll_map){ top + MIN(rows, 0), bottom + MAX(rows, 0) };
	return shift;
}

bool shift_find(const struct image *before, const struct image *now, struct rect changed,
		struct scroll_map present, struct shift *shift)
{
	size_t row_bytes = format_row_bytes(now->format, 0, now->width);
	struct pictures pictures = { before, now, row_bytes,
				     (int)DIV_ROUND_UP(row_bytes, PIECE_BYTES) };
	int32_t all_votes[2 * SHIFT_MAX_ROWS] = { 0 }, *votes = all_votes + SHIFT_MAX_ROWS, rows;
	int16_t in_place[SHIFT_MAX_ROWS] = { 0 };

	*shift = (struct shift){ 0 };
	if (now->height > SHIFT_MAX_ROWS || row_bytes < PIECE_BYTES)
		return false;
	for (int i = 0; i < N_PROBES; i++) {
		int32_t y = changed.y + (2 * i + 1) * changed.height / (2 * N_PROBES);
		int piece = choose_probe(&pictures, y, i);

		if (piece >= 0)
			vote(&pictures, y, piece, votes);
	}
	rows = take_leader(votes, now->height);
	for (int32_t y = changed.y; rows && y < changed.y + changed.height; y++)
		in_place[y] = (int16_t)count_changed_pieces(&pictures, y, y);
	for (int i = 0; rows && i < N_CANDIDATES; i++, rows = take_leader(votes, now->height)) {
		struct shift candidate = measure(&pictures, in_place, rows, present);

		if (candidate.saving > shift->saving)
			*shift = candidate;
	}
	return shift->saving > 0;
}
