/* A transport on real hardware, with the GPIO lines beside its data wires. */
#pragma once

#include "backends/bus/transport.h"
#include "backends/hw/gpio.h"

/* The first ones are those of enum dbi_pin. */
enum {
	PIN_TE = N_DBI_PINS,
	PIN_DC,
	PIN_SCK,
	PIN_MOSI,
	PIN_MISO,
	PIN_CS,
	N_PINS,
};

struct gpio_lines {
	struct transport transport;
	/* NULL for a line that is not configured. */
	char *names[N_PINS];
	struct gpio *gpios[N_PINS];
	/* For a bus with a device node. */
	char *path;
	int fd;
};

static inline struct gpio_lines *gpio_lines_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct gpio_lines, transport.bus);
}

/* Reads the keys of the lines, and copies @path if given. Call gpio_lines_destroy() after a
 * failure. */
int gpio_lines_init(struct gpio_lines *lines, const struct settings *settings, const char *path,
		    struct error *error);
/* Stops the transport, and opens `path` anew. @if_missing is as for devnode_open(). */
int gpio_lines_open_device(struct gpio_lines *lines, const char *if_missing, struct error *error);
/* Opens those that are configured and not open yet. Only gpio_lines_disconnect() closes them. */
int gpio_lines_request(struct gpio_lines *lines, struct error *error);
/* Fails if the chosen interface needs a D/C line and none is configured. */
int gpio_lines_check_dc(const struct gpio_lines *lines, struct error *error);

/* For dbi_bus_ops. The transport must be the first member of what gpio_lines_destroy() frees. */
void gpio_lines_disconnect(struct dbi_bus *bus);
int gpio_lines_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active);
bool gpio_lines_is_pin_active(struct dbi_bus *bus, enum dbi_pin pin);
int gpio_lines_take_te(struct dbi_bus *bus, int64_t *times, size_t capacity);
void gpio_lines_destroy(struct dbi_bus *bus);

#define GPIO_LINES_BUS_OPS \
	.disconnect = gpio_lines_disconnect, .write = transport_write, .read = transport_read, \
	.set_pin = gpio_lines_set_pin, .is_pin_active = gpio_lines_is_pin_active, \
	.take_te = gpio_lines_take_te, .destroy = gpio_lines_destroy
