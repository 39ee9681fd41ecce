/* Reads the SPI keys, splits writes into messages, and passes them to a bus's framing. */
#include "backends/bus/transport.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "backends/bus/buses.h"
#include "backends/bus/trace.h"
#include "common/clock.h"
#include "common/worker.h"
#include "panels/dialect.h"

/* The first two are the defaults of Linux's drm_mipi_dbi.c. */
#define USUAL_COMMAND_HZ 10000000
#define USUAL_READ_HZ 2000000
#define USUAL_CALL_TIME (20 * NS_PER_US)
#define USUAL_START_BYTE 0x70
#define MIN_HZ 10000
#define MAX_HZ 500000000
/* What selects the first byte of an ID: 0x10 is the dummy byte of a parallel read. */
#define FIRST_READ_INDEX 0x11

const struct setting_key spi_keys[] = {
	{ "interface", SETTING_WORD, .words = INTERFACE_WORDS(SPI_INTERFACES(INTERFACE_WORD)) },
	{ "spi-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-command-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-read-hz", SETTING_INTEGER, MIN_HZ, MAX_HZ },
	{ "spi-mode", SETTING_INTEGER, 0, 3 },
	{ "spi-9-bit", SETTING_WORD, .words = "auto|packed", .fallback = "auto" },
	{ "miso", SETTING_BOOL, .words = "auto|sda", .fallback = "auto" },
	{ "chip-select", SETTING_BOOL, .fallback = "yes" },
	{ 0 },
};

static bool lacks_chip_select(const struct settings *settings)
{
	return settings_has(settings, "chip-select") && !settings_bool(settings, "chip-select");
}

static enum dbi_miso read_miso(const struct settings *settings)
{
	/* Only a rising chip select ends a read (ST7735R datasheet, 9.4.2). */
	if (lacks_chip_select(settings))
		return DBI_MISO_NO;
	if (!settings_has(settings, "miso") || settings_is(settings, "miso", "auto"))
		return DBI_MISO_AUTO;
	if (settings_is(settings, "miso", "sda"))
		return DBI_MISO_SDA;
	return settings_bool(settings, "miso") ? DBI_MISO_YES : DBI_MISO_NO;
}

static int read_mode(const struct settings *settings)
{
	if (settings_has(settings, "spi-mode"))
		return settings_integer(settings, "spi-mode");
	return lacks_chip_select(settings) ? TRANSPORT_MODE_IDLE_HIGH | TRANSPORT_MODE_LATE_PHASE
					   : -1;
}

int transport_refuse_sda(const struct settings *settings, const char *fix, struct error *error)
{
	if (read_miso(settings) != DBI_MISO_SDA)
		return 0;
	error_format(error, "'miso = sda' works only through spidev. %s", fix);
	settings_blame(settings, "miso", error);
	return -EINVAL;
}

void transport_init(struct transport *transport, const struct transport_ops *ops,
		    const struct dbi_bus_setup *setup, uint32_t usual_hz)
{
	const struct settings *settings = setup->settings;

	transport->ops = ops;
	transport->trace = setup->trace;
	transport->usual_hz = usual_hz;
	transport->asked = (struct transport_choices){
		.interface = panel_interface_from_name(settings_text(settings, "interface")),
		.mode = read_mode(settings),
		.pixel_hz = settings_integer(settings, "spi-hz"),
		.command_hz = settings_integer(settings, "spi-command-hz"),
		.read_hz = settings_integer(settings, "spi-read-hz"),
	};
	transport->always_packs = settings_is(settings, "spi-9-bit", "packed");
	transport->miso = read_miso(settings);
	transport->bus.reads_sda = transport->miso == DBI_MISO_SDA;
}

static uint32_t choose_hz(uint32_t asked, int32_t panel_limit, uint32_t usual, uint32_t most)
{
	if (asked)
		return asked;
	return MIN(panel_limit > 0 ? (uint32_t)panel_limit : usual, most);
}

void transport_choose(struct transport *transport, const struct panel *panel)
{
	const struct transport_choices *asked = &transport->asked;
	const struct panel_bus *usual = &panel->bus;
	uint32_t hz =
		choose_hz(asked->pixel_hz, usual->max_hz, transport->usual_hz, transport->usual_hz);

	transport->panel = panel;
	transport->chosen = (struct transport_choices){
		.interface = asked->interface >= 0 ? asked->interface : (int)usual->interface,
		.mode = asked->mode >= 0 ? asked->mode : usual->spi_mode,
		.pixel_hz = hz,
		.command_hz = choose_hz(asked->command_hz, usual->command_hz, USUAL_COMMAND_HZ, hz),
		.read_hz = choose_hz(asked->read_hz, usual->read_hz, USUAL_READ_HZ, hz / 2),
	};
	if (transport->chosen.interface == PANEL_I2C)
		transport->chosen.command_hz = transport->chosen.read_hz = hz;
}

