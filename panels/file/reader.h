/* What the parts of the panel file reader share. */
#pragma once

#include "panels/check.h"

#define READER_MAX_KEYS 128

struct place {
	const char *path;
	int line;
};

struct reader {
	struct panel *panel;
	const struct panel_listener *listener;
	int n_faults;
	/* The line being read. */
	struct place place;
	/* Where a file last gave each key, by its position in `panel_keys`. */
	struct place given[READER_MAX_KEYS];
	struct place sequences_given[N_SEQUENCES], controls_given[PANEL_MAX_CONTROLS];

	/* The section being read: its name in `panel_keys`, or NULL after a bad heading. */
	const char *section;
	struct panel_control *control;
	struct panel_sequence *sequence;
	/* What the parent had in that sequence, until it is inherited. */
	struct panel_sequence inherited;
	/* The key has been given before in this file. */
	bool is_repeated;
};

struct key;
/* Stores @value in @field, or reports a fault. */
typedef void value_reader(struct reader *reader, const struct key *key, const char *value,
			  void *field);

struct key {
	const char *section, *name;
	value_reader *read;
	/* Of the field in the panel, or in the control. */
	size_t offset;
	/* The range; or for text, the field's size in `max`. */
	int32_t min, max;
	/* NULL-terminated, in the order of the field's values. */
	const char *const *words;
};

/* Ends with an entry without a name. */
extern const struct key panel_keys[];

void report(struct reader *reader, struct place place, bool is_warning, const char *format, ...)
	PRINTF_LIKE(4, 5);

#define fault(reader, ...) report(reader, (reader)->place, false, __VA_ARGS__)
#define fault_no_memory(reader) fault(reader, "out of memory")
#define fault_at(reader, place, ...) report(reader, place, false, __VA_ARGS__)
#define warn_at(reader, place, ...) report(reader, place, true, __VA_ARGS__)

/* Where a key was given; the line is 0 if it was not. */
struct place place_of(const struct reader *reader, const char *section, const char *name);

value_reader read_integer, read_hex, read_bool, read_word, read_either, read_text, read_size,
	read_point, read_real, read_milliseconds, read_formats, read_reading, read_id, read_mask,
	read_rate, read_window, read_address, read_prefix, read_suffix, read_level, read_dialect;

/* Hex words of the dialect's size into @bytes. Returns how many bytes, or -1 after a fault. */
int read_words(struct reader *reader, const char *text, uint8_t *bytes, size_t capacity);
/* The position of @value among @words, or -1. */
int find_word(const char *const *words, const char *value);
/* The dialect called @name, or -1. */
int find_dialect(const char *name);

void sequence_begin(struct reader *reader, enum panel_sequence_kind kind);
void sequence_read(struct reader *reader, const char *key, const char *value);
void sequence_end(struct reader *reader);

/* Applies the lines of @text to the panel. @path is unique, and lasts as long as the panel. */
void read_sections(struct reader *reader, const char *path, const char *text);
/* Checks the keys against each other, and derives the values that the file left out. */
void finish_panel(struct reader *reader);
void finish_sequences(struct reader *reader);
/* Warns of what is allowed, but likely a mistake. */
void lint_panel(struct reader *reader);
