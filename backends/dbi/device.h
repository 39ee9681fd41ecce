/*
 * One DBI panel as its worker thread sees it. Each file that shares this header has one part
 * of the job. All calls but _init() and _finish() run on the worker.
 */
#pragma once

#include "backends/backlight/backlight.h"
#include "backends/controller/init_record.h"
#include "backends/controller/regcache.h"
#include "backends/controller/sequencer.h"
#include "backends/controller/shared_lines.h"
#include "backends/dbi/config.h"
#include "backends/dbi/mailbox.h"
#include "backends/dbi/power.h"
#include "backends/dbi/update.h"

/* Written only by the stage functions; see stages.h. */
struct power {
	/* Differs from the device's `stage` only until power.c has made the transition. */
	enum stage next_stage;
	/* The panel file is known to suit the module. */
	bool is_identified;
	/* The panel has not been reset yet, so it may still show another program's picture. */
	bool may_take_over;
	/* The next reset must not hit another panel that is in use. */
	bool spares_others;
	/* The next wake must run the init sequence. */
	bool needs_init;
	/* The panel is coming back from sleep, not from a reset. */
	bool has_slept;
	/* A REQUEST_REINIT waits for the picture to return. */
	bool is_reinitialising;
};

/* Written only by brightness.c. */
struct brightness {
	struct backlight *backlight;
	bool exists, uses_register;
	struct fade fade;
	/* What was last written, or -1. */
	int level;
	unsigned int levels_seen;
};

enum reads_state {
	READS_UNTESTED,
	READS_WORK,
	/* The module gave no believable answer, and is never read again. */
	READS_SILENT,
	/* With miso=auto, it answered on SDA. Only a user's request reads it there. */
	READS_SDA_UNUSED,
};

/* Written only by reads.c, which also sets the bus's `can_read` and `reads_sda`. */
struct reads {
	enum reads_state state;
};

/* Written only by health.c. */
struct health {
	/* The last status was right, so a wrong one means a fault and not an unwired MISO. */
	bool trusts_status;
	/* Since the last reset. */
	bool can_read_format, has_seen_te;
	/* Ever. */
	bool has_answered, has_ever_seen_te;
	int64_t check_at;
	/* Recoveries since it last stayed healthy, and the time of the newest. */
	int failures;
	int64_t failed_at;
};

/* Written by refresh_rate.c. Adopting or taking over a panel gives it its first values. */
struct refresh {
	/* NULL for what the init sequence leaves. */
	const struct panel_rate *rate;
	bool is_final, has_judged_first_frame;
	/* The true period over the nominal one. */
	double slowness;
	/* The changes of the bus's speed that have been considered. */
	unsigned int bus_changes;
	/* When a rate that was lowered on the way may rise again, or 0. */
	int64_t lowered_until;
};

/* Written only by advice.c. */
struct advice {
	/* The advice is worked out again when one of these changes. */
	unsigned int layout, bus_changes;
	enum update_timing timing;
	const struct panel_rate *rate;
	char logged[BACKEND_ADVICE_SIZE];
	int n_logged;
};

struct dbi_device {
	/* Set up by dbi_device_init(). */
	char name[64];
	struct dbi_config config;
	struct dbi_bus *bus;
	struct trace *trace;
	struct mailbox mailbox;
	struct arbiter_user arbiter;
	struct shared_lines lines;

	/* The worker's own copies. With `has_news`, publishing the report wakes the loop. */
	struct dbi_desired desired;
	struct report report;
	bool has_news;

	/* Written by device.c. */
	const struct panel *panel;
	bool is_connected;
	int64_t connected_at;

	/* Written by power.c. */
	enum stage stage;

	/* Written by the stage functions. */
	struct power power;
	bool display_is_on;

	/* Written by frames.c. A frame has been taken and not yet answered; it has yet to be sent.
	 */
	bool has_frame, must_send;
	int send_failures;
	/* The sum of each update's chance of having torn. */
	double expected_tears;

	/* Written by several. The shadow equals GRAM: frames.c sets this, and any may clear it. */
	bool gram_is_known;
	/* When the stage functions, or frames.c, try again after a failure. */
	int64_t retry_at;

	struct sequencer sequencer;
	struct sync sync;
	struct brightness brightness;
	struct reads reads;
	struct health health;
	struct refresh refresh;
	struct advice advice;
	struct regcache regcache;
	struct init_record init_record;
	struct update update;
};

/* device.c: what the other files share. */

/* For @device all zeros, which needs dbi_device_finish() even after a failure. */
int dbi_device_init(struct dbi_device *device, const struct backend_setup *setup,
		    dbi_bus_constructor *create_bus, struct error *error);
void dbi_device_finish(struct dbi_device *device);
void dbi_device_read_desired(struct dbi_device *device);
void dbi_device_publish(struct dbi_device *device);
void dbi_device_set_phase(struct dbi_device *device, enum power_phase phase);
/* Connects for @panel, which becomes the device's only with dbi_device_adopt(). */
int dbi_device_connect(struct dbi_device *device, const struct panel *panel, struct error *error);
void dbi_device_disconnect(struct dbi_device *device);
void dbi_device_adopt(struct dbi_device *device, const struct panel *panel);

/* frames.c */