void transport_choose_spi(struct transport *transport, const struct panel *panel)
{
	transport_choose(transport, panel);
	if (transport->chosen.interface >= PANEL_I2C)
		transport->chosen.interface = PANEL_SPI_4_WIRE;
}

/* A piece holds whole blocks of packed 9-bit words and, where that fits, whole pixels. */
static size_t round_capacity(const struct transport *transport, size_t capacity)
{
	const struct wire_formats *formats =
		panel_formats(transport->panel, transport->chosen.interface);
	bool has_triples = transport->chosen.interface == PANEL_I2C ||
			   (formats->count && wire_format_info(formats->list[0])->bits % 12 == 0);
	size_t step = has_triples && capacity >= 24 ? 24 : 8;

	return capacity - capacity % step;
}

void transport_describe_wiring(struct transport *transport, bool can_read)
{
	struct dbi_bus_info *info = &transport->bus.info;
	bool is_spi = transport->chosen.interface < PANEL_I2C;

	info->is_spi = is_spi;
	info->can_read = can_read && transport->miso != DBI_MISO_NO;
	info->miso = !info->can_read ? DBI_MISO_NO : is_spi ? transport->miso : DBI_MISO_YES;
	info->clock_idles_high = is_spi && (transport->chosen.mode & TRANSPORT_MODE_IDLE_HIGH);
}

int transport_start(struct transport *transport, const struct framing *framing, size_t limit,
		    struct error *error)
{
	struct dbi_bus_info *info = &transport->bus.info;

	transport_stop(transport);
	transport->parameter_capacity = framing->capacity(limit, false) / 8 * 8;
	info->width = 1;
	info->is_widened = transport->chosen.interface == PANEL_SPI_16_BIT;
	info->clock_hz = transport->chosen.pixel_hz;
	info->clocks_per_byte = framing->clocks_per_byte;
	info->chunk_size = round_capacity(transport, framing->capacity(limit, true));
	info->call_time = USUAL_CALL_TIME;
	transport_describe_wiring(transport, framing->read);
	transport->gathered = malloc(info->chunk_size);
	transport->encoded = malloc(limit);
	if (!transport->gathered || !transport->encoded)
		return error_no_memory(error);
	transport->framing = framing;
	return 0;
}

void transport_stop(struct transport *transport)
{
	free(transport->gathered);
	free(transport->encoded);
	transport->gathered = transport->encoded = NULL;
	transport->framing = NULL;
}

size_t transport_command_bytes(const struct transport *transport, uint16_t command, uint8_t *bytes)
{
	size_t size = dialect_info(transport->panel->dialect)->word_size;

	bytes[0] = command >> 8;
	bytes[size - 1] = command & 0xff;
	return size;
}

bool transport_data_level(const struct transport *transport, const struct piece *piece)
{
	return piece->is_pixels ||
	       !dialect_info(transport->panel->dialect)->parameters_are_commands;
}

bool transport_reads_dummy_word(const struct transport *transport)
{
	return transport->panel->dialect != DIALECT_INDEX;
}

uint8_t transport_start_byte(const struct transport *transport)
{
	return transport->panel->bus.start_byte ? transport->panel->bus.start_byte
						: USUAL_START_BYTE;
}

uint16_t transport_nop(const struct transport *transport)
{
	return dialect_info(transport->panel->dialect)->nop;
}

int transport_transfer(struct transport *transport, struct transfer transfer)
{
	size_t word_size = transfer.bits_per_word > 8 ? sizeof(uint16_t) : 1;
	int result;

	/* A long frame on a slow bus must not hold up the daemon's exit. */
	if (worker_is_stopping() && transfer.size * 8 > transfer.hz / 100)
		return -EINTR;
	result = transport->ops->transfer(transport, &transfer);
	if (result < 0)
		return result;
	transport->bus.bytes_sent +=
		transfer.rx_size +
		DIV_ROUND_UP(transfer.size / word_size * transfer.bits_per_word, 8);
	transport->piece_start = MIN(transport->piece_start, transfer.start);
	transport->piece_end = transfer.end;
	return 0;
}

