/*
 * The text edits of 'displayctl setup'. Each reads the lines of a file and writes the new file
 * to @out. Other lines keep their bytes, and a second run changes nothing.
 */
#pragma once

#include "panels/board/board.h"
#include "panels/board/boot_config.h"

/* The boot settings of one or more boards. All zeros is an empty one. */
struct boot_needs {
	struct board_lines config, cmdline;
	bool has_spi;
};

/* An [output] section of displayd.conf. */
struct output_section {
	char name[64];
	/* The value of its `board` key; or empty. */
	char board[256];
	/* It is the section that edit_daemon_config() changes or adds. */
	bool is_chosen;
};

enum config_txt_scope {
	/* A file that config.txt includes: only overlays that are in the way are turned off. */
	CONFIG_TXT_INCLUDED,
	/* The board's lines are added too. */
	CONFIG_TXT_WITHOUT_CLOCK,
	/* And for an SPI board, lines that pin the core clock. */
	CONFIG_TXT_WHOLE,
};

/* False if there are too many lines. */
bool boot_needs_add(struct boot_needs *needs, const struct board *board);

/*
 * Turns off what is in the way of @board, and adds @needs, which include that board's. Marks the
 * lines that an earlier run wrote as disabled in @config.
 */
void edit_config_txt(struct boot_config *config, const struct board *board,
		     const struct boot_needs *needs, enum config_txt_scope scope, FILE *out);
/*
 * Adds each of @words, or changes its value. A larger spidev.bufsiz is kept. False if the file
 * has no line that they can be added to.
 */
bool edit_cmdline(const struct text_lines *lines, const struct board_lines *words, FILE *out);
/* Lists up to @capacity sections, for the same arguments as edit_daemon_config(). */
size_t daemon_config_outputs(const struct text_lines *lines, const char *board, const char *output,
			     struct output_section *sections, size_t capacity);
/*
 * Sets `board` in the section of @output, or in the first output's if that is NULL. Turns off the
 * [input] sections that are named in @old_inputs.
 */
void edit_daemon_config(const struct text_lines *lines, const char *board, const char *output,
			const struct board_lines *old_inputs, FILE *out);
/* For /etc/group and /etc/gshadow. False if there is no such group. */
bool edit_group(const struct text_lines *lines, const char *group, const char *user, FILE *out);
