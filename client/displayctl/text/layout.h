/* Turns text into characters, and breaks those into lines that fit a width. */
#pragma once

#include "client/displayctl/text/font.h"

struct layout_line {
	const uint32_t *text;
	size_t length;
	int32_t width;
};

/* Starts as zeros. */
struct layout {
	uint32_t *characters;
	size_t length;
	struct layout_line *lines;
	int32_t n_lines;
	/* Of the widest line. */
	int32_t width;
	/* There is more text than these lines hold. */
	bool has_more;
};

/* Takes @text from text_decode(). Expands tabs, and drops terminal colours and other controls. */
int layout_set_text(struct layout *layout, const char *text, struct error *error);
/* 0 or -ENOMEM. */
int layout_wrap(struct layout *layout, const struct font *font, int32_t width, int32_t max_lines);
void layout_finish(struct layout *layout);
