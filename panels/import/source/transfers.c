/* Reads library calls that make a whole transfer: I2C writes, and MediaTek's DSI packets. */
#include "panels/import/source/i2c.h"

#define NONE (-1)

/* Which argument holds what. A function without `control` has that byte first among its bytes. */
static const struct i2c_function {
	const char *names;
	int address, control, bytes, length;
} i2c_functions[] = {
	{ "writeto writevto", 0, NONE, 1, NONE },
	{ "writeto_mem write_byte_data write_i2c_block_data", 0, 1, 2, NONE },
	{ "i2c_smbus_write_byte_data wiringPiI2CWriteReg8", NONE, 1, 2, NONE },
	{ "i2c_write_blocking i2c_master_write_to_device HAL_I2C_Master_Transmit", 1, NONE, 2, 3 },
	{ "HAL_I2C_Mem_Write", 1, 2, 4, 5 },
	{ "mem_write", 1, 2, 0, NONE },
};

/* Python's i2c.write(), without and with an address. */
static const struct i2c_function i2c_methods[] = {
	{ "write", NONE, NONE, 0, NONE },
	{ "write", 0, NONE, 1, NONE },
};

static int last_argument(const struct i2c_function *function)
{
	return MAX(MAX(function->control, function->bytes), function->length);
}

/* Pushes a byte, the bytes of a list, or those of a list of lists. */
static void push_bytes(struct source *source, struct value bytes, int depth)
{
	source_spend(source, 1);
	if (bytes.kind != VALUE_LIST || !depth) {
		APPEND(source, source->stack, bytes);
		return;
	}
	for (size_t i = 0; i < bytes.list->count; i++)
		push_bytes(source, bytes.list->items[i], depth - 1);
}

/* Pushes the address, the control byte and the rest. False if it is not known which they are. */
static bool push_i2c_write(struct source *source, const struct token *name,
			   const struct i2c_function *function, const struct list *arguments)
{
	const struct value *items = arguments->items;
	int last = last_argument(function);

	for (size_t i = 0; i < arguments->count; i++) {
		const struct symbol *key = items[i].key;

		if (key &&
		    ((int)i <= last || !strcmp(key->text, "start") || !strcmp(key->text, "end")))
			return false;
	}
	if (function->control == NONE && items[function->bytes].kind != VALUE_LIST)
		return false;
	APPEND(source, source->stack,
	       function->address == NONE ? value_unknown(name) : items[function->address]);
	if (function->control != NONE)
		APPEND(source, source->stack, items[function->control]);
	size_t start = source->stack.count;

	push_bytes(source, items[function->bytes], 2);
	if (function->length == NONE)
		return true;
	const struct value *length = &items[function->length];

	if (length->kind == VALUE_INTEGER &&
	    (uint64_t)length->integer <= source->stack.count - start)
		source->stack.count = start + length->integer;
	else
		APPEND(source, source->stack, value_unknown(length->token));
	return true;
}

static void record_i2c_write(struct source *source, const struct token *name,
			     const struct i2c_function *function, const struct list *arguments)
{
	const struct value *bytes = &arguments->items[function->bytes];
	size_t start = source->stack.count;

	if (!source->first_i2c_write)
		source->first_i2c_write = name;
	if (!push_i2c_write(source, name, function, arguments)) {
		record_event(source, EVENT_UNREAD, name);
		return;
	}
	const struct list *all = value_from_stack(source, start, name).list;

	APPEND(source, source->events,
	       { EVENT_I2C_WRITE, starts_i2c_commands(all) ? WORD_COMMAND : 0, name,
		 bytes->kind == VALUE_LIST ? bytes->list->whole->table : NULL, all->items,
		 all->count });
}

/*
 * The first word has, from its low byte up: 0 or 2 for a short or a long packet, the packet's
 * type, and two bytes or the length. A long packet's bytes follow, low byte first.
 */
static bool push_dsi_packet(struct source *source, const struct list *words, int64_t n_words)
{
	if (n_words < 1 || (uint64_t)n_words > words->count)
		return false;
	source_spend(source, n_words);
	for (int64_t i = 0; i < n_words; i++) {
		if (words->items[i].kind != VALUE_INTEGER)
			return false;
	}
	uint32_t head = words->items[0].integer, first = 2, size;

	switch (head & 0xffff) {
	case 0x0500:
	case 0x1300:
		size = 1;
		break;
	case 0x1500:
	case 0x2300:
		size = 2;
		break;
	case 0x2902:
	case 0x3902:
		first = 4;
		size = head >> 16;
		break;
	default:
		return false;
	}
	if (!size || first + size > 4 * n_words)
		return false;
	for (uint32_t i = first; i < first + size; i++) {
		const struct value *word = &words->items[i / 4];

		APPEND(source, source->stack,
		       value_integer((uint8_t)(word->integer >> i % 4 * 8), word->token));
	}
	return true;
}

static void record_dsi_packet(struct source *source, const struct token *name,
			      const struct list *arguments)
{
	const struct value *words = arguments->items, *count = words + 1;
	size_t start = source->stack.count;

	if (words->kind != VALUE_LIST || count->kind != VALUE_INTEGER ||
	    !push_dsi_packet(source, words->list, count->integer)) {
		record_event(source, EVENT_UNREAD, name);
		return;
	}
	struct value packet = value_from_stack(source, start, name);

	APPEND(source, source->events,
	       { EVENT_CALL, WORD_COMMAND, name, NULL,
		 source_copy(source, &packet, 1, sizeof(packet)), 1 });
}

bool record_transfer(struct source *source, const struct token *name, const struct list *arguments)
{
	if (token_is(name, "dsi_set_cmdq") && arguments->count == 3) {
		record_dsi_packet(source, name, arguments);
		return true;
	}
	if (source->is_python && arguments->count && token_is(name, "write") &&
	    token_is(name - 1, ".") && name[-2].kind == TOKEN_NAME &&
	    strcasestr(name[-2].symbol->text, "i2c")) {
		record_i2c_write(source, name,
				 &i2c_methods[arguments->count > 1 && !arguments->items[1].key],
				 arguments);
		return true;
	}
	for (size_t i = 0; i < ARRAY_SIZE(i2c_functions); i++) {
		const struct i2c_function *function = &i2c_functions[i];

		if (token_is_any(name, function->names) &&
		    arguments->count > (size_t)last_argument(function)) {
			record_i2c_write(source, name, function, arguments);
			return true;
		}
	}
	return false;
}
