/* The requests that control an output and its panel. */
#include <stdlib.h>
#include <string.h>

#include "client/lib/output.h"
#include "client/lib/session.h"

#define GAMMA_SIZE (3 * 256)

struct control_copy {
	struct display_control control;
	char name[PROTOCOL_MAX_NAME + 1];
	int32_t values[];
};

static int call_output(struct display *display, uint32_t id, Displayd__Request request,
		       uint32_t *output_field)
{
	struct outgoing outgoing = { request, .output_field = output_field,
				     .output = output_find(display, id) };

	return outgoing.output ? session_call(display, &outgoing) : output_failure(display);
}

/* Sends `message` as the request's `member`, for `output` of `display`. */
#define CALL(CASE, member) \
	(message.has_output = true, \
	 call_output(display, output, REQUEST(CASE, member, &message), &message.output))

int display_output_set_power(struct display *display, uint32_t output, enum display_power power)
{
	Displayd__SetPower message = DISPLAYD__SET_POWER__INIT;

	WIRE_SET(message, power, (Displayd__Power)power);
	return CALL(SET_POWER, set_power);
}

int display_output_set_backlight(struct display *display, uint32_t output, uint32_t level,
				 int fade_ms)
{
	Displayd__SetBacklight message = DISPLAYD__SET_BACKLIGHT__INIT;

	WIRE_SET(message, level, level);
	if (fade_ms >= 0)
		WIRE_SET(message, fade_ms, fade_ms);
	return CALL(SET_BACKLIGHT, set_backlight);
}

int display_output_set_rotation(struct display *display, uint32_t output, uint32_t degrees)
{
	Displayd__ConfigureOutput message = DISPLAYD__CONFIGURE_OUTPUT__INIT;

	WIRE_SET(message, rotation, degrees);
	return CALL(CONFIGURE_OUTPUT, configure_output);
}

int display_output_set_pan(struct display *display, uint32_t output, int32_t x, int32_t y)
{
	Displayd__ConfigureOutput message = DISPLAYD__CONFIGURE_OUTPUT__INIT;
	Displayd__Point pan = wire_point(x, y);

	message.pan = &pan;
	return CALL(CONFIGURE_OUTPUT, configure_output);
}

int display_output_set_background(struct display *display, uint32_t output, uint32_t color)
{
	Displayd__ConfigureOutput message = DISPLAYD__CONFIGURE_OUTPUT__INIT;

	WIRE_SET(message, background, color);
	return CALL(CONFIGURE_OUTPUT, configure_output);
}

int display_output_set_gamma(struct display *display, uint32_t output, const uint8_t *tables)
{
	Displayd__ConfigureOutput message = DISPLAYD__CONFIGURE_OUTPUT__INIT;
	ProtobufCBinaryData gamma = { tables ? GAMMA_SIZE : 0,
				      (uint8_t *)(tables ? (const void *)tables : "") };

	WIRE_SET(message, gamma, gamma);
	return CALL(CONFIGURE_OUTPUT, configure_output);
}

int display_output_set_dither(struct display *display, uint32_t output, bool dither)
{
	Displayd__ConfigureOutput message = DISPLAYD__CONFIGURE_OUTPUT__INIT;

	WIRE_SET(message, dither, dither);
	return CALL(CONFIGURE_OUTPUT, configure_output);
}

int display_output_set_partial_mode(struct display *display, uint32_t output, uint32_t first_row,
				    uint32_t row_count)
{
	Displayd__SetPartialMode message = DISPLAYD__SET_PARTIAL_MODE__INIT;

	WIRE_SET(message, first_row, first_row);
	WIRE_SET(message, row_count, row_count);
	return CALL(SET_PARTIAL_MODE, set_partial_mode);
}

int display_output_reinit(struct display *display, uint32_t output)
{
	Displayd__Reinit message = DISPLAYD__REINIT__INIT;

	return CALL(REINIT, reinit);
}

static int copy_control(struct display *display, const Displayd__Control *message,
			const struct display_control **control)
{
	size_t size = message->n_values * sizeof(int32_t);
	struct control_copy *copy = calloc(1, sizeof(*copy) + size);

	if (!copy)
		return out_of_memory(display);
	strncpy(copy->name, text_or_empty(message->name), PROTOCOL_MAX_NAME);
	copy->control =
		(struct display_control){ copy->name, message->count, message->min, message->max };
	if (size && message->n_values == message->count)
		copy->control.values = memcpy(copy->values, message->values, size);
	free(display->control_copy);
	display->control_copy = copy;
	*control = &copy->control;
	return 0;
}

int display_output_get_control(struct display *display, uint32_t output, size_t index,
			       const struct display_control **control)
{
	Displayd__ListControls message = DISPLAYD__LIST_CONTROLS__INIT;
	int result = CALL(LIST_CONTROLS, list_controls);
	const Displayd__Reply *reply = display->connection.reply;

	*control = NULL;
	if (result < 0)
		return result;
	if (reply->result_case != DISPLAYD__REPLY__RESULT_CONTROLS ||
	    index >= reply->controls->n_controls)
		return failure(display, -ENOENT, "the panel has no control number %zu", index);
	return copy_control(display, reply->controls->controls[index], control);
}

int display_output_set_control(struct display *display, uint32_t output, const char *name,
			       const int32_t *values, size_t n_values)
{
	Displayd__SetControl message = DISPLAYD__SET_CONTROL__INIT;

	message.name = (char *)name;
	message.values = (int32_t *)values;
	message.n_values = n_values;
	return CALL(SET_CONTROL, set_control);
}

int display_output_read_register(struct display *display, uint32_t output, uint32_t index,
				 void *data, size_t size)
{
	Displayd__ReadRegister message = DISPLAYD__READ_REGISTER__INIT;
	const Displayd__Reply *reply;
	int result;

	WIRE_SET(message, index, index);
	WIRE_SET(message, size, (uint32_t)MIN(size, UINT32_MAX));
	result = CALL(READ_REGISTER, read_register);
	reply = display->connection.reply;
	if (result < 0 || reply->result_case != DISPLAYD__REPLY__RESULT_REGISTER_VALUE)
		return result;
	size = MIN(size, reply->register_value->data.len);
	if (size)
		memcpy(data, reply->register_value->data.data, size);
	return (int)size;
}

int display_output_write_register(struct display *display, uint32_t output, uint32_t index,
				  const void *data, size_t size)
{
	Displayd__WriteRegister message = DISPLAYD__WRITE_REGISTER__INIT;

	WIRE_SET(message, index, index);
	message.has_data = size > 0;
	message.data = (ProtobufCBinaryData){ size, (uint8_t *)data };
	return CALL(WRITE_REGISTER, write_register);
}
