/* Reads I2C transfers that the source spells out: an address, control bytes and commands. */
#pragma once

#include "panels/import/source/operations.h"

/* What the next byte is. */
enum i2c_state {
	I2C_IDLE,
	I2C_ADDRESS,
	I2C_CONTROL,
	I2C_COMMAND,
	I2C_PIXELS,
	I2C_LEFT_OUT,
};

struct i2c_transfer {
	struct operations *out;
	enum i2c_state state;
	/* The address is known, and is one that displays have. */
	bool is_display;
	/* Another control byte follows the next byte. */
	bool is_single;
	bool has_command, has_pixels;
};

/* Whether @byte is a display's address, with or without the direction bit. */
bool is_i2c_display_address(int64_t byte);
/* Whether @bytes are an address that may be a display's, and a control byte for commands. */
bool starts_i2c_commands(const struct list *bytes);
/* False if @event is no part of a transfer, or is read as it would be outside one. */
bool add_i2c_event(struct i2c_transfer *transfer, const struct event *event);
