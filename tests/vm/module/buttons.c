// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A second GPIO chip, with a switch to ground on each line. Without a pull-up a line reads low. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "rig.h"

static const char *const names[] = { "sw0", "sw1", "sw2", "sw3" };

static bool buttons;
module_param(buttons, bool, 0444);
MODULE_PARM_DESC(buttons, "Add the chip with the switches");

static unsigned long closed, pulled_up, unmasked;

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

static void irq_mask(struct irq_data *data)
{
	clear_bit(irqd_to_hwirq(data), &unmasked);
	gpiochip_disable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static void irq_unmask(struct irq_data *data)
{
	gpiochip_enable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
	set_bit(irqd_to_hwirq(data), &unmasked);
}

static int irq_set_type(struct irq_data *data, unsigned int type)
{
	return type == IRQ_TYPE_EDGE_BOTH ? 0 : -EINVAL;
}

static const struct irq_chip interrupts = {
	.name = "dbi-rig-buttons",
	.irq_mask = irq_mask,
	.irq_unmask = irq_unmask,
	.irq_set_type = irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct gpio_chip chip = {
	.label = "dbi-rig-buttons",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = ARRAY_SIZE(names),
	.names = names,
	.get = line_get,
	.direction_input = line_make_input,
	.set_config = line_set_config,
	.irq.handler = handle_simple_irq,
};

static int set_closed(const char *text, const struct kernel_param *parameter)
{
	unsigned long changed = closed;
	int ret = param_set_ulong(text, parameter);
	unsigned int line;

	changed = (changed ^ closed) & pulled_up & unmasked;
	for_each_set_bit(line, &changed, ARRAY_SIZE(names))
		generic_handle_domain_irq_safe(chip.irq.domain, line);
	return ret;
}

static const struct kernel_param_ops closed_ops = { .set = set_closed, .get = param_get_ulong };
module_param_cb(closed, &closed_ops, &closed, 0644);
MODULE_PARM_DESC(closed, "One bit for each switch that is closed now");

int rig_add_buttons(struct device *dev)
{
	if (!buttons)
		return 0;
	chip.parent = dev;
	gpio_irq_chip_set_chip(&chip.irq, &interrupts);
	return devm_gpiochip_add_data(dev, &chip, NULL);
}
