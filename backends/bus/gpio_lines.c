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

int wired_init(struct wired_link *wired, const struct settings *settings, const char *path,
	       struct error *error)
{
	wired->fd = -1;
	if (path && !(wired->path = strdup(path)))
		return error_no_memory(error);
	for (size_t pin = 0; pin < N_PINS; pin++) {
		const char *name = settings_text(settings, requests[pin].key);

		if (gpio_check_setting(settings, requests[pin].key, error) < 0)
			return -EINVAL;
		if (name && !(wired->names[pin] = strdup(name)))
			return error_no_memory(error);
	}
	return 0;
}

int wired_check_dc(const struct wired_link *wired, struct error *error)
{
	int interface = wired->link.chosen.interface;

	if (wired->names[PIN_DC] ||
	    (interface != PANEL_SPI_4_WIRE && interface != PANEL_SPI_16_BIT))
		return 0;
	return error_set(
		error, -EINVAL,
		"this interface needs a D/C line (on modules: DC, RS or A0). Set dc-gpio, "
		"as in 'dc-gpio = GPIO25', or 'interface = 3-wire' if there is no such pin");
}

static void close_device(struct wired_link *wired)
{
	link_stop(&wired->link);
	if (wired->fd >= 0)
		close(wired->fd);
	wired->fd = -1;
}

int wired_open_device(struct wired_link *wired, const char *if_missing, struct error *error)
{
	close_device(wired);
	wired->fd = devnode_open(wired->path, if_missing, error);
	return MIN(wired->fd, 0);
}

int wired_open_lines(struct wired_link *wired, struct error *error)
{
	struct dbi_bus *bus = &wired->link.bus;

	for (size_t pin = 0; pin < N_PINS; pin++) {
		struct gpio_request request = requests[pin];
		int result;

		request.line = wired->names[pin];
		if (!request.line || wired->lines[pin])
			continue;
		result = gpio_open(&request, &wired->lines[pin], error);
		if (result < 0)
			return result;
	}
	for (size_t pin = 0; pin < N_DBI_PINS; pin++) {
		bus->info.has_pin[pin] = wired->lines[pin];
		snprintf(bus->pin_names[pin], sizeof(bus->pin_names[pin]), "%s",
			 wired->lines[pin] ? gpio_name(wired->lines[pin]) : "");
	}
	bus->info.has_te = wired->lines[PIN_TE];
	return 0;
}

void wired_disconnect(struct dbi_bus *bus)
{
	struct wired_link *wired = wired_link_of(bus);

	close_device(wired);
	for (size_t pin = 0; pin < N_PINS; pin++) {
		gpio_close(wired->lines[pin]);
		wired->lines[pin] = NULL;
	}
}

int wired_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active)
{
	struct wired_link *wired = wired_link_of(bus);
	int result;

	if (!wired->lines[pin])
		return 0;
	if (pin == DBI_PIN_RESET && !active)
		link_rest_clock(&wired->link);
	result = gpio_set(wired->lines[pin], active);
	if (result == 0 && pin == DBI_PIN_RESET)
		trace_reset(wired->link.trace, clock_now(), !active);
	return result;
}

bool wired_is_pin_active(struct dbi_bus *bus, enum dbi_pin pin)
{
	return gpio_get(wired_link_of(bus)->lines[pin]) > 0;
}

int wired_take_te(struct dbi_bus *bus, int64_t *times, size_t capacity)
{
	struct wired_link *wired = wired_link_of(bus);
	struct gpio *line = wired->lines[PIN_TE];
	int count = line ? gpio_take_edges(line, times, capacity) : 0;

	for (int i = 0; i < count; i++)
		trace_te(wired->link.trace, times[i]);
	return count;
}

void wired_destroy(struct dbi_bus *bus)
{
	struct wired_link *wired = wired_link_of(bus);

	wired_disconnect(bus);
	for (size_t pin = 0; pin < N_PINS; pin++)
		free(wired->names[pin]);
	free(wired->path);
	free(wired);
}
