/* What writes take on a bus: guessed from its description, then measured as they happen. */
#pragma once

#include "backends/bus/bus.h"
#include "backends/dbi/plan/samples.h"

/* Times are in nanoseconds. */
struct cost {
	/* One address command with its parameters. */
	double command;
	/* A write of pixels takes `opening`, and `byte` for each byte, its share of calls included.
	 */
	double opening, byte;
	/* The share by which `byte` may be off. */
	double spread;
	/* How much later than it was told the bus may begin a write. */
	double lateness;
};

struct cost_meter {
	struct cost cost;
	double chunk_size, call_time;
	struct samples commands, openings, bytes, lateness;
};

void cost_guess(struct cost_meter *meter, const struct dbi_bus_info *bus);
/* Learns from one finished batch of address commands and pixels, handed over at @asked. */
void cost_measure(struct cost_meter *meter, const struct dbi_write *writes, size_t n_writes,
		  int64_t asked);
