/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef RIG_H
#define RIG_H

#include <linux/device.h>
#include <linux/gpio/driver.h>

#include "rig_link.h"

#define RIG_GPIO_LABEL "dbi-rig"
#define RIG_NODE_NAME "panel"

struct software_node;

/* A GPIO chip of up to RIG_N_LINES lines, each with an interrupt. */
struct rig_chip {
	struct gpio_chip gpio;
	unsigned long unmasked;
	unsigned int triggers[RIG_N_LINES];
};

/* Raises the interrupt of @line, if it is unmasked and set to this edge. */
void rig_chip_edge(struct rig_chip *chip, unsigned int line, bool rises);

/* Each part lasts as long as @dev stays bound. */
int rig_add_chip(struct device *dev, struct rig_chip *chip);
int rig_add_link(struct device *dev);
int rig_add_gpio(struct device *dev);
int rig_add_buttons(struct device *dev);
/* With a @node, only the panel gets @spi_driver, and its name is "spi-" RIG_NODE_NAME. */
int rig_add_serial(struct device *dev, const char *spi_driver, const struct software_node *node);
/* With @drives_line, the backlight starts off, and switches the GPIO line of that name. */
int rig_add_light(struct device *dev, bool drives_line);

/* From the module's parameter `properties`. Call it once. */
const struct software_node *rig_make_node(void);

/*
 * Waits for the bridge's answer, and returns its status. Without a bridge, every
 * input floats high. @tx, @rx and @levels may be NULL.
 */
int rig_exchange(const struct rig_request *request, const void *tx, void *rx, u32 *levels);

void rig_gpio_drive(enum rig_line line, bool level);
void rig_gpio_pulse_te(void);

#endif
