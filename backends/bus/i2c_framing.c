/* A message is a register and its values; for an SSD1306, a control byte and what it announces. */
#include <errno.h>
#include <string.h>

#include "backends/bus/transport.h"
#include "panels/dialect.h"

#define CONTROL_COMMANDS 0x00
#define CONTROL_DATA 0x40
#define DCS_WRITE_CONTINUE 0x3c
#define HEAD_SIZE 2

static bool has_control_bytes(const struct transport *transport)
{
	return dialect_info(transport->panel->dialect)->parameters_are_commands;
}

static size_t room_after_head(size_t limit, bool is_pixels)
{
	return limit - HEAD_SIZE;
}

static size_t write_head(const struct transport *transport, const struct piece *piece,
			 uint8_t *head)
{
	bool continues = piece->is_pixels && transport->panel->dialect == DIALECT_DCS;

	if (!has_control_bytes(transport))
		return transport_command_bytes(
			transport, continues ? DCS_WRITE_CONTINUE : piece->command, head);
	head[0] = piece->is_pixels ? CONTROL_DATA : CONTROL_COMMANDS;
	head[1] = piece->command & 0xff;
	return piece->has_command ? 2 : 1;
}

static int send_i2c(struct transport *transport, const struct piece *piece)
{
	uint8_t *message = transport->encoded;
	size_t size = write_head(transport, piece, message);

	/* Naming the register again would start its parameters over. */
	if (!piece->has_command && !piece->is_pixels && !has_control_bytes(transport))
		return -EMSGSIZE;
	if (piece->size)
		memcpy(message + size, piece->data, piece->size);
	return transport_transfer(transport,
				  (struct transfer){ false, 8, transport->chosen.pixel_hz, message,
						     size + piece->size });
}

/* An SSD1306 has only its status byte to read, and needs no asking. */
static int read_i2c(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	uint8_t head[HEAD_SIZE];
	size_t head_size = has_control_bytes(transport)
				   ? 0
				   : transport_command_bytes(transport, command, head);

	return transport_transfer(transport,
				  (struct transfer){ false, 8, transport->chosen.pixel_hz, head,
						     head_size, data, size });
}

const struct framing i2c_framing = { room_after_head, send_i2c, read_i2c, 9 };
