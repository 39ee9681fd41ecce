/* Stores the keys of a config section, and checks their values. */
#include "common/settings.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"

struct setting {
	struct setting *next;
	const char *value, *origin;
	/* The three strings, one after another. */
	char key[];
};

struct settings {
	struct setting *first;
	const struct setting_key *const *tables;
};

struct settings *settings_create(void)
{
	return calloc(1, sizeof(struct settings));
}

void settings_destroy(struct settings *settings)
{
	if (!settings)
		return;
	for (struct setting *setting = settings->first, *next; setting; setting = next) {
		next = setting->next;
		free(setting);
	}
	free(settings);
}

int settings_put(struct settings *settings, const char *key, const char *value, const char *origin)
{
	size_t key_size = strlen(key) + 1, value_size = strlen(value) + 1;
	size_t origin_size = strlen(origin) + 1;
	struct setting *setting = malloc(sizeof(*setting) + key_size + value_size + origin_size);
	struct setting **place = &settings->first;

	if (!setting)
		return -ENOMEM;
	memcpy(setting->key, key, key_size);
	setting->value = memcpy(setting->key + key_size, value, value_size);
	setting->origin = memcpy(setting->key + key_size + value_size, origin, origin_size);
	while (*place && !text_same_name((*place)->key, key))
		place = &(*place)->next;
	setting->next = *place ? (*place)->next : NULL;
	free(*place);
	*place = setting;
	return 0;
}

static const struct setting *find_setting(const struct settings *settings, const char *key)
{
	const struct setting *setting = settings->first;

	while (setting && !text_same_name(setting->key, key))
		setting = setting->next;
	return setting;
}

void settings_remove(struct settings *settings, const char *key)
{
	struct setting **place = &settings->first, *setting;

	while (*place && !text_same_name((*place)->key, key))
		place = &(*place)->next;
	setting = *place;
	if (setting)
		*place = setting->next;
	free(setting);
}

const char *settings_origin(const struct settings *settings, const char *key)
{
	const struct setting *setting = find_setting(settings, key);

	return setting ? setting->origin : NULL;
}

static const struct setting_key *find_in_table(const struct setting_key *table, const char *name)
{
	for (; table && table->name; table++)
		if (text_same_name(table->name, name))
			return table;
	return NULL;
}

const struct setting_key *settings_find_key(const struct setting_key *const *tables,
					    const char *name)
{
	const struct setting_key *key = NULL;

	for (size_t i = 0; !key && tables && tables[i]; i++)
		key = find_in_table(tables[i], name);
	return key;
}

static int find_word(const char *words, const char *value)
{
	for (int index = 0; words && value && *words; index++) {
		size_t length = strcspn(words, "|");

		if (strlen(value) == length && strncasecmp(words, value, length) == 0)
			return index;
		words += length + (words[length] == '|');
	}
	return -1;
}

static bool in_range(const struct setting_key *key, int64_t value)
{
	return value >= key->min && value <= key->max;
}

static char pair_separator(const struct setting_key *key)
{
	return key->type == SETTING_SIZE ? 'x' : ',';
}

static bool is_valid(const struct setting_key *key, const char *value)
{
	int32_t first, second;
	int64_t integer;
	uint32_t color;
	double real;
	bool flag;

	if (find_word(key->words, value) >= 0)
		return true;
	switch (key->type) {
	case SETTING_TEXT:
		return *value;
	case SETTING_INTEGER:
		return text_to_integer(value, &integer) && in_range(key, integer);
	case SETTING_REAL:
		return text_to_real(value, &real) && real >= (double)key->min &&
		       real <= (double)key->max;
	case SETTING_BOOL:
		return text_to_bool(value, &flag);
	case SETTING_SIZE:
	case SETTING_POINT:
		return text_to_pair(value, pair_separator(key), &first, &second) &&
		       in_range(key, first) && in_range(key, second);
	case SETTING_COLOR:
		return text_to_color(value, &color);
	default:
		return false;
	}
}

static int refuse_value(const struct setting_key *key, const struct setting *setting,
			struct error *error)
{
	static const struct {
		const char *text;
		bool has_range;
	} forms[] = {
		[SETTING_TEXT] = { "a value", false },
		[SETTING_INTEGER] = { "a whole number", true },
		[SETTING_REAL] = { "a number (any fraction after a point)", true },
		[SETTING_BOOL] = { "yes or no", false },
		[SETTING_WORD] = { "one of ", false },
		[SETTING_SIZE] = { "WIDTHxHEIGHT, each", true },
		[SETTING_POINT] = { "X,Y, each", true },
		[SETTING_COLOR] = { "a colour as RRGGBB", false },
	};
	char range[64] = "";

