/* I2C through the kernel's i2c-dev driver. */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "backends/bus/buses.h"
#include "backends/bus/gpio_lines.h"
#include "common/clock.h"
#include "common/log.h"

#define USUAL_DEVICE "/dev/i2c-1"
#define USUAL_ADDRESS 0x3c
/* i2c-dev refuses more. */
#define MAX_MESSAGE 8192

struct i2c_dev {
	struct gpio_lines lines;
	/* 0 leaves the choice to the panel file. */
	uint16_t asked_address, address;
	size_t max_message;
	bool has_advised;
};

const struct setting_key i2c_keys[] = {
	{ "device", SETTING_TEXT },
	{ "i2c-address", SETTING_INTEGER, 0x03, 0x77 },
	{ "i2c-hz", SETTING_INTEGER, 1000, 5000000, .fallback = "400000" },
	{ "i2c-max-message", SETTING_INTEGER, TRANSPORT_MIN_MESSAGE, MAX_MESSAGE,
	  .fallback = "258" },
	{ 0 },
};

static struct i2c_dev *i2c_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct i2c_dev, lines.transport.bus);
}

static int exchange(const struct i2c_dev *i2c, struct i2c_msg *messages, int count)
{
	int done = ioctl(i2c->lines.fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, count });

	return done < 0 ? -errno : done == count ? 0 : -EIO;
}

/* The core says EOPNOTSUPP of a message that the adapter's quirks rule out. */
static void advise(struct i2c_dev *i2c, const struct transfer *transfer, int result)
{
	if (i2c->has_advised || transfer->size <= TRANSPORT_MIN_MESSAGE ||
	    (result != -EOPNOTSUPP && result != -EINVAL))
		return;
	i2c->has_advised = true;
	log_warning("%s refused a message of %zu bytes. Set a lower i2c-max-message, such as %d",
		    i2c->lines.path, transfer->size, TRANSPORT_MIN_MESSAGE);
}

static int i2c_transfer(struct transport *transport, struct transfer *transfer)
{
	struct i2c_dev *i2c = i2c_of(&transport->bus);
	struct i2c_msg messages[] = {
		{ i2c->address, 0, transfer->size, (uint8_t *)transfer->tx },
		{ i2c->address, I2C_M_RD, transfer->rx_size, transfer->rx },
	};
	int result;

	transfer->start = clock_now();
	result = exchange(i2c, messages + !transfer->size, !!transfer->size + !!transfer->rx_size);
	transfer->end = clock_now();
	advise(i2c, transfer, result);
	return result;
}

static int check_adapter(const struct i2c_dev *i2c, struct error *error)
{
	const struct gpio_lines *lines = &i2c->lines;
	unsigned long functions;

	if (ioctl(lines->fd, I2C_FUNCS, &functions) < 0)
		return error_set(error, -ENOTTY,
				 "%s is not an I2C adapter. Set 'device' to one of /dev/i2c-*",
				 lines->path);
	if (!(functions & I2C_FUNC_I2C))
		return error_set(
			error, -EOPNOTSUPP,
			"%s speaks only SMBus. Use another adapter, or the i2c-gpio driver",
			lines->path);
	if (ioctl(lines->fd, I2C_SLAVE, (unsigned long)i2c->address) < 0)
		return error_set(error, -EBUSY,
				 "a kernel driver holds address 0x%02x of %s. Remove its overlay, "
				 "or set another i2c-address",
				 i2c->address, lines->path);
	return 0;
}

/* Reading a byte changes nothing, but some controllers acknowledge only writes. */
static int check_answer(struct i2c_dev *i2c, struct error *error)
{
	uint8_t byte;
	int result;
	struct i2c_msg probes[] = { { i2c->address, I2C_M_RD, 1, &byte }, { i2c->address } };

	/* A panel that we power or reset need not answer yet. */
	for (int pin = 0; pin < N_DBI_PINS; pin++)
		if (i2c->lines.gpios[pin])
			return 0;
	if (exchange(i2c, &probes[0], 1) == 0)
		return 0;
	/* Many adapters cannot send an empty message. */
	result = exchange(i2c, &probes[1], 1);
	if (result == 0 || result == -EOPNOTSUPP)
		return 0;
	return error_set(error, -ENXIO,
			 "nothing answers at address 0x%02x of %s. Check SDA, SCL and the supply, "
			 "and set i2c-address to what 'i2cdetect' finds",
			 i2c->address, i2c->lines.path);
}

static int i2c_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	struct i2c_dev *i2c = i2c_of(bus);
	struct gpio_lines *lines = &i2c->lines;
	uint16_t usual = panel->bus.i2c_address ? panel->bus.i2c_address : USUAL_ADDRESS;
	int result =
		gpio_lines_open_device(lines,
				       "Load the i2c-dev module, enable I2C (on a Raspberry Pi, "
				       "dtparam=i2c_arm=on in config.txt), or set 'device' to one "
				       "of /dev/i2c-*",
				       error);

	transport_choose(&lines->transport, panel);
	i2c->address = i2c->asked_address ? i2c->asked_address : usual;
	if (result < 0 || (result = check_adapter(i2c, error)) < 0 ||
	    (result = gpio_lines_request(lines, error)) < 0 ||
	    (result = check_answer(i2c, error)) < 0)
		return result;
	return transport_start(&lines->transport, &i2c_framing, i2c->max_message, error);
}

int i2c_bus_create_at(const char *device, const struct dbi_bus_setup *setup, struct dbi_bus **bus,
		      struct error *error)
{
	static const struct transport_ops transport_ops = { .transfer = i2c_transfer };
	static const struct dbi_bus_ops ops = { GPIO_LINES_BUS_OPS, .connect = i2c_connect };
	struct i2c_dev *i2c = calloc(1, sizeof(*i2c));
	int result;

	if (!i2c)
		return error_no_memory(error);
	transport_init(&i2c->lines.transport, &transport_ops, setup,
		       settings_integer(setup->settings, "i2c-hz"));
	i2c->lines.transport.bus.ops = &ops;
	i2c->lines.transport.asked = (struct transport_choices){ .interface = PANEL_I2C };
	i2c->asked_address = settings_integer(setup->settings, "i2c-address");
	i2c->max_message = settings_integer(setup->settings, "i2c-max-message");
	result = gpio_lines_init(&i2c->lines, setup->settings, device, error);
	if (result < 0) {
		gpio_lines_destroy(&i2c->lines.transport.bus);
		return result;
	}
	*bus = &i2c->lines.transport.bus;
	snprintf((*bus)->shared_name, sizeof((*bus)->shared_name), "%s", device);
	snprintf((*bus)->device_name, sizeof((*bus)->device_name), "%.80s-%02x", device,
		 i2c->asked_address);
	return 0;
}

int i2c_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **bus, struct error *error)
{
	const char *device = settings_text(setup->settings, "device");

	return i2c_bus_create_at(device ? device : USUAL_DEVICE, setup, bus, error);
}
