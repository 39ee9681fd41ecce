/* A sequence as the source spells it: commands, parameters and delays, some of them unknown. */
#pragma once

#include "panels/import/controller.h"
#include "panels/import/source/evaluate.h"

#define DCS_FIRST_VENDOR_COMMAND 0xb0

enum operation_kind {
	OPERATION_COMMAND,
	OPERATION_DATA,
	/* The value is in milliseconds. */
	OPERATION_DELAY,
	OPERATION_NOTE,
	OPERATION_ERROR,
	/* These mirror the events. resolve_branches() removes them. */
	OPERATION_BRANCH,
	OPERATION_ELSE,
	OPERATION_END_BRANCH,
	OPERATION_RETURN,
};

struct operation {
	enum operation_kind kind;
	/* 8 or 16 if the function that sends the value says so, else 0. */
	uint8_t bits;
	/* That function sends a high byte and a low byte. */
	bool sends_two_bytes;
	const struct token *place;
	union {
		struct value value;
		const char *text;
	};
};

struct operations {
	struct source *source;
	ARRAY(struct operation) list;
	/* The functions and tables that they come from. */
	ARRAY(struct definition *) parts;
	/* A table's form shows that it is a sequence, whatever its name is. */
	bool is_evident;
	/* A flat table that reads as CircuitPython's bytes. */
	bool is_circuitpython;
	/* A loop that sends commands could not be read. */
	bool is_incomplete;
};

/* operations.c */
void add_value(struct operations *out, enum operation_kind kind, struct value value,
	       const struct token *place);
/* @time is multiplied by @unit_ms. */
void add_delay(struct operations *out, struct value time, double unit_ms,
	       const struct token *place);
/* A note or an error. */
void add_text(struct operations *out, enum operation_kind kind, const struct token *place,
	      const char *format, ...) PRINTF_LIKE(4, 5);
/* Whether this sets the window or writes pixels, which displayd does itself. */
bool is_window_command(int64_t command);
/* Whether displayd sends this itself, from the keys in [panel]. */
bool is_picture_command(int64_t command);
/* Whether @word is a byte with a 9th bit or a start byte before it that marks it as a parameter. */
bool is_marked_parameter(int64_t word);
/* The same for a command. A plain byte is one. */
bool is_marked_command(int64_t word);
/* Says why @value is unknown, and how to supply it. */
const char *explain_unknown_value(struct source *source, const struct value *value);

/* send.c: a call per byte, a call per command, and rows. @loop, which may be NULL, reads rows. */
void add_events(struct operations *out, const struct event *events, size_t count,
		const struct loop *loop);

/* send_loop.c */
/* @has_command says whether a command comes before the loop. Returns the same for after it. */
bool add_loop(struct operations *out, const struct event *event, bool has_command);
void note_unread_table(struct operations *out, const struct list *list, const struct token *place);

/* table.c. False, with nothing added, if @list has no known layout. @loop may be NULL. */
bool add_table(struct operations *out, const struct list *list, const struct loop *loop,
	       const struct token *place);

/* flat.c: the same for a list of numbers. */
bool add_flat_table(struct operations *out, const struct list *list, const struct loop *loop,
		    const struct token *place);

/* flagged.c: the same for words such as CMD | 0x11. */
bool add_flagged_words(struct operations *out, const struct list *list, const struct loop *loop,
		       const struct token *place);

/* branch.c: takes, leaves out or refuses each branch whose condition is unknown. */
void resolve_branches(struct operations *operations);
