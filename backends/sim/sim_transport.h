/*
 * The wires between a transport and a simulated panel. Within one operation they keep
 * time themselves, as a controller with DMA would, and only its end is waited for:
 * so a busy host can start an update late, but cannot stretch it.
 */
#pragma once

#include "backends/bus/transport.h"
#include "backends/sim/sim_panel.h"

struct sim_transport {
	struct transport base;
	struct sim_panel *panel;
	/* What each transfer, and each change of a pin, costs. */
	int64_t call_time;
	/* When the wires are next free. */
	int64_t time;
	bool dc;
	/* What MISO reads if it is not wired, or -1. */
	int floating_miso;
};

extern const struct transport_ops sim_transport_ops;

/* Around each operation. sim_transport_end() returns @result. */
void sim_transport_begin(struct sim_transport *sim);
int sim_transport_end(struct sim_transport *sim, int result);

/* Starts the link for the interface that it has chosen. */
int sim_transport_start(struct sim_transport *sim, size_t limit, struct error *error);
