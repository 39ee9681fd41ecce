/* A bus behind the displayd_dbi driver, which frames the bytes and keeps the times itself. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "backends/bus/buses.h"
#include "backends/bus/ioctl/setup.h"
#include "backends/bus/trace.h"
#include "backends/hw/devnode.h"
#include "common/clock.h"
#include "panels/dialect.h"

#define MAX_WAIT (DBI_IOC_MAX_WAIT_US * NS_PER_US)
/* The driver makes one strobe of these. */
#define DUMMY_WORD_BITS 8

_Static_assert(DBI_PIN_RESET == DBI_IOC_PIN_RESET && DBI_PIN_SUPPLY == DBI_IOC_PIN_SUPPLY &&
		       DBI_PIN_ENABLE == DBI_IOC_PIN_ENABLE,
	       "pins are passed on by number");
_Static_assert(TRANSPORT_MAX_READ <= DBI_IOC_MAX_READ_BYTES, "a read takes one call");

struct ioctl_bus {
	struct transport transport;
	struct parallel_choices parallel;
	char *path;
	int fd;
	struct dbi_ioc_config config;
	struct dbi_ioc_write batch[DBI_IOC_MAX_WRITES];
};

static struct ioctl_bus *ioctl_bus_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct ioctl_bus, transport.bus);
}

static int call(struct ioctl_bus *bus, unsigned long request, void *argument)
{
	if (bus->fd < 0)
		return -ENODEV;
	return ioctl(bus->fd, request, argument) < 0 ? -errno : 0;
}

/* Takes as many of @writes as one call can, and returns how many. */
static size_t fill_batch(struct ioctl_bus *bus, const struct dbi_write *writes, size_t n_writes)
{
	int64_t horizon = clock_now() + MAX_WAIT;
	size_t count = 0;

	for (; count < MIN(n_writes, DBI_IOC_MAX_WRITES); count++) {
		const struct dbi_write *write = &writes[count];

		if (write->not_before > horizon)
			break;
		bus->batch[count] = (struct dbi_ioc_write){
			.data = (uintptr_t)write->data,
			.not_before = MAX(write->not_before, 0),
			.row_size = write->row_size,
			.rows = write->n_rows,
			.stride = write->stride,
			.command = write->command,
			.flags = write->is_pixels ? DBI_IOC_PIXELS : 0,
		};
	}
	return count;
}

static int send_batch(struct ioctl_bus *bus, struct dbi_write *writes, size_t count)
{
	struct dbi_ioc_batch batch = { .writes = (uintptr_t)bus->batch, .count = count };
	int result = call(bus, DBI_IOC_WRITE, &batch);

	for (size_t i = 0; result == 0 && i < count; i++) {
		writes[i].started = bus->batch[i].started;
		writes[i].ended = bus->batch[i].ended;
		bus->transport.bus.bytes_sent += ioctl_wire_bytes(&bus->config, &writes[i]);
	}
	return result;
}

static int ioctl_write(struct dbi_bus *base, struct dbi_write *writes, size_t n_writes)
{
	struct ioctl_bus *bus = ioctl_bus_of(base);
	int result = 0;

	for (size_t done = 0, count; result == 0 && done < n_writes; done += count) {
		count = fill_batch(bus, writes + done, n_writes - done);
		if (count)
			result = send_batch(bus, writes + done, count);
		else
			clock_sleep_until(writes[done].not_before - MAX_WAIT / 2);
		for (size_t i = 0; result == 0 && i < count; i++)
			trace_write(bus->transport.trace, &writes[done + i]);
	}
	return result;
}

/* transport_read() handles the read protocols, and calls these two. */

static int send_piece(struct transport *transport, const struct piece *piece)
{
	struct ioctl_bus *bus = ioctl_bus_of(&transport->bus);
	struct dbi_write write = { piece->command, false, piece->data, piece->size, 1 };
	int result = send_batch(bus, &write, fill_batch(bus, &write, 1));

	transport->piece_start = write.started;
	transport->piece_end = write.ended;
	return result;
}

