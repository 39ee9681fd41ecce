/* Takes one picture at a time to GRAM: what has changed, when to send it, and the bytes. */
#pragma once

#include "backends/dbi/cost_meter.h"
#include "backends/dbi/plan/diff.h"
#include "backends/dbi/plan/scan.h"
#include "backends/dbi/plan/schedule.h"
#include "common/damage.h"
#include "panels/dialect.h"

enum update_timing {
	/* At once, but no more than one update a period. */
	TIMING_NONE,
	/* The phase of the scan is unknown, so writes move at its speed. */
	TIMING_PACED,
	/* Each write goes in its tear-free interval. */
	TIMING_SYNCED,
};

struct update {
	/* Set by the caller, and may change between calls. Only TIMING_SYNCED uses the phase. */
	enum update_timing timing;
	struct scan scan;
	bool may_scroll;
	/* With TIMING_PACED, send this update at full speed all the same. */
	bool skips_pacing;

	/* Written by update.c. */
	struct dbi_bus *bus;
	const struct panel *panel;
	enum wire_format format;
	int32_t align_x, align_y;
	/* What the screen shows, or will once this update has gone. Pixels are sent from here. */
	struct image shadow;
	/* As large as the shadow. For packed pixels, and for moving rows. */
	uint8_t *scratch;
	struct plan plan;
	/* With a tolerance, the shadow may differ from the picture, so that is kept too. */
	int tolerance;
	struct image exact;
	/* When to call update_take_deferred(), or TIME_NEVER. */
	int64_t deferred_until;

	/* Written by update_scroll.c. How the controller scrolls now, and after this update. */
	struct scroll_map scroll_sent, scroll;
	/* The bus time that has been lost to the present scrolling area. */
	double scroll_loss;
	/* For how many small updates no return to offset 0 is tried, after one that failed. */
	int unscroll_pause;

	/* Written by update_timing.c. When to call update_send(), and when that will return. */
	int64_t wake_at, ends_at;
	/* The update has had to wait because the scan had not shown the previous one yet. */
	bool is_held;
	/* When another update like this one could start, and when its picture should be ready. */
	int64_t repeat_at, wanted_at;
	struct schedule schedule;
	struct schedule_rules rules;
	/* The time that the schedule counts from, or 0 if the writes do not wait. */
	int64_t origin;
	/* The origin that the caller sleeps for, or 0; and how often it has woken too late. */
	int64_t aimed_origin;
	int misses;
	/* The previous update's origin, and the box around what the scan after it will show first.
	 */
	int64_t last_origin;
	struct rect unseen;

	/* Written by update_send.c. */
	struct cost_meter meter;
	int64_t started, ended, busy_time;
	/* From 0 to 1. */
	double tear_chance;
	/* The controller's address window, in rows of GRAM; empty if that is unknown. */
	struct rect window;
	struct dialect_commands addresses[SCHEDULE_MAX_BOOKINGS];
	struct dbi_write writes[SCHEDULE_MAX_BOOKINGS * (DIALECT_MAX_COMMANDS + 1)];
};

/* update.c */

/* How many bytes a picture, or the shadow, of @panel may need in any format. */
size_t update_room(const struct panel *panel);
struct image update_layout(const struct panel *panel, enum wire_format format, uint8_t *pixels);

/* For @update all zeros, with @room from update_room(). 0 or -ENOMEM. */
int update_init(struct update *update, struct dbi_bus *bus, size_t room, int tolerance);
void update_finish(struct update *update);
/* After the bus has connected. */
void update_set_panel(struct update *update, const struct panel *panel, enum wire_format format);

/* Each begins an update, and leaves @picture free to be changed. False if nothing differs. */
bool update_take_changes(struct update *update, const struct image *picture,
			 const struct damage *damage);
void update_take_all(struct update *update, const struct image *picture);
/* The differences that the tolerance has put off. */
bool update_take_deferred(struct update *update);
/* The whole exact picture again, in unscrolled GRAM. It replaces an update that waits. */
void update_take_unscrolled(struct update *update);

/* update_scroll.c */

/* Whether commands 33 and 37 are known to work on the panel as it is set up. */
bool update_can_scroll(const struct update *update);
/*
 * `plan` covers the changes from the shadow to @picture. If moving the scroll pointer is better,
 * this sets `scroll`, moves the shadow's rows to match, and leaves a plan for what still differs.
 */
void update_choose_scroll(struct update *update, const struct image *picture, int tolerance);
/* Whether the present area has cost much, but its offset cannot return to 0 without a tear. */
bool update_scroll_is_stuck(const struct update *update);
/* The commands that lead from `scroll_sent` to `scroll`. */
void update_scroll_commands(const struct update *update, struct dialect_commands *out);
/* The commands that end scrolling from any state. The caller must send them. */
void update_reset_scroll(struct update *update, struct dialect_commands *out);

/* update_timing.c */

/* The rules for a scan with this @period, on the bus as it has been measured. */
struct schedule_rules update_rules(const struct update *update, double period, double doubt);
/* Fills `schedule` and `rules` for @plan and a change of scrolling, as `timing` asks. */
void update_arrange(struct update *update, const struct plan *plan, struct scroll_map before,
		    struct scroll_map after, double doubt);
/* Finds the first good moment to send. Call it again at `wake_at`, if that lies ahead. */
void update_time(struct update *update);
/* Whether the update has a tear-free interval with at least half of its guard band. */
bool update_is_guarded(const struct update *update);
/* Declares that the caller sleeps until `wake_at`, so that waking too late counts as a miss. */
void update_aim(struct update *update);
/* After sending: keeps later updates off these pixels until the scan has shown them. */
void update_note_sent(struct update *update);

/* update_send.c */

/* 0 or a negative errno, after which the update may be timed and sent again. */
int update_send(struct update *update);
