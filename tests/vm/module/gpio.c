// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A GPIO chip that records every change of its lines, and raises TE's interrupt. */
#include <linux/gpio/driver.h>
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
static bool inputs_known;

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

static struct rig_chip chip = {
	.gpio.ngpio = RIG_N_LINES,
	.gpio.names = names,
	.gpio.can_sleep = true,
	.gpio.init_valid_mask = init_valid_mask,
	.gpio.request = line_request,
	.gpio.free = line_free,
	.gpio.get = line_get,
	.gpio.set = line_set,
	.gpio.set_multiple = line_set_multiple,
	.gpio.direction_input = line_make_input,
	.gpio.direction_output = line_make_output,
	.gpio.get_direction = line_get_direction,
};

void rig_gpio_drive(enum rig_line line, bool level)
{
	line_make_output(&chip.gpio, line, level);
}

/* Only the rising edge is made, so whoever waits for the wrong one hears nothing. */
void rig_gpio_pulse_te(void)
{
	rig_chip_edge(&chip, RIG_TE, true);
}

int rig_add_gpio(struct device *dev)
{
	chip.gpio.label = gpio_label;
	return rig_add_chip(dev, &chip);
}
