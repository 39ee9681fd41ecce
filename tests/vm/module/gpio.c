// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A GPIO chip that records every change of its lines, and raises TE's interrupt. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/module.h>

#include "rig.h"

/* Changes of these come by the thousand, so they wait for one that does not. */
#define BUSY_LINES (RIG_DATA_LINES | BIT(RIG_WR) | BIT(RIG_RD) | BIT(RIG_SCK) | BIT(RIG_MOSI))

static const char *const names[RIG_N_LINES] = {
	"d0",  "d1",	"d2",	  "d3",	    "d4",	 "d5",	 "d6",	  "d7",
	"d8",  "d9",	"d10",	  "d11",    "d12",	 "d13",	 "d14",	  "d15",
	"d16", "d17",	"wr",	  "rd",	    "sck",	 "mosi", "miso",  "cs",
	"dc",  "reset", "supply", "enable", "backlight", "te",	 "spare",
};

static bool pulls_down;
module_param(pulls_down, bool, 0444);
MODULE_PARM_DESC(pulls_down, "A released line becomes an input, and is pulled down");

static char *gpio_label = RIG_GPIO_LABEL;
module_param(gpio_label, charp, 0444);
MODULE_PARM_DESC(gpio_label, "The chip's label. Only with spidev wiring may it be another");

static DEFINE_MUTEX(lock);
static struct rig_change changes[RIG_MAX_PAYLOAD / sizeof(struct rig_change)];
static unsigned int n_changes;
static u32 levels = RIG_PULLED_UP, outputs, inputs;
static bool inputs_known, te_unmasked;
static unsigned int te_trigger;

static void flush(void)
{
	struct rig_request request = { .kind = RIG_LINES, .size = n_changes * sizeof(changes[0]) };

	rig_exchange(&request, changes, NULL, &inputs);
	n_changes = 0;
	inputs_known = true;
}

static void change(u32 mask, u32 new_levels, u32 new_outputs)
{
	mutex_lock(&lock);
	levels = (levels & ~mask) | (new_levels & mask);
	outputs = (outputs & ~mask) | (new_outputs & mask);
	changes[n_changes++] = (struct rig_change){ ktime_get_ns(), levels, outputs };
	inputs_known = false;
	if (n_changes == ARRAY_SIZE(changes) || (mask & ~BUSY_LINES))
		flush();
	mutex_unlock(&lock);
}

static int line_get(struct gpio_chip *chip, unsigned int line)
{
	u32 driven_by_panel, seen;

	mutex_lock(&lock);
	driven_by_panel = (RIG_DATA_LINES | BIT(RIG_MISO)) & ~outputs;
	if ((driven_by_panel & BIT(line)) && !inputs_known)
		flush();
	seen = (inputs & driven_by_panel) | (levels & ~driven_by_panel);
	mutex_unlock(&lock);
	return !!(seen & BIT(line));
}

/* As on real chips, setting an input has no effect on the wire. */
static void line_set_multiple(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	change(*mask & READ_ONCE(outputs), *bits, ~0U);
}

static void line_set(struct gpio_chip *chip, unsigned int line, int level)
{
	change(BIT(line) & READ_ONCE(outputs), level ? ~0U : 0, ~0U);
}

static int line_make_output(struct gpio_chip *chip, unsigned int line, int level)
{
	change(BIT(line), level ? ~0U : 0, ~0U);
	return 0;
}

static int line_make_input(struct gpio_chip *chip, unsigned int line)
{
	change(BIT(line), RIG_PULLED_UP, 0);
	return 0;
}

/* Only with this does gpiolib refuse a line that is not valid. */
static int line_request(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

/* As pinctrl-bcm2835 and gpio-omap do. */
static void line_free(struct gpio_chip *chip, unsigned int line)
{
	if (pulls_down)
		change(BIT(line), 0, 0);
}

/* The spare line stands for a pin that pinctrl has given to another function. */
static int init_valid_mask(struct gpio_chip *chip, unsigned long *mask, unsigned int n_lines)
{
	clear_bit(RIG_SPARE, mask);
	return 0;
}

static int line_get_direction(struct gpio_chip *chip, unsigned int line)
{
	return READ_ONCE(outputs) & BIT(line) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static void irq_mask(struct irq_data *data)
{
	if (irqd_to_hwirq(data) == RIG_TE)
		WRITE_ONCE(te_unmasked, false);
	gpiochip_disable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static void irq_unmask(struct irq_data *data)
{
	gpiochip_enable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
	if (irqd_to_hwirq(data) == RIG_TE)
		WRITE_ONCE(te_unmasked, true);
}

static int irq_set_type(struct irq_data *data, unsigned int type)
{
	if (irqd_to_hwirq(data) == RIG_TE)
		WRITE_ONCE(te_trigger, type);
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

static struct gpio_chip chip = {
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = RIG_N_LINES,
	.names = names,
	.can_sleep = true,
	.init_valid_mask = init_valid_mask,
	.request = line_request,
	.free = line_free,
	.get = line_get,
	.set = line_set,
	.set_multiple = line_set_multiple,
	.direction_input = line_make_input,
	.direction_output = line_make_output,
	.get_direction = line_get_direction,
	.irq.handler = handle_simple_irq,
};

void rig_gpio_drive(enum rig_line line, bool level)
{
	line_make_output(&chip, line, level);
}

/* Only the rising edge is made, so whoever waits for the wrong one hears nothing. */
void rig_gpio_pulse_te(void)
{
	if (READ_ONCE(te_unmasked) && (READ_ONCE(te_trigger) & IRQ_TYPE_EDGE_RISING))
		generic_handle_domain_irq_safe(chip.irq.domain, RIG_TE);
}

int rig_add_gpio(struct device *dev)
{
	chip.parent = dev;
	chip.label = gpio_label;
	gpio_irq_chip_set_chip(&chip.irq, &interrupts);
	return devm_gpiochip_add_data(dev, &chip, NULL);
}
