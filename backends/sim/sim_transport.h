/*
 * The wires between a transport and a simulated panel. Within one operation they keep
 * time themselves, as a controller with DMA would. The caller waits only for the end,
 * so a busy host can start an update late, but cannot stretch it.
 */
#pragma once

#include "backends/bus/transport.h"
#include "backends/sim/sim_panel.h"

/* What the host gets when it reads. */
enum sim_miso {
	/* The controller's answer reaches the host, on MISO or on SDA. */
	SIM_MISO_WIRED,
	SIM_MISO_HIGH,
	SIM_MISO_LOW,
	SIM_MISO_NOISE,
};

struct sim_transport {
	struct transport base;
	struct sim_panel *panel;
	/* What each transfer, and each change of a pin, costs. */
	int64_t call_time;
	/* When the wires are next free. */
	int64_t time;
	bool dc;
	enum sim_miso miso;
	/* The state of the generator for SIM_MISO_NOISE. */
	uint64_t random;
};

extern const struct transport_ops sim_transport_ops;

/* Around each operation. sim_transport_end() returns @result. */
void sim_transport_begin(struct sim_transport *sim);
int sim_transport_end(struct sim_transport *sim, int result);

/* Starts the transport for the interface that it has chosen. */
int sim_transport_start(struct sim_transport *sim, size_t limit, struct error *error);
