/* Reads a flat table of words whose high bits say what the low byte is, such as CMD | 0x11. */
#include "panels/dialect.h"
#include "panels/import/source/operations.h"

#define ROLE_WORDS (WORD_COMMAND | WORD_DATA | WORD_DELAY | WORD_END)
/* A delay with a flag this high may be longer than a byte. */
#define HIGH_FLAG 0x1000

/* For each item, the words of the names that it is written with. */
static uint32_t *item_words(struct source *source, const struct list *list)
{
	uint32_t *words = source_allocate(source, list->count, sizeof(*words));
	struct range range = list->table->body;
	size_t item = 0;

	range.at = range_find(source, range, "{ [ (");
	if (range.at == range.end)
		return words;
	range = token_inside(range.at);
	for (; range.at < range.end && item < list->count; item++) {
		struct token *comma = range_find(source, range, ",");

		for (const struct token *at = range.at; at < comma; at++) {
			words[item] |= at->macro ? at->macro->words & ROLE_WORDS : 0;
			words[item] |= at->kind == TOKEN_NAME ? at->symbol->words & ROLE_WORDS : 0;
			/* What follows a macro's name is the value, whose own name says nothing. */
			if (token_is(at + 1, "(") && at->kind == TOKEN_NAME)
				break;
		}
		range.at = comma + 1;
	}
	return words;
}

static int64_t flag_of(const struct value *item)
{
	return item->integer & ~0xff;
}

struct flags {
	const struct list *list;
	const uint32_t *words;
	/* Without the end mark. */
	size_t count;
	/* -1 until one is found. */
	int64_t command, data;
};

static bool is_delay(const struct flags *flags, size_t i)
{
	int64_t flag = flag_of(&flags->list->items[i]);

	return flags->words[i] & WORD_DELAY && flag && flag != flags->command &&
	       flag != flags->data;
}

/* Pairs of an index register and its value have high bits too, so the flags must be evident. */
static bool find_flags(struct flags *flags)
{
	bool wakes = false, shows = false, are_named = true, has_flag = false;

	for (size_t i = 0; i < flags->count; i++) {
		const struct value *item = &flags->list->items[i];
		int64_t flag = flag_of(item), byte = item->integer & 0xff;

		if (is_delay(flags, i))
			continue;
		if (flags->command < 0)
			flags->command = flag;
		if (flag == flags->command) {
			wakes |= byte == DCS_SLEEP_OUT;
			shows |= byte == DCS_DISPLAY_ON;
		} else if (flags->data < 0 || !flag) {
			flags->data = flag;
		}
		has_flag |= flag;
		are_named &= !flag ||
			     flags->words[i] & (flag == flags->command ? WORD_COMMAND : WORD_DATA);
	}
	return has_flag && flags->data >= 0 && (are_named || (flags->command && wakes && shows));
}

bool add_flagged_words(struct operations *out, const struct list *list, const struct loop *loop,
		       const struct token *place)
{
	bool has_wide_word = false;

	for (size_t i = 0; i < list->count; i++) {
		if (list->items[i].kind != VALUE_INTEGER || list->items[i].integer < 0)
			return false;
		has_wide_word |= flag_of(&list->items[i]);
	}
	if (!has_wide_word || !list->table)
		return false;
	struct flags flags = { list, item_words(out->source, list), list->count, -1, -1 };
	const struct value *last = &list->items[list->count - 1];

	flags.count -= flags.words[list->count - 1] & WORD_END || last->integer == 0xffff ||
		       loop_ends_at(loop, last);
	if (!find_flags(&flags))
		return false;
	for (size_t i = 0; i < flags.count; i++) {
		const struct value *item = &list->items[i];
		int64_t flag = flag_of(item);
		struct value byte = value_integer(item->integer & 0xff, item->token);

		if (is_delay(&flags, i)) {
			byte.integer = flag >= HIGH_FLAG ? item->integer % HIGH_FLAG : byte.integer;
			add_delay(out, byte, loop && loop->unit_ms ? loop->unit_ms : 1, place);
		} else if (flag == flags.command || flag == flags.data) {
			add_value(out, flag == flags.command ? OPERATION_COMMAND : OPERATION_DATA,
				  byte, place);
		} else {
			add_text(out, OPERATION_ERROR, item->token,
				 "the meaning of 0x%llX in this word is not known. If it marks a "
				 "delay, give it a name with DELAY in it",
				 (long long)flag);
		}
	}
	add_text(out, OPERATION_NOTE, place, "in these words, 0x%llX marks a %s.",
		 (long long)(flags.command ? flags.command : flags.data),
		 flags.command ? "command" : "parameter");
	out->is_evident = true;
	return true;
}
