/*
 * GPIO lines through the kernel's v2 character device. A line is written as its
 * name ("GPIO25") or as chip and offset ("pinctrl-bcm2711:25", "gpiochip0:25"),
 * perhaps followed by " active-low" or " active-high". Any thread may call.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"
#include "common/settings.h"

struct gpio;

enum gpio_mode {
	GPIO_INPUT,
	/* An input that queues every change, for gpio_take_changes(). */
	GPIO_CHANGES,
	/* An input that queues the time of each change to active. */
	GPIO_EDGES,
	/*
	 * Outputs keep the level of a line that is driven already, by the bootloader or for
	 * another panel, and otherwise start as named.
	 */
	GPIO_OUTPUT_INACTIVE,
	GPIO_OUTPUT_ACTIVE,
};

enum gpio_bias {
	GPIO_BIAS_AS_IS,
	GPIO_BIAS_PULL_UP,
	GPIO_BIAS_PULL_DOWN,
	GPIO_BIAS_NONE,
};

struct gpio_request {
	/* The config key, a constant, and its value. The key names the line in gpioinfo too. */
	const char *key, *line;
	enum gpio_mode mode;
	/* The polarity unless `line` states one. */
	bool active_low;
	/* Only for GPIO_CHANGES. */
	enum gpio_bias bias;
};

/* Checks how @key's line is written, without I/O. A key that is not set passes. */
int gpio_check_setting(const struct settings *settings, const char *key, struct error *error);

/*
 * Opening a line again under the same key shares it, except for edges and changes. The error
 * says what to do about a missing, busy or forbidden line.
 */
int gpio_open(const struct gpio_request *request, struct gpio **gpio, struct error *error);
/* Takes NULL. */
void gpio_close(struct gpio *gpio);

/* "gpiochipN:OFFSET": equal for all who share the line, however they wrote it. */
const char *gpio_name(const struct gpio *gpio);

/* Between these, others who share the line wait to set or lock it. Both take NULL. */
void gpio_lock(struct gpio *gpio);
void gpio_unlock(struct gpio *gpio);

/* 0 or a negative errno. Setting the level that the line has costs no system call. */
int gpio_set(struct gpio *gpio, bool active);
/* 1 if active, 0 if not, or a negative errno. */
int gpio_get(struct gpio *gpio);

/* Takes the newest queued edges, oldest first, without waiting. How many, or a negative errno. */
int gpio_take_edges(struct gpio *gpio, int64_t *times, size_t capacity);

#define GPIO_MAX_CHANGES 64

struct gpio_change {
	int64_t time;
	bool is_active;
};

/* Readable while changes are queued. */
int gpio_fd(const struct gpio *gpio);
/* Takes all queued changes, oldest first, without waiting. How many, or a negative errno. */
int gpio_take_changes(struct gpio *gpio, struct gpio_change changes[GPIO_MAX_CHANGES]);
