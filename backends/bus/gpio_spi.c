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
	struct wired_link *wired;
	int64_t half_cycle;
	int result;
};

static void set_line(struct shifter *shifter, int pin, bool active)
{
	if (shifter->result == 0 && shifter->wired->lines[pin])
		shifter->result = gpio_set(shifter->wired->lines[pin], active);
}

static void set_clock(struct shifter *shifter, bool is_idle)
{
	set_line(shifter, PIN_SCK,
		 is_idle == !!(shifter->wired->link.chosen.mode & LINK_MODE_IDLE_HIGH));
}

static void settle(const struct shifter *shifter)
{
	clock_wait_exactly(clock_now() + shifter->half_cycle);
}

static bool shift_bit(struct shifter *shifter, bool bit, bool is_reading)
{
	bool is_late = shifter->wired->link.chosen.mode & LINK_MODE_LATE_PHASE;
	int level = 0;

	set_clock(shifter, !is_late);
	set_line(shifter, PIN_MOSI, bit);
	settle(shifter);
	if (is_reading && shifter->result == 0)
		level = gpio_get(shifter->wired->lines[PIN_MISO]);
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

static int shift_all(struct link *link, struct transfer *transfer)
{
	struct shifter shifter = { wired_link_of(&link->bus), NS_PER_S / 2 / transfer->hz };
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
static int gpio_spi_transfer(struct link *link, struct transfer *transfer)
{
	static const int shared[] = { PIN_DC, PIN_SCK, PIN_MOSI };
	struct gpio **lines = wired_link_of(&link->bus)->lines;
	int result;

	for (size_t i = 0; i < ARRAY_SIZE(shared); i++)
		gpio_lock(lines[shared[i]]);
	result = shift_all(link, transfer);
	for (size_t i = 0; i < ARRAY_SIZE(shared); i++)
		gpio_unlock(lines[shared[i]]);
	return result;
}

static int gpio_spi_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	struct wired_link *wired = wired_link_of(bus);
	int result;

	link_stop(&wired->link);
	link_choose_spi(&wired->link, panel);
	if ((result = wired_check_dc(wired, error)) < 0 ||
	    (result = wired_open_lines(wired, error)) < 0)
		return result;
	return link_start(&wired->link, spi_framing(&wired->link, true), MESSAGE_SIZE, error);
}

int gpio_spi_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
			struct error *error)
{
	static const struct link_ops link_ops = { .transfer = gpio_spi_transfer };
	static const struct dbi_bus_ops ops = { WIRED_BUS_OPS, .connect = gpio_spi_connect };
	struct wired_link *wired = calloc(1, sizeof(*wired));
	int result;

	if (!wired)
		return error_no_memory(error);
	link_init(&wired->link, &link_ops, setup, USUAL_HZ);
	wired->link.bus.ops = &ops;
	result = wired_init(wired, setup->settings, NULL, error);
	if (result == 0 && (!wired->names[PIN_SCK] || !wired->names[PIN_MOSI]))
		result =
			error_set(error, -EINVAL, "SPI on GPIO lines needs sck-gpio and mosi-gpio");
	if (result < 0) {
		wired_destroy(&wired->link.bus);
		return result;
	}
	wired->link.has_miso = wired->names[PIN_MISO];
	*bus = &wired->link.bus;
	snprintf((*bus)->shared_name, sizeof((*bus)->shared_name), "gpio %s",
		 wired->names[PIN_SCK]);
	return 0;
}
