/* The ways in which commands and data are told apart on SPI. */
#include <errno.h>
#include <string.h>

#include "backends/bus/transport.h"
#include "panels/dialect.h"

#define START_BYTE_DATA 0x02
#define START_BYTE_READ 0x01
#define MAX_DUMMY_BYTES 8
#define NINTH_BIT 0x100
/* Eight 9-bit words fill nine bytes. */
#define BLOCK_WORDS 8
#define BLOCK_BYTES 9

static int send_bytes(struct transport *transport, bool dc, uint32_t hz, const void *bytes,
		      size_t size)
{
	return size ? transport_transfer(transport, (struct transfer){ dc, 8, hz, bytes, size })
		    : 0;
}

/* Sends @transfer and keeps chip select active for the answer, which follows some dummy bits. */
static int read_after(struct transport *transport, struct transfer transfer, uint16_t command,
		      uint8_t *data, size_t size)
{
	int dummy_bits = dialect_dummy_bits(transport->panel, command, size), result;
	uint8_t answer[TRANSPORT_MAX_READ + MAX_DUMMY_BYTES + 1] = { 0 };
	const uint8_t *first = answer + dummy_bits / 8;

	if (dummy_bits > 8 * MAX_DUMMY_BYTES)
		return -EINVAL;
	transfer.hz = transport->chosen.read_hz;
	transfer.rx = answer;
	transfer.is_half_duplex = transport->bus.reads_sda;
	transfer.rx_size = size + DIV_ROUND_UP(dummy_bits, 8);
	result = transport_transfer(transport, transfer);
	for (size_t i = 0; result == 0 && i < size; i++)
		data[i] = (first[i] << 8 | first[i + 1]) >> (8 - dummy_bits % 8) & 0xff;
	return result;
}

/* 4-wire: a D/C line. */

static size_t whole_message(size_t limit, bool is_pixels)
{
	return limit;
}

static int send_4_wire(struct transport *transport, const struct piece *piece)
{
	uint8_t command[2];
	size_t size = piece->has_command
			      ? transport_command_bytes(transport, piece->command, command)
			      : 0;
	int result = send_bytes(transport, false, transport->chosen.command_hz, command, size);

	return result < 0 ? result
			  : send_bytes(transport, transport_data_level(transport, piece),
				       transport_speed(transport, piece), piece->data, piece->size);
}

static int read_4_wire(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	uint8_t bytes[2];
	struct transfer transfer = { .bits_per_word = 8, .tx = bytes };

	transfer.size = transport_command_bytes(transport, command, bytes);
	return read_after(transport, transfer, command, data, size);
}

/* 3-wire: D/C is each word's first bit. */

static size_t room_for_words(size_t limit, bool is_pixels)
{
	return limit / sizeof(uint16_t) - (is_pixels ? 0 : 2);
}

static size_t command_words(const struct transport *transport, uint16_t command, uint16_t *words)
{
	uint8_t bytes[2];
	size_t count = transport_command_bytes(transport, command, bytes);

	for (size_t i = 0; i < count; i++)
		words[i] = bytes[i];
	return count;
}

static int send_3_wire(struct transport *transport, const struct piece *piece)
{
	uint16_t *words = transport->encoded,
		 level = transport_data_level(transport, piece) ? NINTH_BIT : 0;
	size_t count = piece->has_command ? command_words(transport, piece->command, words) : 0;

	for (size_t i = 0; i < piece->size; i++)
		words[count++] = level | piece->data[i];
	return transport_transfer(transport,
				  (struct transfer){ false, 9, transport_speed(transport, piece),
						     words, count * sizeof(*words) });
}

static int read_3_wire(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	uint16_t words[2];
	struct transfer transfer = { .bits_per_word = 9, .tx = words };

	transfer.size = command_words(transport, command, words) * sizeof(*words);
	return read_after(transport, transfer, command, data, size);
}

/*
 * The same on a controller with only 8-bit words. Blocks are padded with no-operation
 * commands, which would end a command's data: so they go before it, and after its last byte.
 */

static size_t room_in_blocks(size_t limit, bool is_pixels)
{
	return (limit / BLOCK_BYTES - !is_pixels) * BLOCK_WORDS;
}

