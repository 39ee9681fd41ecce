/* A link on real hardware, with the GPIO lines beside its data wires. */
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

struct wired_link {
	struct link link;
	/* NULL for a line that is not configured. */
	char *names[N_PINS];
	struct gpio *lines[N_PINS];
	/* For a bus with a device node. */
	char *path;
	int fd;
};

static inline struct wired_link *wired_link_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct wired_link, link.bus);
}

/* Reads the keys of the lines, and copies @path if given. Call wired_destroy() after a failure. */
int wired_init(struct wired_link *wired, const struct settings *settings, const char *path,
	       struct error *error);
/* Stops the link, and opens `path` anew. @if_missing is as for devnode_open(). */
int wired_open_device(struct wired_link *wired, const char *if_missing, struct error *error);
/* Opens those that are configured and not open yet. Only wired_disconnect() closes them. */
int wired_open_lines(struct wired_link *wired, struct error *error);
/* Fails if the chosen interface needs a D/C line and none is configured. */
int wired_check_dc(const struct wired_link *wired, struct error *error);

/* For dbi_bus_ops. The link must be the first member of what wired_destroy() frees. */
void wired_disconnect(struct dbi_bus *bus);
int wired_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active);
bool wired_is_pin_active(struct dbi_bus *bus, enum dbi_pin pin);
int wired_take_te(struct dbi_bus *bus, int64_t *times, size_t capacity);
void wired_destroy(struct dbi_bus *bus);

#define WIRED_BUS_OPS \
	.disconnect = wired_disconnect, .write = link_write, .read = link_read, \
	.set_pin = wired_set_pin, .is_pin_active = wired_is_pin_active, .take_te = wired_take_te, \
	.destroy = wired_destroy
