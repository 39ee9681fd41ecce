#pragma once

#include "backends/bus/buses.h"
#include "common/clock.h"
#include "tests/support/test_main.h"
#include "tests/unit/sim/hex.h"

/* Everything that these return lasts until the test ends. */

extern struct loop *rig_loop;

/* A shipped panel, and "key=value" pairs with spaces between them. */
struct dbi_bus_setup *rig_setup(const char *panel, const char *keys);
/* Creates a bus, and connects it. Returns 0, or the first failure. */
int rig_try(dbi_bus_constructor *create, const struct dbi_bus_setup *setup, struct dbi_bus **bus,
	    struct error *error);
struct dbi_bus *rig_sim(const struct dbi_bus_setup *setup);
/* Ends the buses early. */
void rig_destroy_buses(void);

int rig_write(struct dbi_bus *bus, uint16_t command, bool is_pixels, const char *bytes);

void add_framing_tests(TCase *tests);
void add_sim_bus_tests(TCase *tests);
void add_device_tests(TCase *tests);
