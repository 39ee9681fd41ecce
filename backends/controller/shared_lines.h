/*
 * Reset and supply lines that several panels may share, on the same wires or not.
 * A supply stays on while any of them needs it. A reset waits until the others have
 * gone dark, and then serves them too. Each user belongs to its worker.
 */
#pragma once

#include "backends/bus/arbiter.h"
#include "backends/bus/bus.h"

struct pins {
	struct dbi_bus *bus;
	struct arbiter_user *waker;

	struct list link;
	bool is_attached;
	char names[N_DBI_PINS][sizeof(((struct dbi_bus *)0)->pin_names[0])];
	bool needs[N_DBI_PINS], has_supply;
	/* Its panel is in use; it has the turn to reset; another's reset has hit it. */
	bool is_busy, has_turn, was_reset;
};

/* After the bus has connected, and before it disconnects. Detaching twice is harmless. */
void pins_attach(struct pins *pins);
void pins_detach(struct pins *pins);

/* Passes over a pin that is not wired. 0 or a negative errno. */
int pins_set(struct pins *pins, enum dbi_pin pin, bool active);

/* Declares the panel in use. False, and it is not, if another's reset has hit it or is about to. */
bool pins_use(struct pins *pins);
/* The panel is dark, and others may reset it. */
void pins_yield(struct pins *pins);

enum reset_turn {
	/* Ask again at the next step, which will come. */
	RESET_WAIT,
	/* Pulse the line, and then call pins_end_reset(). */
	RESET_PULSE,
	/* Leave the line alone. */
	RESET_SKIP,
};

/* With @spare_others, a panel that is in use is never reset for this one's sake. */
enum reset_turn pins_ask_reset(struct pins *pins, bool spare_others);
void pins_end_reset(struct pins *pins);
