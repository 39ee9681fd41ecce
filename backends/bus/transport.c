#include "backends/bus/transport.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "backends/bus/buses.h"
#include "backends/bus/trace.h"
#include "common/clock.h"
#include "common/worker.h"
#include "panels/dialect.h"

/* As Linux has them. */
#define USUAL_COMMAND_HZ 10000000
#define USUAL_READ_HZ 2000000
#define USUAL_CALL_TIME (20 * NS_PER_US)
#define USUAL_START_BYTE 0x70
#define MIN_HZ 10000
#define MAX_HZ 500000000
/* What selects the first byte of an ID: 0x10 is the dummy byte of a parallel read. */
#define FIRST_READ_INDEX 0x11

const struct setting_key spi_keys[] = {
	{ "interface", SETTING_WORD, .words = LINK_SPI_WORDS },
	{ "spi-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-command-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-read-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-mode", SETTING_INTEGER, 0, 3 },
	{ "spi-9-bit", SETTING_WORD, .words = "auto|packed", .fallback = "auto" },
	{ "miso", SETTING_BOOL },
	{ 0 },
};

void link_init(struct link *link, const struct link_ops *ops, const struct dbi_bus_setup *setup,
	       uint32_t usual_hz)
{
	const struct settings *settings = setup->settings;

	link->ops = ops;
	link->trace = setup->trace;
	link->usual_hz = usual_hz;
	link->asked = (struct link_choices){
		.interface = settings_word(settings, "interface"),
		.mode = settings_has(settings, "spi-mode") ? settings_integer(settings, "spi-mode")
							   : -1,
		.pixel_hz = settings_integer(settings, "spi-hz"),
		.command_hz = settings_integer(settings, "spi-command-hz"),
		.read_hz = settings_integer(settings, "spi-read-hz"),
	};
	link->always_packs = settings_is(settings, "spi-9-bit", "packed");
	link->has_miso = !settings_has(settings, "miso") || settings_bool(settings, "miso");
}

static uint32_t choose_hz(uint32_t asked, int32_t panel_limit, uint32_t usual, uint32_t most)
{
	if (asked)
		return asked;
	return MIN(panel_limit > 0 ? (uint32_t)panel_limit : usual, most);
}

void link_choose(struct link *link, const struct panel *panel)
{
	const struct link_choices *asked = &link->asked;
	const struct panel_bus *usual = &panel->bus;
	uint32_t hz = choose_hz(asked->pixel_hz, usual->max_hz, link->usual_hz, link->usual_hz);

	link->panel = panel;
	link->chosen = (struct link_choices){
		.interface = asked->interface >= 0 ? asked->interface : (int)usual->interface,
		.mode = asked->mode >= 0 ? asked->mode : usual->spi_mode,
		.pixel_hz = hz,
		.command_hz = choose_hz(asked->command_hz, usual->command_hz, USUAL_COMMAND_HZ, hz),
		.read_hz = choose_hz(asked->read_hz, usual->read_hz, USUAL_READ_HZ, hz / 2),
	};
	if (link->chosen.interface == PANEL_I2C)
		link->chosen.command_hz = link->chosen.read_hz = hz;
}

void link_choose_spi(struct link *link, const struct panel *panel)
{
	link_choose(link, panel);
	if (link->chosen.interface >= PANEL_I2C)
		link->chosen.interface = PANEL_SPI_4_WIRE;
}

/* A piece holds whole blocks of packed 9-bit words and, where that fits, whole pixels. */
static size_t round_capacity(const struct link *link, size_t capacity)
{
	const struct wire_formats *formats = panel_formats(link->panel, link->chosen.interface);
	bool has_triples = link->chosen.interface == PANEL_I2C ||
			   (formats->count && wire_format_info(formats->list[0])->bits % 12 == 0);
	size_t step = has_triples && capacity >= 24 ? 24 : 8;

	return capacity - capacity % step;
}

int link_start(struct link *link, const struct framing *framing, size_t limit, struct error *error)
{
	struct dbi_bus_info *info = &link->bus.info;

	link_stop(link);
	link->parameter_capacity = framing->capacity(limit, false) / 8 * 8;
	info->width = 1;
	info->is_widened = link->chosen.interface == PANEL_SPI_16_BIT;
	info->clock_hz = link->chosen.pixel_hz;
	info->clocks_per_byte = framing->clocks_per_byte;
	info->chunk_size = round_capacity(link, framing->capacity(limit, true));
	info->call_time = USUAL_CALL_TIME;
	info->can_read = framing->read && link->has_miso;
	link->gathered = malloc(info->chunk_size);
	link->encoded = malloc(limit);
	if (!link->gathered || !link->encoded)
		return error_no_memory(error);
	link->framing = framing;
	return 0;
}

void link_stop(struct link *link)
{
	free(link->gathered);
	free(link->encoded);
	link->gathered = link->encoded = NULL;
	link->framing = NULL;
}

size_t link_command_bytes(const struct link *link, uint16_t command, uint8_t *bytes)
{
	size_t size = dialect_info(link->panel->dialect)->word_size;

	bytes[0] = command >> 8;
	bytes[size - 1] = command & 0xff;
	return size;
}

