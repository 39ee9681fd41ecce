/*
 * The text edits of 'displayctl setup'. Each reads the lines of a file and writes the new file
 * to @out. Other lines keep their bytes, and a second run changes nothing.
 */
#pragma once

#include "panels/board/board.h"
#include "panels/board/boot_config.h"

enum config_txt_scope {
	/* A file that config.txt includes: only overlays that are in the way are turned off. */
	CONFIG_TXT_INCLUDED,
	/* The board's lines are added too. */
	CONFIG_TXT_WITHOUT_CLOCK,
	/* And for an SPI board, lines that pin the core clock. */
	CONFIG_TXT_WHOLE,
};

/* Marks the lines that an earlier run wrote as disabled in @config. */
void edit_config_txt(struct boot_config *config, const struct board *board,
		     enum config_txt_scope scope, FILE *out);
/* Adds each of @words, or changes its value. A larger spidev.bufsiz is kept. */
void edit_cmdline(const struct text_lines *lines, const struct board_lines *words, FILE *out);
/* Sets `board` in the section of @output, or in the first output's if that is NULL. */
void edit_daemon_config(const struct text_lines *lines, const char *board, const char *output,
			FILE *out);
/* For /etc/group and /etc/gshadow. False if there is no such group. */
bool edit_group(const struct text_lines *lines, const char *group, const char *user, FILE *out);
