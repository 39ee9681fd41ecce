// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A board for tests: virtual controllers, and the wiring that a device tree would describe. */
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "rig.h"

static char *wiring = "spidev";
module_param(wiring, charp, 0444);
MODULE_PARM_DESC(wiring, "spidev; for displayd_dbi, spi or parallel; or kernel, with `driver`");

static char *driver = "";
module_param(driver, charp, 0444);
MODULE_PARM_DESC(driver, "The SPI name of one of Linux's panel drivers, as in yx240qv29");

static unsigned int data_lines = 8;
module_param(data_lines, uint, 0444);
MODULE_PARM_DESC(data_lines, "How many data lines the parallel bus has");

static char *unwired = "";
module_param(unwired, charp, 0444);
MODULE_PARM_DESC(unwired, "Lines that displayd_dbi is not given, as in te,rd");

struct wire {
	const char *name;
	enum rig_line line;
	unsigned long flags;
};

static const struct wire wires[] = {
	{ "dc", RIG_DC },
	{ "reset", RIG_RESET, GPIO_ACTIVE_LOW },
	{ "te", RIG_TE },
	{ "supply", RIG_SUPPLY },
	{ "enable", RIG_ENABLE },
	{ "cs", RIG_CS, GPIO_ACTIVE_LOW },
	{ "wr", RIG_WR, GPIO_ACTIVE_LOW },
	{ "rd", RIG_RD, GPIO_ACTIVE_LOW },
};

/* Linux's DRM panel drivers write 0 to reset the panel. fbtft writes 1, as displayd_dbi does. */
static const struct wire drm_wires[] = { { "dc", RIG_DC }, { "reset", RIG_RESET } };

/* spi0.1 shares D/C and reset with the panel, and spi1.0 only D/C. */
#define N_SHARED_WIRES 2

static void remove_wires(void *table)
{
	gpiod_remove_lookup_table(table);
}

static int add_wires(struct device *dev, const char *consumer, const struct wire *list,
		     size_t n_wires, size_t n_data)
{
	struct gpiod_lookup_table *table;
	struct gpiod_lookup *next;
	size_t i;

	table = devm_kzalloc(dev, struct_size(table, table, n_wires + n_data + 1), GFP_KERNEL);
	if (!table)
		return -ENOMEM;
	table->dev_id = consumer;
	next = table->table;
	for (i = 0; i < n_wires; i++)
		if (!strstr(unwired, list[i].name))
			*next++ = GPIO_LOOKUP(RIG_GPIO_LABEL, list[i].line, list[i].name,
					      list[i].flags);
	for (i = 0; i < n_data; i++)
		*next++ = GPIO_LOOKUP_IDX(RIG_GPIO_LABEL, RIG_D0 + i, "data", i, 0);
	gpiod_add_lookup_table(table);
	return devm_add_action_or_reset(dev, remove_wires, table);
}

static void remove_device(void *device)
{
	platform_device_unregister(device);
}

static int add_parallel_bus(struct device *dev)
{
	struct platform_device *bus;
	int ret = add_wires(dev, "displayd-dbi-gpio", wires, ARRAY_SIZE(wires), data_lines);

	if (ret)
		return ret;
	bus = platform_device_register_simple("displayd-dbi-gpio", PLATFORM_DEVID_NONE, NULL, 0);
	return PTR_ERR_OR_ZERO(bus) ?: devm_add_action_or_reset(dev, remove_device, bus);
}

static int add_buses(struct device *dev)
{
	int ret = 0;

	if (!strcmp(wiring, "spi")) {
		ret = add_wires(dev, "spi0.0", wires, ARRAY_SIZE(wires), 0);
		if (!ret)
			ret = add_wires(dev, "spi0.1", wires, N_SHARED_WIRES, 0);
		if (!ret)
			ret = add_wires(dev, "spi1.0", wires, 1, 0);
		return ret ?: rig_add_serial(dev, "dbi-spi", NULL);
	}
	if (!strcmp(wiring, "kernel")) {
		ret = add_wires(dev, "spi-" RIG_NODE_NAME,
				strstarts(driver, "fb_") ? wires : drm_wires, ARRAY_SIZE(drm_wires),
				0);
		return ret ?: rig_add_serial(dev, driver, rig_make_node());
	}
	if (!strcmp(wiring, "parallel"))
		ret = add_parallel_bus(dev);
	/* spidev binds only to the names of a few real chips. */
	return ret ?: rig_add_serial(dev, "dh2228fv", NULL);
}

static int rig_probe(struct platform_device *pdev)
{
	int ret = rig_add_gpio(&pdev->dev);

	if (!ret)
		ret = rig_add_link(&pdev->dev);
	if (!ret)
		ret = rig_add_light(&pdev->dev, !strcmp(wiring, "kernel"));
	if (!ret)
		ret = rig_add_buttons(&pdev->dev);
	return ret ?: add_buses(&pdev->dev);
}

static struct platform_driver rig_driver = { .driver.name = "dbi-rig" };
static struct platform_device *rig_device;

static int __init rig_init(void)
{
	rig_device = platform_create_bundle(&rig_driver, rig_probe, NULL, 0, NULL, 0);
	return PTR_ERR_OR_ZERO(rig_device);
}
module_init(rig_init);

static void __exit rig_exit(void)
{
	platform_device_unregister(rig_device);
	platform_driver_unregister(&rig_driver);
}
module_exit(rig_exit);

MODULE_DESCRIPTION("Virtual SPI, I2C, GPIO, PWM and backlight devices for displayd's tests");
MODULE_LICENSE("Dual MIT/GPL");
