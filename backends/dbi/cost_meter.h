/* Guesses a bus's costs from its description, and then measures them. */
#pragma once

#include "backends/bus/bus.h"
#include "backends/dbi/plan/cost.h"
#include "backends/dbi/plan/samples.h"

struct cost_meter {
	struct cost cost;
	double chunk_size, call_time;
	struct samples commands, openings, bytes, lateness;
	/* If the last long write was an outlier, the share by which it was slower; else 0. */
	double possible_change;
	/* How often the speed of the bus has changed. */
	unsigned int n_changes;
};

void cost_guess(struct cost_meter *meter, const struct dbi_bus_info *bus);
/* Learns from one finished batch of address commands and pixels, handed over at @asked. */
void cost_measure(struct cost_meter *meter, const struct dbi_write *writes, size_t n_writes,
		  int64_t asked);
