/*
 * One section of the config file. Whoever uses a key declares it in a table.
 * Values are checked against the tables once, so reading them cannot fail.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

enum setting_type {
	SETTING_TEXT,
	/* From min to max. */
	SETTING_INTEGER,
	/* A decimal fraction from min to max. */
	SETTING_REAL,
	SETTING_BOOL,
	/* Only the key's words. */
	SETTING_WORD,
	/* WxH, each from min to max. */
	SETTING_SIZE,
	/* X,Y, each from min to max. */
	SETTING_POINT,
	SETTING_COLOR,
};

/* A table of these ends with an entry without a name. */
struct setting_key {
	const char *name;
	enum setting_type type;
	int64_t min, max;
	/* Words that are valid too, whatever the type, as in "auto|none". */
	const char *words;
	/* The value when none is given; may be NULL. */
	const char *fallback;
};

struct settings;

struct settings *settings_create(void);
void settings_destroy(struct settings *settings);

/* Replaces an earlier value. @origin is "FILE:LINE" or the flag, for messages. 0 or -ENOMEM. */
int settings_put(struct settings *settings, const char *key, const char *value, const char *origin);

void settings_remove(struct settings *settings, const char *key);
/* Where @key was set, as given to settings_put(); NULL if it was not. */
const char *settings_origin(const struct settings *settings, const char *key);

/*
 * Checks every value against @tables, a NULL-terminated list that must outlive
 * @settings. The first table with a key wins. Required before any value but
 * text is read. An error names the origin and the nearest valid key or value.
 */
int settings_check(struct settings *settings, const struct setting_key *const *tables,
		   struct error *error);

/* Whether a value was given, as opposed to a fallback. */
bool settings_has(const struct settings *settings, const char *key);
/* The value, its fallback or NULL. The others give 0 or false for NULL and for a word. */
const char *settings_text(const struct settings *settings, const char *key);
int64_t settings_integer(const struct settings *settings, const char *key);
double settings_real(const struct settings *settings, const char *key);
bool settings_bool(const struct settings *settings, const char *key);
uint32_t settings_color(const struct settings *settings, const char *key);
bool settings_pair(const struct settings *settings, const char *key, int32_t *first,
		   int32_t *second);
/* The value's position among the key's words, or -1. */
int settings_word(const struct settings *settings, const char *key);
bool settings_is(const struct settings *settings, const char *key, const char *word);

/* The key of the @index-th value that was given, or NULL past the last. */
const char *settings_key_at(const struct settings *settings, size_t index);
/* NULL if none of @tables has a key of that @name. */
const struct setting_key *settings_find_key(const struct setting_key *const *tables,
					    const char *name);

/* Puts where @key was set in front of @error's text. */
void settings_blame(const struct settings *settings, const char *key, struct error *error);

/* Whether both give the same values to all keys outside @ignored, which may be NULL. */
bool settings_equal(const struct settings *a, const struct settings *b,
		    const struct setting_key *ignored);
