// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A second GPIO chip, with a switch to ground on each line. Without a pull-up a line reads low. */
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "rig.h"

static const char *const names[] = { "sw0", "sw1", "sw2", "sw3" };

static bool buttons;
module_param(buttons, bool, 0444);
MODULE_PARM_DESC(buttons, "Add the chip with the switches");

static unsigned long closed, pulled_up;

static int line_get(struct gpio_chip *chip, unsigned int line)
{
	return test_bit(line, &pulled_up) && !test_bit(line, &closed);
}

static int line_make_input(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

static int line_set_config(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);

	if (param != PIN_CONFIG_BIAS_PULL_UP && param != PIN_CONFIG_BIAS_PULL_DOWN &&
	    param != PIN_CONFIG_BIAS_DISABLE)
		return -ENOTSUPP;
	assign_bit(line, &pulled_up, param == PIN_CONFIG_BIAS_PULL_UP);
	return 0;
}

static struct rig_chip chip = {
	.gpio.label = "dbi-rig-buttons",
	.gpio.ngpio = ARRAY_SIZE(names),
	.gpio.names = names,
	.gpio.get = line_get,
	.gpio.direction_input = line_make_input,
	.gpio.set_config = line_set_config,
};

static int set_closed(const char *text, const struct kernel_param *parameter)
{
	unsigned long changed = closed;
	int ret = param_set_ulong(text, parameter);
	unsigned int line;

	changed = (changed ^ closed) & pulled_up;
	for_each_set_bit(line, &changed, ARRAY_SIZE(names))
		rig_chip_edge(&chip, line, !test_bit(line, &closed));
	return ret;
}

static const struct kernel_param_ops closed_ops = { .set = set_closed, .get = param_get_ulong };
module_param_cb(closed, &closed_ops, &closed, 0644);
MODULE_PARM_DESC(closed, "One bit for each switch that is closed now");

int rig_add_buttons(struct device *dev)
{
	if (!buttons)
		return 0;
	return rig_add_chip(dev, &chip);
}
