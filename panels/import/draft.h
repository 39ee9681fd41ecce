/* What a source says, gathered on the way to a panel file. */
#pragma once

#include <errno.h>
#include <stdio.h>

#include "panels/import.h"

/* Functions that return an int give 0, or a negative errno that `error` explains. */
struct draft {
	const char *path;
	const struct import_options *options;
	struct error *error;
	/* The format's name, and the line being read, for messages. */
	const char *kind;
	int line;

	/*
	 * Until draft_settle(), size and offset are as the source addresses them.
	 * The size is 0 if unknown, and times that the source does not give are 0.
	 */
	struct panel panel;
	bool has_offset;
	/* The source was written for Linux's panel-mipi-dbi driver. */
	bool is_for_mipi_dbi;
	/* What the picture is turned by, besides what the sequence does. */
	enum transform turn;
	/* The panel to extend, or NULL. */
	const char *parent_name;
	struct panel *parent;

	/* Where commands go, and the one whose parameters are still coming. */
	struct panel_sequence *sequence;
	struct panel_step open;
	uint8_t parameters[PANEL_MAX_PARAMETERS];
	/* The comments that head the panel file. */
	FILE *out;
};

void draft_explain(struct draft *draft, const char *format, ...) PRINTF_LIKE(2, 3);
#define refuse(draft, ...) (draft_explain(draft, __VA_ARGS__), -EINVAL)
void draft_note(struct draft *draft, const char *format, ...) PRINTF_LIKE(2, 3);

/* Loads @name as the parent and takes its dialect, unless there is a parent already. */
int draft_extend(struct draft *draft, const char *name);

/* A command ends with the next command, a delay or draft_flush(). Values are checked. */
int draft_command(struct draft *draft, uint32_t command);
int draft_parameter(struct draft *draft, uint32_t value);
int draft_delay(struct draft *draft, uint32_t ms);
int draft_flush(struct draft *draft);
/* A command byte and its parameters. @packet_type may be 0. */
int draft_write(struct draft *draft, const uint8_t *bytes, size_t size, uint8_t packet_type);
/* Ends the open command, and sends the next ones to another sequence. */
int draft_select(struct draft *draft, enum panel_sequence_kind kind);

/* What the init sequence so far leaves in MADCTL. */
int draft_madctl(const struct draft *draft);
/* Works out geometry, orientation and format. @text, which may be NULL, may name the controller. */
int draft_settle(struct draft *draft, const char *text);
void draft_print(const struct draft *draft);

/* The readers of each source. Those that take a mutable text blank out its comments. */
bool is_mipi_dbi_binary(const void *data, size_t size);
int read_mipi_dbi_binary(struct draft *draft, const uint8_t *data, size_t size);
bool starts_as_mipi_dbi(const char *text);
int read_mipi_dbi(struct draft *draft, char *text);
int read_device_tree(struct draft *draft, char *text);
bool has_fbtft_list(const char *text);
int read_fbtft_list(struct draft *draft, char *text);
int read_circuitpython(struct draft *draft, char *text);
