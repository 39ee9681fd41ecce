/*
 * One panel as its worker sees it. The files that share this header each have one
 * part of the job, and all but the _init() and _finish() calls run on the worker.
 */
#pragma once

#include "backends/backlight/backlight.h"
#include "backends/dbi/config.h"
#include "backends/dbi/kept.h"
#include "backends/dbi/mailbox.h"
#include "backends/dbi/pins.h"
#include "backends/dbi/sequencer.h"
#include "backends/dbi/update.h"

/* docs/dbi.md draws how these connect. */
enum stage {
	STAGE_DISCONNECTED,
	STAGE_PROBE,
	STAGE_AWAIT_RESET,
	STAGE_POWER_UP,
	STAGE_INIT,
	STAGE_VERIFY,
	STAGE_FIRST_FRAME,
	STAGE_DISPLAY_ON,
	STAGE_LIT,
	STAGE_DIM,
	STAGE_DISPLAY_OFF,
	STAGE_SCREEN_OFF,
	STAGE_SLEEP_IN,
	STAGE_ASLEEP,
	STAGE_SLEEP_OUT,
	STAGE_POWER_DOWN,
	STAGE_UNPOWERED,
	N_STAGES,
};

struct light {
	struct backlight *backlight;
	bool exists, uses_register;
	struct fade fade;
	/* What was last written, or -1. */
	int level;
	unsigned int wishes_seen;
};

struct health {
	/* The last status was right, so a wrong one is news and not an unwired MISO. */
	bool trusts_status;
	/* Since the last reset. */
	bool can_read_format, has_seen_te;
	/* Ever. */
	bool has_answered, has_ever_seen_te;
	int64_t check_at;
	/* Recoveries since it last stayed well, and the time of the newest. */
	int failures;
	int64_t failed_at;
};

struct refresh {
	/* NULL for what the init sequence leaves. */
	const struct panel_rate *rate;
	bool is_final;
	/* The true period over the nominal one. */
	double slowness;
};

struct unit {
	char name[64];
	struct dbi_config config;
	struct dbi_bus *bus;
	struct trace *trace;
	struct mailbox mailbox;
	struct wires_user wires;
	struct pins pins;

	/* The worker's own copies. With `has_news`, publishing the report wakes the loop. */
	struct wishes wishes;
	struct report report;
	bool has_news;

	enum stage stage;
	int64_t retry_at;
	const struct panel *panel;
	bool is_connected, is_identified, may_take_over;
	/* The next reset must not hit another panel that is in use. */
	bool spares_others;
	/* What is known of the controller. */
	bool needs_init, has_slept, display_is_on, gram_is_known;
	bool is_reinitialising;

	/* A frame has been taken and not yet answered; it has yet to be sent. */
	bool has_frame, must_send;
	int send_failures;
	bool has_told_of_speed;

	struct sequencer sequencer;
	struct sync sync;
	struct light light;
	struct health health;
	struct refresh refresh;
	struct kept kept;
	struct update update;
};

/* unit.c: what the others have in common. */

/* For @unit all zeros, which needs unit_finish() even after a failure. */
int unit_init(struct unit *unit, const struct backend_setup *setup, dbi_bus_constructor *create_bus,
	      struct error *error);
void unit_finish(struct unit *unit);
void unit_read_wishes(struct unit *unit);
void unit_publish(struct unit *unit);
void unit_set_phase(struct unit *unit, enum power_phase phase);
/* Connects for @panel, which becomes the unit's only with unit_adopt(). */
int unit_connect(struct unit *unit, const struct panel *panel, struct error *error);
void unit_disconnect(struct unit *unit);
void unit_adopt(struct unit *unit, const struct panel *panel);

/* frames.c */

void frames_accept(struct unit *unit, bool takes_frames, bool wants_frame);
bool frames_are_waiting(const struct unit *unit);
/* Takes the waiting frame. After a dark spell, its damage is not the whole story. */
void frames_take(struct unit *unit, bool trust_damage);
/* Works on `must_send`. Returns when to call again, or a negative errno. */
int64_t frames_send(struct unit *unit);
/* Answers the frame that was taken, if any. */
void frames_answer(struct unit *unit, bool shown);
/* Answers the one that waits too, as not shown. */
void frames_refuse(struct unit *unit);

/* light.c: those with a result give 0 or a negative errno. */

int light_init(struct unit *unit, const struct settings *settings, struct error *error);
/* At once, and without a command, since the controller may not be listening. */
void light_cut(struct unit *unit);
/* Writes the controller's own register again, after it may have been reset. */
int light_restore(struct unit *unit);
/* Fades to @level over the configured time. */
void light_fade(struct unit *unit, uint8_t level);
/* Starts a fade if the loop has asked for another level. */
void light_follow_wishes(struct unit *unit);
/* Returns when to call again, TIME_NEVER after the fade, or a negative errno. */
int64_t light_step(struct unit *unit);

/* health.c: results are a negative errno if the bus fails. */

enum verdict {
	VERDICT_WELL,
	/* It has forgotten its init sequence. */
	VERDICT_RESET,
	/* It used to answer. */
	VERDICT_MUTE,
	VERDICT_TE_LOST,
	/* Silent still, after a reset, and there is no status to tell a broken wire. */
	VERDICT_TE_STILL_LOST,
	/* Ask again in a moment. */
	VERDICT_PENDING,
};

/* 1 if the connected panel answers with @panel's ID, or as one that is lit; else 0. */
int health_is_panel(struct unit *unit, const struct panel *panel);
int health_is_running(struct unit *unit);
void health_note_reset(struct unit *unit);
/* Whether health_verify() could notice a loss of power during sleep. */
bool health_can_verify_wake(const struct unit *unit);
/* The verdict after init or wake, before any light. */
int health_verify(struct unit *unit);
/* The verdict on a lit panel, due at `health.check_at`. */
int health_check(struct unit *unit);
/* Counts a failure, and returns how long to wait before trying to mend it. */
int64_t health_back_off(struct unit *unit);

/* refresh.c: those with a result give 0 or a negative errno. */

/* Sends the rate after init, choosing it from what the bus should manage. */
int refresh_restore(struct unit *unit);
/* The scan begins anew, as after a wake or a write to an unknown register. */
void refresh_restart_sync(struct unit *unit);
/* Whether the first frame went so much slower than expected that it is worth timing again. */
bool refresh_wants_second_try(const struct unit *unit);
/* Chooses for good, from the measured bus and oscillator. */
int refresh_settle(struct unit *unit);
/* Reports the measured rate. */
void refresh_observe(struct unit *unit);

/* requests.c */

/* NULL unless one waits. */
struct backend_request *requests_waiting(const struct unit *unit);
/* Serves any but REQUEST_REINIT. A negative errno if the bus fails. */
int requests_serve(struct unit *unit, bool controller_is_awake);
void requests_answer(struct unit *unit, int result);
/* Sends again all that was set. 0 or a negative errno. */
int requests_restore(struct unit *unit);