	if (forms[key->type].has_range)
		snprintf(range, sizeof(range), " from %" PRId64 " to %" PRId64, key->min, key->max);
	return error_set(error, -EINVAL, "%s: '%s' cannot be '%.80s'. It takes %s%s%s%s.",
			 setting->origin, key->name, setting->value, forms[key->type].text, range,
			 key->words && key->type != SETTING_WORD ? ", or " : "",
			 key->words ? key->words : "");
}

static int refuse_key(const struct settings *settings, const struct setting *setting,
		      struct error *error)
{
	struct suggestion suggestion = { .typed = setting->key };

	for (size_t i = 0; settings->tables[i]; i++)
		for (const struct setting_key *key = settings->tables[i]; key->name; key++)
			suggestion_consider(&suggestion, key->name);
	return error_set(error, -EINVAL, "%s: unknown key '%.80s'. The nearest valid key is '%s'.",
			 setting->origin, setting->key, suggestion.best ? suggestion.best : "");
}

int settings_check(struct settings *settings, const struct setting_key *const *tables,
		   struct error *error)
{
	settings->tables = tables;
	for (const struct setting *setting = settings->first; setting; setting = setting->next) {
		const struct setting_key *key = settings_find_key(settings->tables, setting->key);

		if (!key)
			return refuse_key(settings, setting, error);
		if (!is_valid(key, setting->value))
			return refuse_value(key, setting, error);
	}
	return 0;
}

bool settings_has(const struct settings *settings, const char *key)
{
	return find_setting(settings, key);
}

const char *settings_text(const struct settings *settings, const char *key)
{
	const struct setting *setting = find_setting(settings, key);
	const struct setting_key *declared = settings_find_key(settings->tables, key);

	return setting ? setting->value : declared ? declared->fallback : NULL;
}

static const char *text_or_empty(const struct settings *settings, const char *key)
{
	const char *text = settings_text(settings, key);

	return text ? text : "";
}

int64_t settings_integer(const struct settings *settings, const char *key)
{
	int64_t value;

	return text_to_integer(text_or_empty(settings, key), &value) ? value : 0;
}

double settings_real(const struct settings *settings, const char *key)
{
	double value;

	return text_to_real(text_or_empty(settings, key), &value) ? value : 0;
}

bool settings_bool(const struct settings *settings, const char *key)
{
	bool value;

	return text_to_bool(text_or_empty(settings, key), &value) && value;
}

uint32_t settings_color(const struct settings *settings, const char *key)
{
	uint32_t value;

	return text_to_color(text_or_empty(settings, key), &value) ? value : 0;
}

bool settings_pair(const struct settings *settings, const char *key, int32_t *first,
		   int32_t *second)
{
	const struct setting_key *declared = settings_find_key(settings->tables, key);

	return declared &&
	       text_to_pair(text_or_empty(settings, key), pair_separator(declared), first, second);
}

int settings_word(const struct settings *settings, const char *key)
{
	const struct setting_key *declared = settings_find_key(settings->tables, key);

	return declared ? find_word(declared->words, settings_text(settings, key)) : -1;
}

bool settings_is(const struct settings *settings, const char *key, const char *word)
{
	return strcasecmp(text_or_empty(settings, key), word) == 0;
}

const char *settings_key_at(const struct settings *settings, size_t index)
{
	const struct setting *setting = settings->first;

	for (; setting && index > 0; index--)
		setting = setting->next;
	return setting ? setting->key : NULL;
}

void settings_blame(const struct settings *settings, const char *key, struct error *error)
{
	const struct setting *setting = find_setting(settings, key);

	if (setting)
		error_prefix(error, "%s: ", setting->origin);
}

static bool is_subset(const struct settings *part, const struct settings *whole,
		      const struct setting_key *ignored)
{
	for (const struct setting *setting = part->first; setting; setting = setting->next)
		if (!find_in_table(ignored, setting->key) &&
		    strcmp(setting->value, text_or_empty(whole, setting->key)) != 0)
			return false;
	return true;
}

bool settings_equal(const struct settings *a, const struct settings *b,
		    const struct setting_key *ignored)
{
	return is_subset(a, b, ignored) && is_subset(b, a, ignored);
}
