/* How a config names a GPIO line, for the daemon that drives it and the doctor that checks it. */
#pragma once

#include <linux/gpio.h>
#include <stdbool.h>

#include "common/error.h"

struct gpio_address {
	/* A line's name if `offset` is negative, otherwise a chip's name or label. */
	char name[64];
	int offset;
	bool active_low;
};

struct gpio_location {
	int chip_fd;
	/* "gpiochipN:OFFSET". */
	char name[48];
	struct gpio_v2_line_info info;
};

/* Leaves `active_low` as it is unless @text states a polarity. */
int gpio_address_parse(const char *text, struct gpio_address *address, struct error *error);
/* Only looks: the line is not requested. After 0, close `chip_fd`. */
int gpio_address_find(const struct gpio_address *address, struct gpio_location *location,
		      struct error *error);
