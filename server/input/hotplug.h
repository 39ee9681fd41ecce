/* Scans on a worker whenever a device node comes or its permissions change. It never polls. */
#pragma once

#include "server/input/scan.h"

struct hotplug;

/* Both are called on the loop's thread. */
struct hotplug_listener {
	/* Adds the targets, the taken devices and those to close to an empty scan. */
	void (*prepare)(void *data, struct scan *scan);
	/* Takes the opened devices. */
	void (*finish)(void *data, struct scan *scan);
};

/* The first scan is done before this returns. */
int hotplug_create(struct loop *loop, const struct hotplug_listener *listener, void *data,
		   struct hotplug **hotplug, struct error *error);
/* Waits for a running scan, and drops its results. Takes NULL. */
void hotplug_destroy(struct hotplug *hotplug);

void hotplug_request_scan(struct hotplug *hotplug);
