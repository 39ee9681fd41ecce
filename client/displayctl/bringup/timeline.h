/* A trace file, reduced to when the panel scanned and when each of its rows was written. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/error.h"

enum mark_kind {
	MARK_BLANK,
	MARK_TE,
	/* A command without pixels, or a read. */
	MARK_COMMAND,
	MARK_PIXELS,
};

struct mark {
	enum mark_kind kind;
	/* For pixels: whether the display was on. */
	bool is_shown;
	int64_t start, end;
	/* For pixels: the last `frame` line's number, and the gate lines at `start` and `end`. */
	int64_t frame;
	float first_line, last_line;
	/* For pixels: how many lines further down their row was shown before the update scrolled.
	 */
	float scrolled_by;
	/* For a command: it moves the scroll pointer, as a part of that frame. */
	bool scrolls;
};

struct timeline {
	char panel[64];
	int columns, rows, blank_lines;
	/* By their start. */
	struct mark *marks;
	size_t n_marks, capacity;
};

/* Errors begin with the line's number. Call timeline_finish() whatever the result. */
int timeline_read(struct timeline *timeline, FILE *file, struct error *error);
void timeline_finish(struct timeline *timeline);