bool link_data_level(const struct link *link, const struct piece *piece)
{
	return piece->is_pixels || !dialect_info(link->panel->dialect)->parameters_are_commands;
}

bool link_reads_dummy_word(const struct link *link)
{
	return link->panel->dialect != DIALECT_INDEX;
}

uint8_t link_start_byte(const struct link *link)
{
	return link->panel->bus.start_byte ? link->panel->bus.start_byte : USUAL_START_BYTE;
}

uint16_t link_nop(const struct link *link)
{
	/* To an SSD1306, a zero would set the column. */
	return link->panel->dialect == DIALECT_SSD1306 ? dialect_write_command(link->panel) : 0;
}

int link_transfer(struct link *link, struct transfer transfer)
{
	size_t word_size = transfer.bits_per_word > 8 ? sizeof(uint16_t) : 1;
	int result;

	/* A long frame on a slow bus must not hold up the daemon's exit. */
	if (worker_is_stopping() && transfer.size * 8 > transfer.hz / 100)
		return -EINTR;
	result = link->ops->transfer(link, &transfer);
	if (result < 0)
		return result;
	link->bus.bytes_sent += transfer.rx_size +
				DIV_ROUND_UP(transfer.size / word_size * transfer.bits_per_word, 8);
	link->piece_start = MIN(link->piece_start, transfer.start);
	link->piece_end = transfer.end;
	return 0;
}

/* The panel does not hear it, so it is not traced. A bus that fails will fail again. */
void link_rest_clock(struct link *link)
{
	if (link->framing && link->chosen.interface < PANEL_I2C &&
	    (link->chosen.mode & LINK_MODE_IDLE_HIGH))
		link->framing->send(link, &(struct piece){ link_nop(link), .has_command = true });
}

static int send_piece(struct link *link, const struct piece *piece)
{
	int result;

	link->piece_start = TIME_NEVER;
	result = link->framing->send(link, piece);
	if (result == 0 && piece->has_command)
		trace_command(link->trace, link->piece_start, link->piece_end, piece->command,
			      piece->data, piece->size);
	else if (result == 0)
		trace_data(link->trace, link->piece_start, link->piece_end, piece->data,
			   piece->size);
	return result;
}

/* The @size bytes of @write from @offset on, as one run. */
static const uint8_t *gather(struct link *link, const struct dbi_write *write, size_t offset,
			     size_t size)
{
	size_t row = offset / write->row_size, skip = offset % write->row_size;

	if (write->stride == write->row_size || skip + size <= write->row_size)
		return write->data + row * write->stride + skip;
	for (size_t done = 0, length; done < size; done += length, row++, skip = 0) {
		length = MIN(write->row_size - skip, size - done);
		memcpy(link->gathered + done, write->data + row * write->stride + skip, length);
	}
	return link->gathered;
}

static int send_write(struct link *link, const struct dbi_write *write)
{
	size_t total = write->row_size * write->n_rows, done = 0;
	size_t capacity = write->is_pixels ? link->bus.info.chunk_size : link->parameter_capacity;
	struct piece piece = { write->command, .has_command = true };
	int result = 0;

	if (write->is_pixels || !total) {
		result = send_piece(link, &piece);
		piece = (struct piece){ write->command, .is_pixels = true };
	}
	for (; result == 0 && done < total; done += piece.size, piece.has_command = false) {
		piece.size = MIN(total - done, capacity);
		piece.data = gather(link, write, done, piece.size);
		result = send_piece(link, &piece);
	}
	return result;
}

static int64_t wait_until(struct link *link, int64_t time)
{
	if (link->ops->wait_until)
		return link->ops->wait_until(link, time);
	if (time)
		clock_wait_exactly(time);
	return clock_now();
}

int link_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	struct link *link = link_of(bus);
	int result = link->framing ? 0 : -ENODEV;

	for (size_t i = 0; result == 0 && i < n_writes; i++) {
		writes[i].started = wait_until(link, writes[i].not_before);
		result = send_write(link, &writes[i]);
		writes[i].ended = MAX(link->piece_end, writes[i].started);
	}
	return result;
}

static int read_once(struct link *link, uint16_t command, uint8_t *data, size_t size)
{
	int result;

	link->piece_start = TIME_NEVER;
	result = link->framing->read(link, command, data, size);
	if (result == 0)
		trace_read(link->trace, link->piece_start, link->piece_end, command, data, size);
	return result;
}

static int read_by_index(struct link *link, uint16_t command, uint8_t *data, size_t size)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < size; i++) {
		uint8_t index = FIRST_READ_INDEX + i;

		result = send_piece(link, &(struct piece){ link->panel->bus.read_index_command,
							   true, false, &index, 1 });
		if (result == 0)
			result = read_once(link, command, data + i, 1);
	}
	return result;
}

int link_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size)
{
	struct link *link = link_of(bus);

	if (!link->framing)
		return -ENODEV;
	if (!bus->info.can_read)
		return -EOPNOTSUPP;
	if (size == 0 || size > LINK_MAX_READ)
		return -EINVAL;
	if (link->panel->bus.read_index_command && command == link->panel->id.command &&
	    link->chosen.interface < PANEL_I2C && size <= PANEL_MAX_ID_BYTES)
		return read_by_index(link, command, data, size);
	return read_once(link, command, data, size);
}
