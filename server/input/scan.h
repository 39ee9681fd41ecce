/* One search for the devices that the config names. It blocks, and touches no shared state. */
#pragma once

#include "server/input/device.h"

#define SCAN_MAX_DEVICES 64

struct scan_target {
	/* Given. */
	const struct input_config *config;
	bool has_evdev, has_gpio;
	/* Results: the devices that were opened, and what is wrong; empty text if nothing. */
	struct list opened;
	struct error problem;
};

struct scan {
	struct scan_target targets[CONFIG_MAX_INPUTS];
	size_t n_targets;
	/* The evdev devices that are open. A device goes to the first section that matches it. */
	dev_t taken[SCAN_MAX_DEVICES];
	size_t n_taken;
	/* Devices that have gone, to be closed first. */
	struct list closing;
};

void scan_run(struct scan *scan);

/* Closes every device of @list, and leaves it empty. */
void devices_close(struct list *list);

/* @patterns are shell wildcards with '|' between them. Letter case is ignored. */
bool device_name_matches(const char *patterns, const char *name);
