/* A display board, as its file describes it. docs/boards.md describes the format. */
#pragma once

#include "common/settings.h"
#include "panels/panel.h"

#define BOARD_VERSION 1
#define BOARD_MAX_FILE_SIZE 65536
#define BOARD_MAX_INPUTS 8
#define BOARD_MAX_BOOT_LINES 16
/* The Raspberry Pi's firmware ignores the rest of a longer line. */
#define BOARD_BOOT_LINE_MAX 98

struct board_lines {
	char list[BOARD_MAX_BOOT_LINES + 2][BOARD_BOOT_LINE_MAX + 1];
	size_t count;
};

struct board {
	/* The file's base name. */
	char name[PANEL_NAME_MAX];
	/* NULL for a board from text. */
	char *path;
	char description[256], source[512];

	/*
	 * Keys of the daemon's [output] and [input] sections, which only the daemon can check.
	 * `panel` is always there. If it named a file beside the board, it is now that path.
	 */
	struct settings *output;
	struct board_input {
		char name[PANEL_NAME_MAX];
		struct settings *settings;
	} inputs[BOARD_MAX_INPUTS];
	size_t n_inputs;

	/* From [boot]: lines for config.txt, words for cmdline.txt, and vendor overlays. */
	struct board_lines config, cmdline, replaces;
};

/* Takes a shipped board's name, or a file's path. Errors begin with the file and line. */
int board_load(const char *name, struct board **board, struct error *error);
/* The same from a file's text, as text_decode() gives it. */
int board_parse(const char *name, const char *text, struct board **board, struct error *error);
/* Takes NULL. */
void board_destroy(struct board *board);

/* The first board that stands in for a vendor's @overlay, such as "piscreen"; or NULL. */
struct board *board_find_by_overlay(const char *overlay);

/* The chip select of a board on the Raspberry Pi's SPI0, or -1 for any other bus. */
int board_spi0_chip_select(const struct board *board);
/* All the lines that config.txt and cmdline.txt need: those for the bus, and then [boot]'s. */
void board_boot_lines(const struct board *board, struct board_lines *config,
		      struct board_lines *cmdline);
bool board_lines_have(const struct board_lines *lines, const char *line);
