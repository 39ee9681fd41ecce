/*
 * Remembers, across restarts of the daemon, which panel file a lit module was initialised from.
 * Taking over skips the init sequence, which is only right while that file is unchanged.
 */
#pragma once

#include "backends/backend.h"
#include "backends/bus/bus.h"

struct init_record {
	/* Empty if nothing is recorded. */
	char folder[256];
	char file[128];
	char output_name[64];
	bool has_warned;
};

/* Does no I/O. */
void init_record_init(struct init_record *record, const struct backend_setup *setup,
		      const struct dbi_bus *bus);

/* Changes with @panel's file, and with the sequences that it inherits. Call it after loading. */
uint64_t init_record_fingerprint(const struct panel *panel);

/* False also if there is no record, as after a boot loader has lit the panel. Logs a difference. */
bool init_record_differs(const struct init_record *record, uint64_t fingerprint);
/* A failure is logged once. */
void init_record_write(struct init_record *record, uint64_t fingerprint);