void frames_accept(struct dbi_device *device, bool takes_frames, bool wants_frame);
bool frames_are_waiting(const struct dbi_device *device);
/* Takes the waiting frame. After sleep, its damage may not cover all changes. */
void frames_take(struct dbi_device *device, bool trust_damage);
/* Takes what `tolerance` has put off, if it is due. Returns when to call again. */
int64_t frames_take_deferred(struct dbi_device *device);
/* Works on `must_send`. Returns when to call again, or a negative errno. */
int64_t frames_send(struct dbi_device *device);
/* Answers the frame that was taken, if any. */
void frames_answer(struct dbi_device *device, bool shown);
/* Answers the one that waits too, as not shown. */
void frames_refuse(struct dbi_device *device);
/* Leaves GRAM exact and unscrolled, and blocks until then. 0 or a negative errno. */
int frames_end_scrolling(struct dbi_device *device);
/* Ends scrolling where the picture is about to be sent anyway. 0 or a negative errno. */
int frames_reset_scroll(struct dbi_device *device);

/* brightness.c: those with a result give 0 or a negative errno. */

int brightness_init(struct dbi_device *device, const struct settings *settings,
		    struct error *error);
/* At once, and without a command, since the controller may not be listening. */
void brightness_cut(struct dbi_device *device);
/* Writes the controller's own register again, after it may have been reset. */
int brightness_restore(struct dbi_device *device);
/* Fades to @level over the configured time. */
void brightness_fade(struct dbi_device *device, uint8_t level);
/* Starts a fade if the loop has asked for another level. */
void brightness_follow_desired(struct dbi_device *device);
/* Returns when to call again, TIME_NEVER after the fade, or a negative errno. */
int64_t brightness_step(struct dbi_device *device);

/* reads.c: results are a negative errno if the bus fails. */

/* Whether @answer is what an undriven wire gives: all zeros or all ones. */
bool reads_is_undriven(const uint8_t *answer, size_t size);
/*
 * Reads @command again until it has given one answer several times in a row, which noise
 * cannot. @answer holds the first reading, and then the last. 1 if it is steady, else 0.
 */
int reads_confirm(struct dbi_device *device, uint16_t command, uint8_t *answer, size_t size);
void reads_note_connect(struct dbi_device *device);
/* The module has answered with a known ID. */
void reads_note_id(struct dbi_device *device);
bool reads_want_test(const struct dbi_device *device);
/* For a powered module. 0 if it gave no answer and must be reset now, else 1. */
int reads_test(struct dbi_device *device);
/* Whether panel=auto may read IDs. */
bool reads_may_identify(const struct dbi_device *device);
/* 0 if a user's request may read, or else why not. */
int reads_check_request(const struct dbi_device *device, struct error *error);
/* The `miso` field of the status. */
const char *reads_describe(const struct dbi_device *device);

/* health.c: results are a negative errno if the bus fails. */

enum verdict {
	VERDICT_WELL,
	/* It has lost what the init sequence set. */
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
int health_is_panel(struct dbi_device *device, const struct panel *panel);
int health_is_running(struct dbi_device *device);
void health_note_reset(struct dbi_device *device);
/* The status may now read differently, so it must be right again before it counts. */
void health_distrust_status(struct dbi_device *device);
/* The same for the pixel format too, which an unknown register may have changed. */
void health_note_raw_write(struct dbi_device *device);
/* Ends the back-off. */
void health_forget_failures(struct dbi_device *device);
/* Whether health_verify() could notice a loss of power during sleep. */
bool health_can_verify_wake(const struct dbi_device *device);
/* The verdict after init or wake, before any light. */
int health_verify(struct dbi_device *device);
/* The verdict on a lit panel, due at `health.check_at`. */
int health_check(struct dbi_device *device);
/* Counts a failure, and returns how long to wait before the next try. */
int64_t health_back_off(struct dbi_device *device);

/* refresh_rate.c: those with a result give 0 or a negative errno. */

/* Sends the rate after init, choosing it from what the bus should manage. */
int refresh_restore(struct dbi_device *device);
/* The scan begins anew, as after a wake or a write to an unknown register. */
void refresh_restart_sync(struct dbi_device *device);
/* True, once at most, if the first frame was so slow that it is worth timing again. */
bool refresh_claim_second_try(struct dbi_device *device);
/* Chooses the final rate, from the measured bus and oscillator. */
int refresh_settle(struct dbi_device *device);
/* Lowers the rate if the timed update shows that the bus needs that. 1 if the rate changed. */
int refresh_review(struct dbi_device *device);
/* For one update that needs it. 1 if the rate changed. */
int refresh_set_lowest(struct dbi_device *device);
/* Undoes that. @rate is the earlier `refresh.rate`. */
int refresh_return_to(struct dbi_device *device, const struct panel_rate *rate);
/* Reports the measured rate. */
void refresh_observe(struct dbi_device *device);

/* advice.c: both are for a lit panel. */

/* Brings the `advice` of the stats up to date. Cheap if nothing has changed. */
void advice_update(struct dbi_device *device);
/* An update has probably torn, so the advice is logged if it is new. */
void advice_note_tear(struct dbi_device *device);

/* requests.c */

/* NULL unless one waits. */
struct backend_request *requests_waiting(const struct dbi_device *device);
/* Serves any but REQUEST_REINIT. A negative errno if the bus fails. */
int requests_serve(struct dbi_device *device, bool controller_is_awake);
void requests_answer(struct dbi_device *device, int result);
/* Sends again all that was set. 0 or a negative errno. */
int requests_restore(struct dbi_device *device);