static int read_register(struct transport *transport, uint16_t command, uint8_t *data, size_t size)
{
	struct ioctl_bus *bus = ioctl_bus_of(&transport->bus);
	struct dbi_ioc_read request = { command, size };
	int result;

	if (transport->bus.reads_sda)
		return -EOPNOTSUPP;
	if (bus->config.lines == 1)
		request.dummy_bits = dialect_dummy_bits(transport->panel, command, size);
	else if (transport_reads_dummy_word(transport))
		request.dummy_bits = DUMMY_WORD_BITS;
	transport->piece_start = clock_now();
	result = call(bus, DBI_IOC_READ, &request);
	transport->piece_end = clock_now();
	if (result < 0)
		return result;
	memcpy(data, request.data, size);
	transport->bus.bytes_sent +=
		ioctl_wire_bytes(&bus->config, &(struct dbi_write){ command }) +
		DIV_ROUND_UP(request.dummy_bits, 8) + size;
	return 0;
}

static int ioctl_set_pin(struct dbi_bus *base, enum dbi_pin pin, bool active)
{
	struct ioctl_bus *bus = ioctl_bus_of(base);
	struct dbi_ioc_pin request = { pin, active };
	int result;

	if (!base->info.has_pin[pin])
		return 0;
	if (pin == DBI_PIN_RESET && !active)
		transport_rest_clock(&bus->transport);
	result = call(bus, DBI_IOC_SET_PIN, &request);
	if (result == 0 && pin == DBI_PIN_RESET)
		trace_reset(bus->transport.trace, clock_now(), !active);
	return result;
}

static bool ioctl_is_pin_active(struct dbi_bus *base, enum dbi_pin pin)
{
	struct dbi_ioc_info info = { 0 };

	return call(ioctl_bus_of(base), DBI_IOC_QUERY, &info) == 0 && (info.active_pins >> pin & 1);
}

static int ioctl_take_te(struct dbi_bus *base, int64_t *times, size_t capacity)
{
	struct ioctl_bus *bus = ioctl_bus_of(base);
	struct dbi_ioc_te edges[DBI_IOC_TE_QUEUE];
	ssize_t size = read(bus->fd, edges, sizeof(edges));
	size_t n_edges, n_taken;

	if (size < 0)
		return errno == EAGAIN ? 0 : -errno;
	n_edges = (size_t)size / sizeof(edges[0]);
	n_taken = MIN(n_edges, capacity);
	for (size_t i = 0; i < n_taken; i++) {
		times[i] = edges[n_edges - n_taken + i].time;
		trace_te(bus->transport.trace, times[i]);
	}
	return (int)n_taken;
}

static int open_device(struct ioctl_bus *bus, struct dbi_ioc_info *info, struct error *error)
{
	bus->fd = devnode_open(
		bus->path,
		"Load the displayd_dbi module and a device-tree overlay for the panel, "
		"and look in dmesg for why it did not bind; or set 'device' to one of "
		"/dev/dbi*",
		error);
	if (bus->fd == -EBUSY)
		return error_set(error, -EBUSY,
				 "%s is in use. Stop the program that 'fuser %s' shows, or give "
				 "each output a device of its own",
				 bus->path, bus->path);
	if (bus->fd < 0)
		return bus->fd;
	if (call(bus, DBI_IOC_QUERY, info) < 0 || info->version < 1)
		return error_set(error, -ENOTTY,
				 "%s is not a device of the displayd_dbi driver. Set 'device' to "
				 "one of /dev/dbi*, or choose the backend that suits it",
				 bus->path);
	return 0;
}

static int configure(struct ioctl_bus *bus, const struct panel *panel, struct dbi_ioc_info *info,
		     struct error *error)
{
	int result = ioctl_make_config(&bus->transport, &bus->parallel, panel, info, &bus->config,
				       error);

