/* Reads the steps of [init], [on], [off], [sleep] and [wake]. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/file/reader.h"
#include "panels/sequence.h"
#include "panels/storage.h"

enum step_key {
	STEP_COMMAND,
	STEP_GENERIC,
	STEP_PACKET,
	STEP_DELAY,
	STEP_INHERIT,
};

static const char *const step_keys[] = { "command", "generic", "packet", "delay", "inherit", NULL };

const char *panel_sequence_name(enum panel_sequence_kind kind)
{
	static const char *const names[N_SEQUENCES] = { "init", "on", "off", "sleep", "wake" };

	return names[kind];
}

uint8_t panel_packet_type(bool is_generic, size_t size)
{
	static const uint8_t types[2][3] = { { 0x05, 0x15, 0x39 }, { 0x13, 0x23, 0x29 } };

	return types[is_generic][MIN(size, 2)];
}

void sequence_begin(struct reader *reader, enum panel_sequence_kind kind)
{
	struct place *given = &reader->sequences_given[kind];

	if (given->path == reader->place.path)
		fault(reader, "[%s] stands on line %d already; join the two",
		      panel_sequence_name(kind), given->line);
	*given = reader->place;
	reader->sequence = &reader->panel->sequences[kind];
	reader->inherited = *reader->sequence;
	*reader->sequence = (struct panel_sequence){ 0 };
}

static void forget_inherited(struct reader *reader)
{
	free(reader->inherited.steps);
	reader->inherited = (struct panel_sequence){ 0 };
}

void sequence_end(struct reader *reader)
{
	forget_inherited(reader);
	reader->sequence = NULL;
}

/* Every value is hex, so pasted C changes its meaning: 32 becomes 0x32, and a count a parameter. */
static void warn_of_pasted_c(struct reader *reader, const char *value)
{
	const char *decimal = NULL, *second = NULL;
	bool has_prefix = false;
	long n_words = 0;

	for (const char *at = value; *(at += strspn(at, " \t,")); at += strcspn(at, " \t,")) {
		size_t length = strcspn(at, " \t,");
		bool is_decimal = strspn(at, "0123456789") == length;

		has_prefix |= strncasecmp(at, "0x", 2) == 0;
		if (is_decimal && !decimal && strtol(at, NULL, 10) > 9)
			decimal = at;
		if (++n_words == 2 && is_decimal && *at != '0')
			second = at;
	}
	long count = second ? strtol(second, NULL, 10) : 0;

	/* In a C table the count follows the command, in decimal among hex values. */
	if (has_prefix && count &&
	    (count == n_words - 2 || (count < 10 && strcasestr(second, "0x"))))
		warn_at(reader, reader->place,
			"%ld is sent as a parameter. If it is the count from a C table, remove it, "
			"or use 'displayctl panel import FILE'",
			count);
	else if (has_prefix && decimal)
		warn_at(reader, reader->place,
			"%ld is read as hex, although it has no 0x. If it is decimal, as in C, "
			"write 0x%02lX",
			strtol(decimal, NULL, 10), strtol(decimal, NULL, 10));
}

static int add_command(struct reader *reader, enum step_key key, const char *value)
{
	size_t word = dialect_info(reader->panel->dialect)->word_size;
	size_t head = key == STEP_PACKET ? 2 * word : word;
	uint8_t bytes[PANEL_MAX_PARAMETERS + 4];
	int size = read_words(reader, value, bytes, head + PANEL_MAX_PARAMETERS);
	struct panel_step step = { true, .path = reader->place.path, .line = reader->place.line };

	if (size < 0)
		return 0;
	if ((size_t)size < head || (key == STEP_PACKET && (!bytes[0] || bytes[0] > 0x3f))) {
		fault(reader, "packet takes a DSI type from 01 to 3F, and then its bytes");
		return 0;
	}
	warn_of_pasted_c(reader, value);
	step.command = word == 2 ? bytes[head - 2] << 8 | bytes[head - 1] : bytes[head - 1];
	step.size = size - head;
	step.data = storage_keep(&reader->panel->blocks, bytes + head, step.size);
	if (key != STEP_COMMAND)
		step.packet_type =
			key == STEP_PACKET ? bytes[0] : panel_packet_type(true, step.size);
	return step.data ? sequence_append(reader->sequence, &step) : -ENOMEM;
}

static int add_delay(struct reader *reader, const char *value)
{
	static const struct key key = { .name = "delay", .max = PANEL_MAX_DELAY_MS };
	struct panel_step pause = { .path = reader->place.path, .line = reader->place.line };

	read_integer(reader, &key, value, &pause.delay_ms);
	return sequence_append_delay(reader->sequence, &pause);
}

static int inherit(struct reader *reader, const char *value)
{
	static const struct key key = { .name = "inherit" };
	bool wanted = false;
	int result = 0;

	read_bool(reader, &key, value, &wanted);
	if (wanted && !reader->inherited.count)
		fault(reader, "there are no steps to inherit here");
	for (size_t i = 0; wanted && result == 0 && i < reader->inherited.count; i++)
		result = sequence_append(reader->sequence, &reader->inherited.steps[i]);
	forget_inherited(reader);
	return result;
}

void sequence_read(struct reader *reader, const char *key, const char *value)
{
	int which = find_word(step_keys, key);

	if (which < 0) {
		fault(reader, "there is no step '%s'. Write 'command = HEX BYTES' or 'delay = MS'",
		      key);
		return;
	}
	int result = which == STEP_DELAY     ? add_delay(reader, value)
		     : which == STEP_INHERIT ? inherit(reader, value)
					     : add_command(reader, which, value);

	if (result == -E2BIG)
		fault(reader, "this is more than the limit of %d steps", PANEL_MAX_STEPS);
	else if (result < 0)
		fault_no_memory(reader);
	if (result < 0)
		reader->section = NULL;
}
