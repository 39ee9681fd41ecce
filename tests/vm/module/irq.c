// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The interrupt controller of the rig's GPIO chips. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/module.h>

#include "rig.h"

static struct rig_chip *chip_of(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void irq_mask(struct irq_data *data)
{
	clear_bit(irqd_to_hwirq(data), &chip_of(data)->unmasked);
	gpiochip_disable_irq(&chip_of(data)->gpio, irqd_to_hwirq(data));
}

static void irq_unmask(struct irq_data *data)
{
	gpiochip_enable_irq(&chip_of(data)->gpio, irqd_to_hwirq(data));
	set_bit(irqd_to_hwirq(data), &chip_of(data)->unmasked);
}

static int irq_set_type(struct irq_data *data, unsigned int type)
{
	WRITE_ONCE(chip_of(data)->triggers[irqd_to_hwirq(data)], type);
	return 0;
}

static const struct irq_chip interrupts = {
	.name = RIG_GPIO_LABEL,
	.irq_mask = irq_mask,
	.irq_unmask = irq_unmask,
	.irq_set_type = irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

void rig_chip_edge(struct rig_chip *chip, unsigned int line, bool rises)
{
	unsigned int edge = rises ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

	if (test_bit(line, &chip->unmasked) && (READ_ONCE(chip->triggers[line]) & edge))
		generic_handle_domain_irq_safe(chip->gpio.irq.domain, line);
}

int rig_add_chip(struct device *dev, struct rig_chip *chip)
{
	chip->gpio.parent = dev;
	chip->gpio.owner = THIS_MODULE;
	chip->gpio.base = -1;
	chip->gpio.irq.handler = handle_simple_irq;
	gpio_irq_chip_set_chip(&chip->gpio.irq, &interrupts);
	return devm_gpiochip_add_data(dev, &chip->gpio, chip);
}
