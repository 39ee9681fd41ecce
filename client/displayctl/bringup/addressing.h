/* Follows a controller's commands, as far as they decide which gate line pixels go to. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* As DCS commands 33 and 37 set it, in gate lines. */
struct scrolling {
	bool is_on;
	int top, height, pointer;
};

struct addressing {
	int columns, rows;
	/* The window, ends included. */
	int left, right, top, bottom;
	int bits_per_column;
	uint8_t madctl;
	/* An SSD1306: rows are pages. */
	bool is_paged;
	/* A colour or grey OLED: it has had a remap command, and a window of 15 and 75. */
	bool has_remap, is_oled;
	/* The last three commands without parameters, the newest in the low byte. */
	uint32_t recent;
	struct scrolling scrolling;
	bool is_off, takes_pixels;
	/* Bytes since the window's first pixel. */
	int64_t offset;
};

void addressing_init(struct addressing *addressing, int columns, int rows);
/* @parameters has four bytes, with zeros for those that were not sent. */
void addressing_follow(struct addressing *addressing, unsigned int command, bool is_index,
		       const uint8_t parameters[4], size_t size);
/* Call this for each `data` line. Some controllers take pixels without a command. */
void addressing_follow_data(struct addressing *addressing);
/* The gate line that the next byte goes to, with a fraction for the part of its row before it. */
float addressing_line(const struct addressing *addressing);
/* By how many lines @scrolling moves the pixels of @line down the screen. */
int scrolling_distance(const struct scrolling *scrolling, int line);
