/* Reads statements that drive the bus directly: pins, I2C transfers, and memory-mapped registers.
 */
#include <ctype.h>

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

static bool has_any(const char *text, const char *const *parts)
{
	while (*parts && !strcasestr(text, *parts))
		parts++;
	return *parts;
}

/* Whether this is like `digitalWrite(9, 0)`, `p.value(1)`, `PORTB |= 2` or `P1_0 = 1`. */
static bool sets_unnamed_pin(struct range statement)
{
	static const char *const pins[] = { "pin", "gpio", "digital", "port", NULL };
	static const char *const others[] = { "mode", "dir",   "read", "init", "setup", "config",
					      "rst",  "light", "led",  "_bl",  NULL };
	bool is_pin = false;

	for (const struct token *at = statement.at; at < statement.end; at++) {
		const struct symbol *name = written_name(at);

		if (name && has_any(name->text, others))
			return false;
	}
	for (const struct token *at = statement.at; at < statement.end; at++) {
		if (token_is_any(at, "( = |= &= ^="))
			return is_pin;
		if (at->kind != TOKEN_NAME)
			continue;
		const char *text = at->symbol->text;

		is_pin |= has_any(text, pins) ||
			  (text[0] == 'P' && at->symbol->words & WORD_CAPITALS &&
			   isdigit((unsigned char)text[at->symbol->length - 1])) ||
			  (token_is(at - 1, ".") && token_is_any(at, "value on off high low"));
	}
	return false;
}

static void record_unnamed_pin(struct source *source, struct range statement)
{
	const struct token *last = statement.end - 1;
	uint32_t pin = 0, setting = 0;

	while (last > statement.at && token_is(last, ")"))
		last--;
	for (const struct token *at = statement.at; at < statement.end; at++) {
		uint32_t part = at->kind == TOKEN_INTEGER ? (uint32_t)at->integer + 1
							  : (uint32_t)(uintptr_t)at->symbol;
		bool is_level =
			at == last && token_is_any(at - 1, "= , (") &&
			(at->kind == TOKEN_INTEGER ? at->integer <= 1 : words_of(at) & LEVEL_WORDS);

		setting = setting * 1000003 + part;
		if (at->kind != TOKEN_PUNCTUATOR && !is_level && !token_is(at + 1, "(") &&
		    !token_is(at - 1, "->"))
			pin = pin * 1000003 + part;
	}
	struct value values[] = { value_integer(pin, last), value_integer(setting, last) };

	APPEND(source, source->events,
	       { EVENT_PIN, 0, statement.at, NULL, source_copy(source, values, 2, sizeof(*values)),
		 2 });
}

bool record_i2c_call(struct source *source, const struct token *name, const struct list *arguments)
{
	static const char *const buses[] = { "i2c", "iic", "twi", NULL };
	const char *text = name->symbol->text;
	bool is_bus = has_any(text, buses) && !(name->symbol->words & WORD_WRITE);
	bool starts = token_is(name, "beginTransmission") ||
		      (is_bus && strcasestr(text, "start") &&
		       (!arguments->count ||
			(arguments->count == 1 && arguments->items->kind == VALUE_INTEGER)));

	if (!starts && !token_is(name, "endTransmission") &&
	    !(is_bus && name->symbol->words & WORD_END))
		return false;
	APPEND(source, source->events,
	       { starts ? EVENT_I2C_START : EVENT_I2C_STOP, 0, name, NULL, arguments->items,
		 arguments->count });
	return true;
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
	if (sets_unnamed_pin(statement))
		record_unnamed_pin(source, statement);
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
