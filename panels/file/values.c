/* Parses the values of a panel file: numbers, words, hex bytes, rates and levels. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/clock.h"
#include "common/text.h"
#include "common/utf8.h"
#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/storage.h"

#define SEPARATORS " \t,"
#define WORD_MAX 32
#define MAX_LEVELS 256
#define MAX_LEVEL_SIZE 128

/* A word that is too long for @word is truncated. No valid word is that long. */
static bool take_word(const char **text, char word[WORD_MAX])
{
	const char *start = *text + strspn(*text, SEPARATORS);
	size_t length = strcspn(start, SEPARATORS), kept = MIN(length, WORD_MAX - 1);

	memcpy(word, start, kept);
	word[kept] = '\0';
	*text = start + length;
	return length;
}

static bool to_hex(const char *word, size_t max_digits, uint32_t *value)
{
	const char *digits = word + (strncasecmp(word, "0x", 2) == 0 ? 2 : 0);
	size_t length = strspn(digits, "0123456789abcdefABCDEF");

	*value = strtoul(digits, NULL, 16);
	return length && length <= max_digits && !digits[length];
}

static size_t word_size(const struct reader *reader)
{
	return dialect_info(reader->panel->dialect)->word_size;
}

/* With a @mask, "xx" stands for any value. */
static int read_masked_words(struct reader *reader, const char *text, uint8_t *bytes, uint8_t *mask,
			     size_t capacity)
{
	size_t size = 0, step = word_size(reader);

	for (char word[WORD_MAX]; take_word(&text, word);) {
		bool is_any = mask && !word[strspn(word, "xX")];
		uint32_t value = 0;

		if (!is_any && !to_hex(word, 2 * step, &value)) {
			fault(reader, "'%s' is not a hex %s", word,
			      step == 1 ? "byte, such as 3A" : "word, such as 1030");
			return -1;
		}
		if (size + step > capacity) {
			fault(reader, "this is more than the limit of %zu values", capacity / step);
			return -1;
		}
		for (size_t i = step; i-- > 0; size++) {
			bytes[size] = value >> 8 * i;
			if (mask)
				mask[size] = is_any ? 0 : 0xff;
		}
	}
	if (!size)
		fault(reader, "hex values are missing here");
	return size ? (int)size : -1;
}

int read_words(struct reader *reader, const char *text, uint8_t *bytes, size_t capacity)
{
	return read_masked_words(reader, text, bytes, NULL, capacity);
}

int find_word(const char *const *words, const char *value)
{
	for (int i = 0; words[i]; i++) {
		if (text_same_name(words[i], value))
			return i;
	}
	return -1;
}

void read_integer(struct reader *reader, const struct key *key, const char *value, void *field)
{
	int64_t number;

	if (text_to_integer(value, &number) && number >= key->min && number <= key->max)
		*(int32_t *)field = number;
	else
		fault(reader, "%s is '%s', but takes a whole number from %d to %d", key->name,
		      value, key->min, key->max);
}

void read_hex(struct reader *reader, const struct key *key, const char *value, void *field)
{
	uint32_t number, max = MIN(key->max, word_size(reader) == 1 ? 0xff : 0xffff);

	if (to_hex(value, 4, &number) && number >= (uint32_t)key->min && number <= max)
		*(int32_t *)field = number;
	else
		fault(reader, "%s is '%s', but takes a hex number from %02X to %02X", key->name,
		      value, key->min, max);
}

void read_bool(struct reader *reader, const struct key *key, const char *value, void *field)
{
	if (!text_to_bool(value, field))
		fault(reader, "%s is '%s', but takes yes or no", key->name, value);
}

static int choose_word(struct reader *reader, const struct key *key, const char *value)
{
	int index = find_word(key->words, value);
	char list[200] = "";

	for (size_t i = 0; index < 0 && key->words[i]; i++)
		snprintf(list + strlen(list), sizeof(list) - strlen(list), "%s%s", i ? ", " : "",
			 key->words[i]);
	if (index < 0)
		fault(reader, "%s is '%s', but takes one of %s", key->name, value, list);
	return index;
}

void read_word(struct reader *reader, const struct key *key, const char *value, void *field)
{
	_Static_assert(sizeof(enum panel_mode) == sizeof(int), "enums are stored as int");
	int index = choose_word(reader, key, value);

	if (index >= 0)
		memcpy(field, &index, sizeof(index));
}

