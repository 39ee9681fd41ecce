/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef RIG_H
#define RIG_H

#include <linux/device.h>

#include "rig_link.h"

#define RIG_GPIO_LABEL "dbi-rig"

/* Each part lasts as long as @dev stays bound. */
int rig_add_link(struct device *dev);
int rig_add_gpio(struct device *dev);
int rig_add_buttons(struct device *dev);
int rig_add_serial(struct device *dev, const char *spi_driver);
int rig_add_light(struct device *dev);

/*
 * Waits for the bridge's answer, and returns its status. Without a bridge, every
 * input floats high. @tx, @rx and @levels may be NULL.
 */
int rig_exchange(const struct rig_request *request, const void *tx, void *rx, u32 *levels);

void rig_gpio_pulse_te(void);

#endif