static uint8_t *pack_block(uint8_t *out, const uint16_t words[BLOCK_WORDS])
{
	out[0] = 0;
	for (int i = 0; i < BLOCK_WORDS; i++) {
		out[i] |= words[i] >> (i + 1);
		out[i + 1] = words[i] << (7 - i) & 0xff;
	}
	return out + BLOCK_BYTES;
}

static int send_packed(struct transport *transport, const struct piece *piece)
{
	uint16_t nop = transport_nop(transport);
	uint16_t words[BLOCK_WORDS], level = transport_data_level(transport, piece) ? NINTH_BIT : 0;
	uint8_t *start = transport->encoded, *out = start;

	if (piece->has_command) {
		for (size_t i = 0; i < BLOCK_WORDS; i++)
			words[i] = nop;
		command_words(transport, piece->command,
			      words + BLOCK_WORDS -
				      dialect_info(transport->panel->dialect)->word_size);
		out = pack_block(out, words);
	}
	for (size_t done = 0; done < piece->size; done += BLOCK_WORDS) {
		for (size_t i = 0; i < BLOCK_WORDS; i++)
			words[i] = done + i < piece->size ? level | piece->data[done + i] : nop;
		out = pack_block(out, words);
	}
	return send_bytes(transport, false, transport_speed(transport, piece), start, out - start);
}

/* Shift registers in front of a 16-bit bus: all but pixels and 16-bit registers is widened. */

static size_t room_when_widened(size_t limit, bool is_pixels)
{
	return is_pixels ? limit : limit / 2;
}

static int send_16_bit(struct transport *transport, const struct piece *piece)
{
	uint8_t command[] = { piece->command >> 8, piece->command & 0xff },
		*wide = transport->encoded;
	int result = send_bytes(transport, false, transport->chosen.command_hz, command,
				piece->has_command ? sizeof(command) : 0);

	if (result < 0)
		return result;
	if (piece->is_pixels || dialect_info(transport->panel->dialect)->word_size == 2)
		return send_bytes(transport, true, transport_speed(transport, piece), piece->data,
				  piece->size);
	for (size_t i = 0; i < piece->size; i++) {
		wide[2 * i] = 0;
		wide[2 * i + 1] = piece->data[i];
	}
	return send_bytes(transport, transport_data_level(transport, piece),
			  transport->chosen.command_hz, wide, 2 * piece->size);
}

/* Each transfer begins with a byte that says what follows. */

static size_t room_after_start(size_t limit, bool is_pixels)
{
	return limit - 1;
}

static int send_started(struct transport *transport, const struct piece *piece)
{
	uint8_t *bytes = transport->encoded;
	int result = 0;

	bytes[0] = transport_start_byte(transport);
	if (piece->has_command)
		result = send_bytes(
			transport, false, transport->chosen.command_hz, bytes,
			1 + transport_command_bytes(transport, piece->command, bytes + 1));
	if (result < 0 || !piece->size)
		return result;
	bytes[0] = transport_start_byte(transport) |
		   (transport_data_level(transport, piece) ? START_BYTE_DATA : 0);
	memcpy(bytes + 1, piece->data, piece->size);
	return send_bytes(transport, false, transport_speed(transport, piece), bytes,
			  1 + piece->size);
}

static int read_started(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	uint8_t start = transport_start_byte(transport) | START_BYTE_DATA | START_BYTE_READ;
	struct transfer transfer = { .bits_per_word = 8, .tx = &start, .size = 1 };
	int result = send_started(transport, &(struct piece){ command, .has_command = true });

	return result < 0 ? result : read_after(transport, transfer, command, data, size);
}

const struct framing *spi_framing(const struct transport *transport, bool has_nine_bits)
{
	static const struct framing packed = { room_in_blocks, send_packed, NULL, 9 };
	static const struct framing framings[] = {
		[PANEL_SPI_4_WIRE] = { whole_message, send_4_wire, read_4_wire, 8 },
		[PANEL_SPI_3_WIRE] = { room_for_words, send_3_wire, read_3_wire, 9 },
		[PANEL_SPI_16_BIT] = { room_when_widened, send_16_bit, NULL, 8 },
		[PANEL_SPI_START_BYTE] = { room_after_start, send_started, read_started, 8 },
	};

	if (transport->chosen.interface == PANEL_SPI_3_WIRE &&
	    (transport->always_packs || !has_nine_bits))
		return &packed;
	return &framings[transport->chosen.interface];
}
