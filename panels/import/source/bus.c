/* Reads statements that drive the bus directly: the D/C pin, and memory-mapped registers. */
#include "panels/import/source/evaluate.h"

#define LEVEL_WORDS (WORD_LOW | WORD_HIGH)

/* The macro that @token comes from, or its own name; NULL if it is no name. */
static const struct symbol *written_name(const struct token *token)
{
	return token->macro ? token->macro : token->kind == TOKEN_NAME ? token->symbol : NULL;
}

/* The words of @token's name. CD_COMMAND and data_mode() name the D/C pin and its level. */
static uint32_t words_of(const struct token *token)
{
	const struct symbol *name = written_name(token);
	uint32_t words = name ? name->words : 0, role = words & (WORD_COMMAND | WORD_DATA);

	if (role && token_is(token + 1, "(") && token_is(token + 2, ")") &&
	    strcasestr(name->text, "mode"))
		words |= WORD_DC_PIN;
	if (role && words & WORD_DC_PIN && !(words & LEVEL_WORDS))
		words |= (role & WORD_COMMAND ? WORD_LOW : 0) | (role & WORD_DATA ? WORD_HIGH : 0);
	return words;
}

static struct value level_of(uint32_t words, const struct token *place)
{
	words &= LEVEL_WORDS;
	return words == WORD_LOW || words == WORD_HIGH ? value_integer(words == WORD_HIGH, place)
						       : value_unknown(place);
}

/* The level in `DC = 1`, `pin_write(DC, LOW)`, `DC_CLR()`, `dc.on()` or `PORT &= ~DC`. */
static struct value dc_level(struct source *source, struct range statement, struct token *pin)
{
	struct token *last = statement.end - 1, *op = range_find(source, statement, "|= &= ^=");
	uint32_t words = 0;

	if (words_of(pin) & LEVEL_WORDS)
		return level_of(words_of(pin), pin);
	if (op < statement.end)
		return token_is(op, "^=") ? value_unknown(pin)
					  : value_integer(token_is(op, "|="), pin);
	while (last > pin && token_is_any(last, "( )"))
		last--;
	if (words_of(last) & WORD_DC_PIN || token_is(last + 1, "(")) {
		for (const struct token *at = statement.at; at <= last; at++)
			words |= words_of(at);
		return level_of(words, pin);
	}
	if (!token_is_any(last - 1, "= , ( ."))
		return value_unknown(pin);
	struct value level = evaluate_constant(source, (struct range){ last, last + 1 });

	return level.kind == VALUE_INTEGER ? level : level_of(words_of(last), pin);
}

void record_dc_pin(struct source *source, struct range statement)
{
	source_spend(source, statement.end - statement.at);
	for (struct token *at = statement.at; at < statement.end; at++) {
		if (!(words_of(at) & WORD_DC_PIN))
			continue;
		struct value level = dc_level(source, statement, at);

		APPEND(source, source->events,
		       { EVENT_DC_PIN, 0, at, NULL, source_copy(source, &level, 1, sizeof(level)),
			 1 });
		return;
	}
}

bool read_bus_write(struct source *source, struct range statement)
{
	struct token *equals = range_find(source, statement, "=");
	const struct symbol *name = written_name(equals - 1);
	bool names_display = false;

	if (equals == statement.at || equals == statement.end || !name ||
	    !(name->words & WORD_CAPITALS || token_is(statement.at, "*")))
		return false;
	for (const struct token *at = statement.at; at < equals; at++) {
		const struct symbol *each = written_name(at);

		names_display |=
			each && (strcasestr(each->text, "lcd") || strcasestr(each->text, "tft") ||
				 strcasestr(each->text, "oled"));
	}
	uint32_t words = strstr(name->text, "RAM") ? WORD_DATA
						   : name->last_word & (WORD_COMMAND | WORD_DATA);

	if (!names_display || !words)
		return false;
	struct value value = evaluate(source, (struct range){ equals + 1, statement.end });

	if (value.kind == VALUE_INTEGER && value.integer > 0xffff)
		return false;
	APPEND(source, source->events,
	       { EVENT_CALL, words, token_named(source, equals, name), NULL,
		 source_copy(source, &value, 1, sizeof(value)), 1 });
	return true;
}
