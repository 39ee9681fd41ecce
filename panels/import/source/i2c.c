/* Reads I2C transfers that the source spells out: an address, control bytes and commands. */
#include "panels/import/source/i2c.h"

#define CONTROL_SINGLE 0x80
#define CONTROL_DATA 0x40

bool is_i2c_display_address(int64_t byte)
{
	return (byte >= 0x3c && byte <= 0x3f) || (byte >= 0x78 && byte <= 0x7e && !(byte & 1));
}

bool starts_i2c_commands(const struct list *bytes)
{
	const struct value *address = bytes->items, *control = address + 1;

	return bytes->count > 2 &&
	       (address->kind != VALUE_INTEGER || is_i2c_display_address(address->integer)) &&
	       control->kind == VALUE_INTEGER && !(control->integer & ~CONTROL_SINGLE);
}

static void leave_out(struct i2c_transfer *transfer, const struct token *place)
{
	add_text(transfer->out, OPERATION_NOTE, place,
		 "this I2C transfer is taken to be for another chip, and is left out.");
	transfer->state = I2C_LEFT_OUT;
}

static void refuse_transfer(struct i2c_transfer *transfer, struct value byte,
			    const struct token *place, const char *cause)
{
	add_text(transfer->out, OPERATION_ERROR, place, "%s", cause);
	/* Only code that has a command can be chosen, and so show its error. */
	add_value(transfer->out, OPERATION_COMMAND, byte, place);
	transfer->state = I2C_LEFT_OUT;
}

static void add_byte(struct i2c_transfer *transfer, struct value byte, const struct token *place)
{
	enum i2c_state state = transfer->state;
	bool is_known = byte.kind == VALUE_INTEGER;

	if (state == I2C_ADDRESS) {
		transfer->state = I2C_CONTROL;
		transfer->is_display = is_known && is_i2c_display_address(byte.integer);
		if (is_known && !transfer->is_display)
			leave_out(transfer, place);
	} else if (state == I2C_CONTROL) {
		if (is_known && !(byte.integer & ~(CONTROL_SINGLE | CONTROL_DATA))) {
			transfer->state = byte.integer & CONTROL_DATA ? I2C_PIXELS : I2C_COMMAND;
			transfer->is_single = byte.integer & CONTROL_SINGLE;
		} else if (byte.kind == VALUE_UNKNOWN &&
			   (transfer->is_display || value_is_undefined(&byte))) {
			refuse_transfer(transfer,
					transfer->is_display ? byte : value_unknown(place), place,
					explain_unknown_value(transfer->out->source, &byte));
		} else if (transfer->is_display) {
			refuse_transfer(transfer, byte, place,
					"this is no I2C control byte (00, 40, 80 or C0)");
		} else {
			leave_out(transfer, place);
		}
	} else if (state != I2C_LEFT_OUT) {
		bool *is_noted =
			state == I2C_COMMAND ? &transfer->has_command : &transfer->has_pixels;

		if (!*is_noted)
			add_text(transfer->out, OPERATION_NOTE, place, "%s",
				 state == I2C_COMMAND
					 ? "the I2C address and control bytes are left out. Set "
					   "'interface = i2c' in [bus], and displayd sends them."
					 : "pixel data in I2C transfers is left out.");
		*is_noted = true;
		if (state == I2C_COMMAND)
			add_value(transfer->out, OPERATION_COMMAND, byte, place);
		if (transfer->is_single)
			transfer->state = I2C_CONTROL;
	}
}

/* The call has one byte, or a list and perhaps its length. */
static void add_call(struct i2c_transfer *transfer, const struct event *call)
{
	const struct value *bytes = call->values;
	size_t count = 1, n_used = 1;

	if (bytes->kind == VALUE_LIST) {
		const struct list *list = bytes->list;

		bytes = list->items;
		count = list->count;
		if (call->count == 2 && call->values[1].kind == VALUE_INTEGER &&
		    (uint64_t)call->values[1].integer <= count) {
			count = call->values[1].integer;
			n_used = 2;
		}
		if (list->whole->table)
			APPEND(transfer->out->source, transfer->out->parts, list->whole->table);
	}
	if (call->count != n_used && transfer->state != I2C_LEFT_OUT &&
	    (transfer->state != I2C_PIXELS || transfer->is_single))
		refuse_transfer(transfer, count ? *bytes : *call->values, call->token,
				"it is not known which bytes this call adds to the I2C transfer");
	source_spend(transfer->out->source, count);
	for (size_t i = 0; i < count; i++)
		add_byte(transfer, bytes[i], call->token);
}

bool add_i2c_event(struct i2c_transfer *transfer, const struct event *event)
{
	if (event->kind == EVENT_I2C_WRITE) {
		transfer->state = I2C_ADDRESS;
		for (size_t i = 0; i < event->count; i++)
			add_byte(transfer, event->values[i], event->token);
		transfer->state = I2C_IDLE;
		if (event->definition)
			APPEND(transfer->out->source, transfer->out->parts, event->definition);
		return true;
	}
	if (event->kind == EVENT_I2C_START || event->kind == EVENT_I2C_STOP) {
		transfer->state = event->kind == EVENT_I2C_START ? I2C_ADDRESS : I2C_IDLE;
		if (event->kind == EVENT_I2C_START && event->count)
			add_byte(transfer, event->values[0], event->token);
		return true;
	}
	if (event->kind == EVENT_LOOP)
		return transfer->state == I2C_LEFT_OUT || transfer->state == I2C_PIXELS;
	if (event->kind != EVENT_CALL || transfer->state == I2C_IDLE || !event->count ||
	    event->words & WORD_COMMAND || !(event->words & (WORD_WRITE | WORD_DATA | WORD_8_BIT)))
		return false;
	add_call(transfer, event);
	return true;
}
