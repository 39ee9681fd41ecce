/*
 * Plays a panel's power and command sequences over a bus, on a worker, and keeps every
 * wait that the panel file asks for. It never sleeps: it says when to call again.
 *
 *	sequencer_begin(&sequencer, JOB_POWER_UP);
 *	...
 *	result = sequencer_run(&sequencer);
 *	if (result == SEQUENCER_WAITS)
 *		return sequencer.due;
 */
#pragma once

#include "backends/bus/bus.h"
#include "panels/dialect.h"

#define SEQUENCER_WAITS 1

struct shared_lines;

enum sequencer_job {
	JOB_INIT = SEQUENCE_INIT,
	JOB_ON = SEQUENCE_ON,
	JOB_OFF = SEQUENCE_OFF,
	JOB_SLEEP = SEQUENCE_SLEEP,
	JOB_WAKE = SEQUENCE_WAKE,
	/* Supply, enable and reset in the panel's order. Without a reset pin, resets by command. */
	JOB_POWER_UP = N_SEQUENCES,
	/* The same, but the reset pin is left alone. */
	JOB_POWER_UP_SOFTLY,
	JOB_POWER_DOWN,
};

/* Start with `bus`, which is connected, `panel`, perhaps `lines`, and otherwise zeros. */
struct sequencer {
	struct dbi_bus *bus;
	const struct panel *panel;
	/* If not NULL, pins are set through it, with regard for panels that share them. */
	struct shared_lines *lines;
	/* When sequencer_run() can go on. */
	int64_t due;

	enum sequencer_job job;
	size_t position;
	/* The first moments for sleep-out, for sleep-in and for switching the supply on. */
	int64_t wake_at, sleep_at, supply_at;
};

void sequencer_begin(struct sequencer *sequencer, enum sequencer_job job);
/* 0 once the job and its last wait are over, SEQUENCER_WAITS, or a negative errno. */
int sequencer_run(struct sequencer *sequencer);

/* For a panel that was found running, and so may have woken just now. */
void sequencer_assume_awake(struct sequencer *sequencer);

/* Between jobs, and not for reset, sleep-in or sleep-out. 0 or a negative errno. */
int sequencer_send(struct sequencer *sequencer, uint16_t command, const uint8_t *data, size_t size);
int sequencer_send_all(struct sequencer *sequencer, const struct dialect_commands *commands);
