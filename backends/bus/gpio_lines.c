/* Opens and drives the reset, supply, D/C and TE lines of a bus on real hardware. */
#include "backends/bus/gpio_lines.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backends/bus/buses.h"
#include "backends/bus/trace.h"
#include "backends/hw/devnode.h"
#include "common/clock.h"

const struct setting_key pin_keys[] = {
	{ "reset-gpio", SETTING_TEXT },
	{ "supply-gpio", SETTING_TEXT },
	{ "enable-gpio", SETTING_TEXT },
	{ "te-gpio", SETTING_TEXT },
	{ 0 },
};

static const struct gpio_request requests[N_PINS] = {
	[DBI_PIN_RESET] = { "reset-gpio", .mode = GPIO_OUTPUT_INACTIVE, .active_low = true },
	[DBI_PIN_SUPPLY] = { "supply-gpio", .mode = GPIO_OUTPUT_INACTIVE },
	[DBI_PIN_ENABLE] = { "enable-gpio", .mode = GPIO_OUTPUT_INACTIVE },
	[PIN_TE] = { "te-gpio", .mode = GPIO_EDGES },
	[PIN_DC] = { "dc-gpio", .mode = GPIO_OUTPUT_INACTIVE },
	[PIN_SCK] = { "sck-gpio", .mode = GPIO_OUTPUT_INACTIVE },
	[PIN_MOSI] = { "mosi-gpio", .mode = GPIO_OUTPUT_INACTIVE },
	[PIN_MISO] = { "miso-gpio", .mode = GPIO_INPUT },
	[PIN_CS] = { "cs-gpio", .mode = GPIO_OUTPUT_INACTIVE, .active_low = true },
};

int gpio_lines_init(struct gpio_lines *lines, const struct settings *settings, const char *path,
		    struct error *error)
{
	lines->fd = -1;
	if (path && !(lines->path = strdup(path)))
		return error_no_memory(error);
	for (size_t pin = 0; pin < N_PINS; pin++) {
		const char *name = settings_text(settings, requests[pin].key);

		if (gpio_check_setting(settings, requests[pin].key, error) < 0)
			return -EINVAL;
		if (name && !(lines->names[pin] = strdup(name)))
			return error_no_memory(error);
	}
	return 0;
}

int gpio_lines_check_dc(const struct gpio_lines *lines, struct error *error)
{
	int interface = lines->transport.chosen.interface;

	if (lines->names[PIN_DC] ||
	    (interface != PANEL_SPI_4_WIRE && interface != PANEL_SPI_16_BIT))
		return 0;
	return error_set(
		error, -EINVAL,
		"this interface needs a D/C line (on modules: DC, RS or A0). Set dc-gpio, "
		"as in 'dc-gpio = GPIO25', or 'interface = 3-wire' if there is no such pin");
}

static void close_device(struct gpio_lines *lines)
{
	transport_stop(&lines->transport);
	if (lines->fd >= 0)
		close(lines->fd);
	lines->fd = -1;
}

int gpio_lines_open_device(struct gpio_lines *lines, const char *if_missing, struct error *error)
{
	close_device(lines);
	lines->fd = devnode_open(lines->path, if_missing, error);
	return MIN(lines->fd, 0);
}

int gpio_lines_request(struct gpio_lines *lines, struct error *error)
{
	struct dbi_bus *bus = &lines->transport.bus;

	for (size_t pin = 0; pin < N_PINS; pin++) {
		struct gpio_request request = requests[pin];
		int result;

		request.line = lines->names[pin];
		if (!request.line || lines->gpios[pin])
			continue;
		result = gpio_open(&request, &lines->gpios[pin], error);
		if (result < 0)
			return result;
	}
	for (size_t pin = 0; pin < N_DBI_PINS; pin++) {
		bus->info.has_pin[pin] = lines->gpios[pin];
		snprintf(bus->pin_names[pin], sizeof(bus->pin_names[pin]), "%s",
			 lines->gpios[pin] ? gpio_name(lines->gpios[pin]) : "");
	}
	bus->info.has_te = lines->gpios[PIN_TE];
	return 0;
}

void gpio_lines_disconnect(struct dbi_bus *bus)
{
	struct gpio_lines *lines = gpio_lines_of(bus);

	close_device(lines);
	for (size_t pin = 0; pin < N_PINS; pin++) {
		gpio_close(lines->gpios[pin]);
		lines->gpios[pin] = NULL;
	}
}

int gpio_lines_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active)
{
	struct gpio_lines *lines = gpio_lines_of(bus);
	int result;

	if (!lines->gpios[pin])
		return 0;
	if (pin == DBI_PIN_RESET && !active)
		transport_rest_clock(&lines->transport);
	result = gpio_set(lines->gpios[pin], active);
	if (result == 0 && pin == DBI_PIN_RESET)
		trace_reset(lines->transport.trace, clock_now(), !active);
	return result;
}

bool gpio_lines_is_pin_active(struct dbi_bus *bus, enum dbi_pin pin)
{
	return gpio_get(gpio_lines_of(bus)->gpios[pin]) > 0;
}

int gpio_lines_take_te(struct dbi_bus *bus, int64_t *times, size_t capacity)
{
	struct gpio_lines *lines = gpio_lines_of(bus);
	struct gpio *line = lines->gpios[PIN_TE];
	int count = line ? gpio_take_edges(line, times, capacity) : 0;

	for (int i = 0; i < count; i++)
		trace_te(lines->transport.trace, times[i]);
	return count;
}

void gpio_lines_destroy(struct dbi_bus *bus)
{
	struct gpio_lines *lines = gpio_lines_of(bus);

	gpio_lines_disconnect(bus);
	for (size_t pin = 0; pin < N_PINS; pin++)
		free(lines->names[pin]);
	free(lines->path);
	free(lines);
}
