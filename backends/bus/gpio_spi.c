/* SPI bit-banged on GPIO lines. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "backends/bus/buses.h"
#include "backends/bus/gpio_lines.h"
#include "common/clock.h"

/* About what three system calls a bit allow. */
#define USUAL_HZ 200000
#define MESSAGE_SIZE 512

const struct setting_key gpio_spi_keys[] = {
	{ "sck-gpio", SETTING_TEXT }, { "mosi-gpio", SETTING_TEXT }, { "miso-gpio", SETTING_TEXT },
	{ "cs-gpio", SETTING_TEXT },  { "dc-gpio", SETTING_TEXT },   { 0 },
};

/* A transfer under way. After a failure, the rest does nothing. */
struct shifter {
	struct gpio_lines *lines;
	int64_t half_cycle;
	int result;
};

static void set_line(struct shifter *shifter, int pin, bool active)
{
	if (shifter->result == 0 && shifter->lines->gpios[pin])
		shifter->result = gpio_set(shifter->lines->gpios[pin], active);
}

static void set_clock(struct shifter *shifter, bool is_idle)
{
	set_line(shifter, PIN_SCK,
		 is_idle == !!(shifter->lines->transport.chosen.mode & TRANSPORT_MODE_IDLE_HIGH));
}

static void settle(const struct shifter *shifter)
{
	clock_wait_exactly(clock_now() + shifter->half_cycle);
}

static bool shift_bit(struct shifter *shifter, bool bit, bool is_reading)
{
	bool is_late = shifter->lines->transport.chosen.mode & TRANSPORT_MODE_LATE_PHASE;
	int level = 0;

	set_clock(shifter, !is_late);
	set_line(shifter, PIN_MOSI, bit);
	settle(shifter);
	if (is_reading && shifter->result == 0)
		level = gpio_get(shifter->lines->gpios[PIN_MISO]);
	if (level < 0)
		shifter->result = level;
	set_clock(shifter, is_late);
	settle(shifter);
	return level > 0;
}

static unsigned int shift_word(struct shifter *shifter, unsigned int word, int bits,
			       bool is_reading)
{
	unsigned int answer = 0;

	while (bits-- > 0 && shifter->result == 0)
		answer = answer << 1 | shift_bit(shifter, word >> bits & 1, is_reading);
	return answer;
}

static int shift_all(struct transport *transport, struct transfer *transfer)
{
	struct shifter shifter = { gpio_lines_of(&transport->bus), NS_PER_S / 2 / transfer->hz };
	bool is_wide = transfer->bits_per_word > 8;
	int result;

	set_clock(&shifter, true);
	set_line(&shifter, PIN_DC, transfer->dc);
	set_line(&shifter, PIN_CS, true);
	transfer->start = clock_now();
	for (size_t i = 0; i < transfer->size >> is_wide; i++)
		shift_word(&shifter,
			   is_wide ? ((const uint16_t *)transfer->tx)[i]
				   : ((const uint8_t *)transfer->tx)[i],
			   transfer->bits_per_word, false);
	for (size_t i = 0; i < transfer->rx_size; i++)
		transfer->rx[i] = shift_word(&shifter, 0, 8, true);
	set_clock(&shifter, true);
	transfer->end = clock_now();
	result = shifter.result;
	shifter.result = 0;
	set_line(&shifter, PIN_CS, false);
	return result < 0 ? result : shifter.result;
}

/* Panels with chip selects of their own may share the other lines. */
static int gpio_spi_transfer(struct transport *transport, struct transfer *transfer)
{
	static const int shared[] = { PIN_DC, PIN_SCK, PIN_MOSI };
	struct gpio **lines = gpio_lines_of(&transport->bus)->gpios;
	int result;

	if (transfer->is_half_duplex)
		return -EOPNOTSUPP;
	for (size_t i = 0; i < ARRAY_SIZE(shared); i++)
		gpio_lock(lines[shared[i]]);
	result = shift_all(transport, transfer);
	for (size_t i = 0; i < ARRAY_SIZE(shared); i++)
		gpio_unlock(lines[shared[i]]);
	return result;
}

static int gpio_spi_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	struct gpio_lines *lines = gpio_lines_of(bus);
	int result;

	transport_stop(&lines->transport);
	transport_choose_spi(&lines->transport, panel);
	if ((result = gpio_lines_check_dc(lines, error)) < 0 ||
	    (result = gpio_lines_request(lines, error)) < 0)
		return result;
	return transport_start(&lines->transport, spi_framing(&lines->transport, true),
			       MESSAGE_SIZE, error);
}

int gpio_spi_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
			struct error *error)
{
	static const struct transport_ops transport_ops = { .transfer = gpio_spi_transfer };
	static const struct dbi_bus_ops ops = { GPIO_LINES_BUS_OPS, .connect = gpio_spi_connect };
	struct gpio_lines *lines = calloc(1, sizeof(*lines));
	int result;

	if (!lines)
		return error_no_memory(error);
	transport_init(&lines->transport, &transport_ops, setup, USUAL_HZ);
	lines->transport.bus.ops = &ops;
	result = gpio_lines_init(lines, setup->settings, NULL, error);
	if (result == 0 && (!lines->names[PIN_SCK] || !lines->names[PIN_MOSI]))
		result =
			error_set(error, -EINVAL, "SPI on GPIO lines needs sck-gpio and mosi-gpio");
	if (result == 0)
		result = transport_refuse_sda(
			setup->settings, "Wire MISO and set miso-gpio, or remove 'miso'.", error);
	if (result < 0) {
		gpio_lines_destroy(&lines->transport.bus);
		return result;
	}
	if (!lines->names[PIN_MISO])
		lines->transport.miso = DBI_MISO_NO;
	*bus = &lines->transport.bus;
	snprintf((*bus)->shared_name, sizeof((*bus)->shared_name), "gpio %s",
		 lines->names[PIN_SCK]);
	return 0;
}
