/*
 * An open source of input: an evdev device, or the GPIO lines of one section. Opening and
 * closing may block, so they belong on a worker. Reading never does.
 */
#pragma once

#include <sys/types.h>

#include "common/loop.h"
#include "server/config/input_config.h"
#include "server/input/decoder.h"

#define DEVICE_MAX_FDS (INPUT_MAX_BUTTONS + 2)

enum device_kind {
	DEVICE_TOUCH = 1 << 0,
	DEVICE_MULTITOUCH = 1 << 1,
	DEVICE_POINTER = 1 << 2,
	DEVICE_KEYS = 1 << 3,
	DEVICE_ENCODER = 1 << 4,
	DEVICE_GPIO = 1 << 5,
};

struct input;
struct input_device;

struct input_device_ops {
	/*
	 * Reports to `sink` what has happened up to @now, with the device as its data. Returns
	 * when to call again if no descriptor becomes readable, or -1 if the device has gone.
	 */
	int64_t (*read)(struct input_device *device, const struct input_sink *sink, int64_t now);
	/* Closes and frees it. */
	void (*destroy)(struct input_device *device);
};

struct input_device {
	const struct input_device_ops *ops;
	/* A set of enum device_kind. */
	unsigned int kinds;
	char path[128], name[128];
	/* Of the device node; 0 for GPIO lines. */
	dev_t number;
	struct axis_range x_range, y_range;
	int fds[DEVICE_MAX_FDS];
	size_t n_fds;

	/* These belong to its user. */
	struct list link;
	struct input *input;
	struct loop_source *watches[DEVICE_MAX_FDS], *timer;
};

/* Errors name the cause and the fix. Neither keeps a pointer to @config. */
int evdev_open(const char *path, const struct input_config *config, struct input_device **device,
	       struct error *error);
int gpio_input_open(const struct input_config *config, struct input_device **device,
		    struct error *error);