int find_dialect(const char *name)
{
	for (enum panel_dialect dialect = 0; dialect < N_DIALECTS; dialect++) {
		if (text_same_name(dialect_info(dialect)->name, name))
			return dialect;
	}
	return -1;
}

void read_dialect(struct reader *reader, const struct key *key, const char *value, void *field)
{
	const char *names[N_DIALECTS + 1] = { 0 };

	for (enum panel_dialect dialect = 0; dialect < N_DIALECTS; dialect++)
		names[dialect] = dialect_info(dialect)->name;
	read_word(reader, &(struct key){ .name = key->name, .words = names }, value, field);
}

void read_either(struct reader *reader, const struct key *key, const char *value, void *field)
{
	*(bool *)field = choose_word(reader, key, value) == 1;
}

void read_text(struct reader *reader, const struct key *key, const char *value, void *field)
{
	if (snprintf(field, key->max, "%s", value) >= key->max)
		fault(reader, "%s is longer than the limit of %d bytes", key->name, key->max - 1);
	for (char *tab = field; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	if (!utf8_is_printable(field))
		warn_at(reader, reader->place,
			"%s has bytes that are not UTF-8 text, and show as ?; save the file as "
			"UTF-8",
			key->name);
	utf8_make_printable(field);
}

static void read_pair(struct reader *reader, const struct key *key, const char *value,
		      char separator, void *field)
{
	int32_t pair[2];

	if (text_to_pair(value, separator, &pair[0], &pair[1]) &&
	    MIN(pair[0], pair[1]) >= key->min && MAX(pair[0], pair[1]) <= key->max)
		memcpy(field, pair, sizeof(pair));
	else
		fault(reader, "%s is '%s', but takes %s, each from %d to %d", key->name, value,
		      separator == 'x' ? "WIDTHxHEIGHT" : "X,Y", key->min, key->max);
}

void read_size(struct reader *reader, const struct key *key, const char *value, void *field)
{
	read_pair(reader, key, value, 'x', field);
}

void read_point(struct reader *reader, const struct key *key, const char *value, void *field)
{
	read_pair(reader, key, value, ',', field);
}

static bool to_real(struct reader *reader, const struct key *key, const char *value,
		    const char *what, double *number)
{
	bool ok = text_to_real(value, number) && *number >= key->min && *number <= key->max;

	if (!ok)
		fault(reader, "%s is '%s', but takes %s from %d to %d, with a point for decimals",
		      key->name, value, what, key->min, key->max);
	return ok;
}

void read_real(struct reader *reader, const struct key *key, const char *value, void *field)
{
	double number;

	if (to_real(reader, key, value, "a number", &number))
		*(double *)field = number;
}

void read_milliseconds(struct reader *reader, const struct key *key, const char *value, void *field)
{
	double number;

	if (to_real(reader, key, value, "milliseconds", &number))
		*(int64_t *)field = number * NS_PER_MS;
}

void read_formats(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct wire_formats formats = { 0 };
	enum wire_format format;

	for (char word[WORD_MAX]; take_word(&value, word);) {
		if (!wire_format_from_name(word, &format)) {
			struct suggestion suggestion = { .typed = word };

			for (format = 0; format < N_WIRE_FORMATS; format++)
				suggestion_consider(&suggestion, wire_format_info(format)->name);
			fault(reader, "there is no format '%s'; the nearest is '%s'", word,
			      suggestion.best);
			return;
		}
		if (!wire_formats_have(&formats, format))
			formats.list[formats.count++] = format;
	}
	if (formats.count)
		*(struct wire_formats *)field = formats;
	else
		fault(reader, "%s names no format; try rgb565", key->name);
}

/* Splits "HEAD: TAIL" and returns the tail, or NULL. */
static const char *split_at_colon(const char *value, char head[WORD_MAX])
{
	size_t length = strcspn(value, ": \t");
	const char *colon = value + length + strspn(value + length, " \t");

	snprintf(head, WORD_MAX, "%.*s", (int)length, value);
	return *colon == ':' && length < WORD_MAX ? colon + 1 : NULL;
}

void read_reading(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_reading *reading = field;
	char head[WORD_MAX];
	const char *answer = split_at_colon(value, head);
	uint32_t command;

	*reading = (struct panel_reading){ 0 };
	if (text_same_name(value, "none"))
		return;
	if (!answer || !to_hex(head, 2 * word_size(reader), &command)) {
		fault(reader, "%s is '%s', but takes 'COMMAND: ANSWER' in hex, or none", key->name,
		      value);
		return;
	}
	int size = read_masked_words(reader, answer, reading->value, reading->mask,
				     sizeof(reading->value));

	reading->command = command;
	reading->size = MAX(size, 0);
}

/* It holds for every bus, and so replaces a `serial-id` from an extended file too. */
void read_id(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct place serial = place_of(reader, "panel", "serial-id");

	read_reading(reader, key, value, field);
	if (!serial.line || serial.path != reader->place.path)
		reader->panel->serial_id = reader->panel->id;
}

void read_mask(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_reading *reading = field;
	int size = read_words(reader, value, reading->mask, sizeof(reading->mask));

	if (size >= 0 && (size_t)size != reading->size)
		fault(reader, "%s must follow health, and be as long as its answer", key->name);
}

static void insert_rate(struct panel_refresh *refresh, const struct panel_rate *rate)
{
	size_t at = refresh->n_rates++;

	for (; at > 0 && refresh->rates[at - 1].hz < rate->hz; at--)
		refresh->rates[at] = refresh->rates[at - 1];
	refresh->rates[at] = *rate;
}

void read_rate(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_refresh *refresh = field;
	struct panel_rate rate = { 0 };
	char head[WORD_MAX];
	const char *parameters = split_at_colon(value, head);

	if (!reader->is_repeated)
		refresh->n_rates = 0;
	if (text_same_name(value, "none"))
		return;
	if (!parameters) {
		fault(reader, "rate is '%s', but takes 'HZ: PARAMETERS', such as '60: 0F'", value);
	} else if (refresh->n_rates == PANEL_MAX_RATES) {
		fault(reader, "this is more than the limit of %d rates", PANEL_MAX_RATES);
	} else if (to_real(reader, key, head, "a number", &rate.hz)) {
		int size = read_words(reader, parameters, rate.data, sizeof(rate.data));

		rate.size = MAX(size, 0);
		insert_rate(refresh, &rate);
	}
}

/* Takes @fewer registers, or twice as many. */
static size_t read_registers(struct reader *reader, const struct key *key, const char *value,
			     uint16_t *registers, size_t fewer)
{
	uint8_t bytes[32];
	int size = read_words(reader, value, bytes, sizeof(bytes));
	size_t count = MAX(size, 0) / 2;

	if (count != fewer && count != 2 * fewer) {
		if (size >= 0)
			fault(reader, "%s takes %zu or %zu registers of the index dialect",
			      key->name, fewer, 2 * fewer);
		return 0;
	}
	for (size_t i = 0; i < count; i++)
		registers[i] = bytes[2 * i] << 8 | bytes[2 * i + 1];
	return count;
}

void read_window(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_registers *registers = field;

	registers->n_window = read_registers(reader, key, value, registers->window, 2);
}

void read_address(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_registers *registers = field;

	registers->n_address = read_registers(reader, key, value, registers->address, 1);
}

void read_prefix(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_control *control = field;
	int size = read_words(reader, value, control->prefix, sizeof(control->prefix));

	control->prefix_size = MAX(size, 0);
}

void read_suffix(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_control *control = field;
	int size = read_words(reader, value, control->suffix, sizeof(control->suffix));

	control->suffix_size = MAX(size, 0);
}

/* The table has room for every level from the start, so that it never moves. */
static uint8_t *level_table(struct reader *reader, struct panel_control *control, size_t level_size)
{
	static const uint8_t empty[MAX_LEVELS * MAX_LEVEL_SIZE];

	if (!control->levels) {
		control->levels =
			storage_keep(&reader->panel->blocks, empty, MAX_LEVELS * level_size);
		control->level_size = level_size;
	}
	if (!control->levels)
		fault_no_memory(reader);
	return (uint8_t *)control->levels;
}

void read_level(struct reader *reader, const struct key *key, const char *value, void *field)
{
	struct panel_control *control = field;
	uint8_t bytes[MAX_LEVEL_SIZE];
	int size = read_words(reader, value, bytes, sizeof(bytes));
	uint8_t *table = size > 0 ? level_table(reader, control, size) : NULL;

	if (!table)
		return;
	if ((size_t)size != control->level_size)
		fault(reader, "this level has %d bytes, but the first has %zu", size,
		      control->level_size);
	else if (control->n_levels == MAX_LEVELS)
		fault(reader, "this is more than the limit of %d levels", MAX_LEVELS);
	else
		memcpy(table + size * control->n_levels++, bytes, size);
}
