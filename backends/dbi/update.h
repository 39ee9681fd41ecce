/* Takes one picture at a time to GRAM: diff, windows, start time, bytes. */
#pragma once

#include "backends/dbi/plan/scan.h"
#include "backends/dbi/plan/schedule.h"
#include "common/damage.h"
#include "panels/dialect.h"

struct update {
	struct dbi_bus *bus;
	const struct panel *panel;
	enum wire_format format;
	int32_t align_x, align_y;
	/* What GRAM holds, or will once this update has gone. Pixels are sent from here. */
	struct image shadow;
	uint8_t *packed;
	struct cost_meter meter;

	/* Set by update_time(): when to call update_send(), and when that will return. */
	int64_t wake_at, ends_at;
	/* Set by update_send(). */
	int64_t started, ended, busy_time;
	bool seems_torn;

	struct plan plan;
	struct schedule schedule;
	struct schedule_rules rules;
	/* The blanking that the schedule counts from, or 0 if the update is not timed. */
	int64_t origin;
	/* What update_aim() settled on, or 0. */
	int64_t aimed_origin;
	int misses;

	/* The controller's address window; empty if that is unknown. */
	struct rect window;
	struct dialect_commands addresses[PLAN_MAX_WINDOWS];
	struct dbi_write writes[PLAN_MAX_WINDOWS * (DIALECT_MAX_COMMANDS + 1)];
};

/* How many bytes a picture, or the shadow, of @panel may need in any format. */
size_t update_room(const struct panel *panel);
struct image update_layout(const struct panel *panel, enum wire_format format, uint8_t *pixels);

/* For @update all zeros, with @room from update_room(). 0 or -ENOMEM. */
int update_init(struct update *update, struct dbi_bus *bus, size_t room);
void update_finish(struct update *update);
/* After the bus has connected. */
void update_set_panel(struct update *update, const struct panel *panel, enum wire_format format);

/* Both leave @picture free to be changed. The first is false if no pixel differs. */
bool update_take_changes(struct update *update, const struct image *picture,
			 const struct damage *damage);
void update_take_all(struct update *update, const struct image *picture);

/* Finds the first tear-free moment. Without a @scan, it is @not_before or now. */
void update_time(struct update *update, const struct scan *scan, int64_t not_before);
/* Declares that the caller sleeps until `wake_at`, so that waking too late counts as a miss. */
void update_aim(struct update *update);
/* 0 or a negative errno, after which it may be timed and sent again. */
int update_send(struct update *update);

/* The rules for a scan with this @period, on the bus as it has been measured. */
struct schedule_rules update_rules(const struct update *update, double period, double doubt);