	if (result < 0) {
		error_prefix(error, "%s: ", bus->path);
		return result;
	}
	result = call(bus, DBI_IOC_CONFIGURE, &bus->config);
	if (result == 0)
		result = call(bus, DBI_IOC_QUERY, info);
	if (result == 0)
		return 0;
	return error_set(error, result,
			 "%s cannot be set up for this panel: %s. Check 'interface' and "
			 "'spi-mode', and look in dmesg",
			 bus->path, strerror(-result));
}

static void ioctl_disconnect(struct dbi_bus *base)
{
	struct ioctl_bus *bus = ioctl_bus_of(base);

	if (bus->fd >= 0)
		close(bus->fd);
	bus->fd = -1;
	bus->transport.framing = NULL;
}

static int ioctl_connect(struct dbi_bus *base, const struct panel *panel, struct error *error)
{
	static const struct framing framing = { .send = send_piece, .read = read_register };
	struct ioctl_bus *bus = ioctl_bus_of(base);
	struct dbi_ioc_info info = { 0 };
	int result;

	ioctl_disconnect(base);
	result = open_device(bus, &info, error);
	if (result == 0)
		result = configure(bus, panel, &info, error);
	if (result < 0) {
		ioctl_disconnect(base);
		return result;
	}
	ioctl_describe(&bus->transport, &bus->config, &info);
	bus->transport.framing = &framing;
	return 0;
}

static void ioctl_destroy(struct dbi_bus *base)
{
	struct ioctl_bus *bus = ioctl_bus_of(base);

	ioctl_disconnect(base);
	free(bus->path);
	free(bus);
}

/* By the device's parent, such as spi0. Devices that are still missing all count as one bus. */
static void set_shared_name(struct dbi_bus *bus, const char *device)
{
	char link[64], parent[PATH_MAX] = "/";
	struct stat node;

	if (stat(device, &node) == 0) {
		snprintf(link, sizeof(link), "/sys/dev/char/%u:%u/device/..", major(node.st_rdev),
			 minor(node.st_rdev));
		if (!realpath(link, parent))
			snprintf(parent, sizeof(parent), "/");
	}
	snprintf(bus->shared_name, sizeof(bus->shared_name), "dbi%.80s", strrchr(parent, '/'));
}

int ioctl_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **base, struct error *error)
{
	static const struct dbi_bus_ops ops = {
		.connect = ioctl_connect,
		.disconnect = ioctl_disconnect,
		.write = ioctl_write,
		.read = transport_read,
		.set_pin = ioctl_set_pin,
		.is_pin_active = ioctl_is_pin_active,
		.take_te = ioctl_take_te,
		.destroy = ioctl_destroy,
	};
	struct ioctl_bus *bus;

	if (settings_is(setup->settings, "spi-9-bit", "packed")) {
		error_format(
			error,
			"the driver packs 9-bit words by itself where it must. Remove spi-9-bit");
		settings_blame(setup->settings, "spi-9-bit", error);
		return -EINVAL;
	}
	if (transport_refuse_sda(setup->settings,
				 "With this backend, add spi-3wire to the panel's node in the "
				 "device tree, and remove 'miso'.",
				 error) < 0)
		return -EINVAL;
	bus = calloc(1, sizeof(*bus));
	if (!bus || !(bus->path = strdup(settings_text(setup->settings, "device")))) {
		free(bus);
		return error_no_memory(error);
	}
	bus->fd = -1;
	transport_init(&bus->transport, NULL, setup, TRANSPORT_USUAL_SPI_HZ);
	ioctl_read_settings(setup->settings, &bus->parallel);
	*base = &bus->transport.bus;
	(*base)->ops = &ops;
	set_shared_name(*base, bus->path);
	snprintf((*base)->device_name, sizeof((*base)->device_name), "%s", bus->path);
	return 0;
}