/* The panel is held in reset, so this is not traced. The next write reports any failure. */
void transport_rest_clock(struct transport *transport)
{
	if (transport->framing && transport->chosen.interface < PANEL_I2C &&
	    (transport->chosen.mode & TRANSPORT_MODE_IDLE_HIGH))
		transport->framing->send(transport, &(struct piece){ transport_nop(transport),
								     .has_command = true });
}

static int send_piece(struct transport *transport, const struct piece *piece)
{
	int result;

	transport->piece_start = TIME_NEVER;
	result = transport->framing->send(transport, piece);
	if (result == 0 && piece->has_command)
		trace_command(transport->trace, transport->piece_start, transport->piece_end,
			      piece->command, piece->data, piece->size);
	else if (result == 0)
		trace_data(transport->trace, transport->piece_start, transport->piece_end,
			   piece->data, piece->size);
	return result;
}

/* The @size bytes of @write from @offset on, as one run. */
static const uint8_t *gather(struct transport *transport, const struct dbi_write *write,
			     size_t offset, size_t size)
{
	size_t row = offset / write->row_size, skip = offset % write->row_size;

	if (write->stride == write->row_size || skip + size <= write->row_size)
		return write->data + row * write->stride + skip;
	for (size_t done = 0, length; done < size; done += length, row++, skip = 0) {
		length = MIN(write->row_size - skip, size - done);
		memcpy(transport->gathered + done, write->data + row * write->stride + skip,
		       length);
	}
	return transport->gathered;
}

static int send_write(struct transport *transport, const struct dbi_write *write)
{
	size_t total = write->row_size * write->n_rows, done = 0;
	size_t capacity =
		write->is_pixels ? transport->bus.info.chunk_size : transport->parameter_capacity;
	struct piece piece = { write->command, .has_command = true };
	int result = 0;

	if (write->is_pixels || !total) {
		result = write->omits_command ? 0 : send_piece(transport, &piece);
		piece = (struct piece){ write->command, .is_pixels = true };
	}
	for (; result == 0 && done < total; done += piece.size, piece.has_command = false) {
		piece.size = MIN(total - done, capacity);
		piece.data = gather(transport, write, done, piece.size);
		result = send_piece(transport, &piece);
	}
	return result;
}

static int64_t wait_until(struct transport *transport, int64_t time)
{
	/* The ioctl bus reads through this file, but has no operations. */
	if (transport->ops && transport->ops->wait_until)
		return transport->ops->wait_until(transport, time);
	if (time)
		clock_wait_exactly(time);
	return clock_now();
}

int transport_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	struct transport *transport = transport_of(bus);
	int result = transport->framing ? 0 : -ENODEV;

	for (size_t i = 0; result == 0 && i < n_writes; i++) {
		if (writes[i].may_be_late && writes[i].not_before)
			clock_sleep_until(writes[i].not_before);
		writes[i].started = wait_until(transport, writes[i].not_before);
		result = send_write(transport, &writes[i]);
		writes[i].ended = MAX(transport->piece_end, writes[i].started);
	}
	return result;
}

static int read_once(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	int result;

	transport->piece_start = TIME_NEVER;
	result = transport->framing->read(transport, command, data, size);
	if (result == 0)
		trace_read(transport->trace, transport->piece_start, transport->piece_end, command,
			   data, size);
	if (result == 0 && transport->panel->waits.after_read)
		wait_until(transport, transport->piece_end + transport->panel->waits.after_read);
	return result;
}

static int select_byte(struct transport *transport, uint8_t index)
{
	return send_piece(transport, &(struct piece){ transport->panel->bus.read_index_command,
						      true, false, &index, 1 });
}

static int read_by_index(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < size; i++) {
		result = select_byte(transport, FIRST_READ_INDEX + i);
		if (result == 0)
			result = read_once(transport, command, data + i, 1);
	}
	/* TFT_eSPI reads the status registers with this index, so later reads are known to work. */
	return result < 0 ? result : select_byte(transport, FIRST_READ_INDEX - 1);
}

int transport_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size)
{
	struct transport *transport = transport_of(bus);

	if (!transport->framing)
		return -ENODEV;
	if (bus->info.miso == DBI_MISO_NO)
		return -EOPNOTSUPP;
	if (size == 0 || size > TRANSPORT_MAX_READ)
		return -EINVAL;
	if (transport->panel->bus.read_index_command &&
	    command == transport->panel->serial_id.command &&
	    transport->chosen.interface < PANEL_I2C && size <= PANEL_MAX_ID_BYTES)
		return read_by_index(transport, command, data, size);
	return read_once(transport, command, data, size);
}
