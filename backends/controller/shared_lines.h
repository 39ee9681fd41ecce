/*
 * Reset and supply lines that several panels may share, on the same bus or not.
 * A supply stays on while any of them needs it. A reset waits until the others have
 * gone dark, and then serves them too. Each user belongs to its worker.
 */
#pragma once

#include "backends/bus/arbiter.h"
#include "backends/bus/bus.h"

struct shared_lines {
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
void shared_lines_attach(struct shared_lines *lines);
void shared_lines_detach(struct shared_lines *lines);

/* Ignores a pin that is not wired. 0 or a negative errno. */
int shared_lines_set(struct shared_lines *lines, enum dbi_pin pin, bool active);

/* Declares the panel in use. False, and it is not, if another's reset has hit it or is about to. */
bool shared_lines_use(struct shared_lines *lines);
/* The panel is dark, and others may reset it. */
void shared_lines_yield(struct shared_lines *lines);

enum reset_turn {
	/* Ask again at the next step, which will come. */
	RESET_WAIT,
	/* Pulse the line, and then call shared_lines_end_reset(). */
	RESET_PULSE,
	/* Leave the line alone. */
	RESET_SKIP,
};

/* With @spare_others, a panel that is in use is never reset for this one's sake. */
enum reset_turn shared_lines_ask_reset(struct shared_lines *lines, bool spare_others);
void shared_lines_end_reset(struct shared_lines *lines);
