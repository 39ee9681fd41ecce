/*
 * Decides whether an update moves the controller's scroll pointer, and words the commands.
 *
 * A shift that shift_find() suggests is planned and scheduled in full, and is used only if it
 * beats sending the changes in place. A wrong suggestion therefore costs only processor time.
 *
 * A new scrolling area needs an offset of 0, and getting there means sending the whole area. An
 * area that stays has costs too: windows are split where it wraps, and other content cannot
 * scroll. Those are added up, and the offset returns to 0 once they exceed the price of that.
 */
#include <string.h>

#include "backends/dbi/plan/shift.h"
#include "backends/dbi/update.h"

/* Changes that take less than so many windows' overhead are not searched. */
#define LEAST_WINDOWS 8
/* The share of the bus time that scrolling may take at most: to start, and to go on. */
#define SHARE_TO_START 0.5
#define SHARE_TO_GO_ON 0.9
/* An area is kept for a new shift if it saves this share of what the best area would. */
#define GOOD_AREA 0.95
/* So many times the price of the whole area. */
#define STUCK_LOSS 3
/* Trying costs a comparison of the whole area, which is too much for every small update. */
#define UNSCROLL_PAUSE 8
/* How much likelier a tear may become. Pacing leaves a few percent either way. */
#define RISK_ALLOWED 0.1

bool update_can_scroll(const struct update *update)
{
	return panel_scrolls(update->panel) && update->align_y == 1;
}

struct estimate {
	double bus_time;
	/* How likely a tear is, from 0 to 1. */
	double risk;
};

/* Of the schedule that update_arrange() has just made. */
static double find_risk(const struct update *update)
{
	double margin = update->schedule.margin;

	if (update->timing == TIMING_PACED)
		return CLAMP(1 - margin / update->scan.period, 0, 1);
	if (update->timing == TIMING_NONE || update_is_guarded(update))
		return 0;
	return margin < 0 ? 1 : 0.5;
}

static struct estimate estimate(struct update *update, const struct plan *plan,
				struct scroll_map scroll)
{
	const struct scan *scan = &update->scan;

	update_arrange(update, plan, update->scroll_sent, scroll,
		       scan_doubt(scan, scan->blank + (int64_t)(3 * scan->period)));
	return (struct estimate){ schedule_bus_time(&update->schedule), find_risk(update) };
}

/*
 * Seams, and a scan fit that is still young, may leave no interval now. A lower refresh rate or
 * a few more TE edges cure that before the update is sent, so neither counts as a risk.
 */
static struct estimate estimate_in_place(struct update *update)
{
	struct estimate result = estimate(update, &update->plan, update->scroll_sent);
	struct scroll_map none = { 0 };

	if (update->timing == TIMING_SYNCED && result.risk > 0) {
		update_arrange(update, &update->plan, none, none, 0);
		result.risk = find_risk(update);
	}
	return result;
}

static void move_shadow_rows(struct update *update, struct scroll_map move)
{
	size_t stride = update->shadow.strides[0], size = (move.bottom - move.top) * stride;
	size_t wrapped = move.offset * stride;
	uint8_t *area = image_pixel(&update->shadow, 0, move.top);

	memcpy(update->scratch, area, wrapped);
	memmove(area, area + wrapped, size - wrapped);
	memcpy(area + size - wrapped, update->scratch, wrapped);
}

/* Adopts @scroll if it stays within @limit. */
static bool try_scroll(struct update *update, const struct image *picture, int tolerance,
		       struct scroll_map scroll, struct estimate limit)
{
	struct diff_options options = { scroll_between(update->scroll_sent, scroll), tolerance };
	struct rect area = { 0, scroll.top, picture->width, scroll.bottom - scroll.top };
	struct estimate result;
	struct plan plan;

	plan_begin(&plan, update->plan.overhead, update->align_x, update->align_y);
	diff_into_plan(&update->shadow, picture, rect_union(area, plan_bounds(&update->plan)),
		       options, &plan);
	plan_finish(&plan);
	plan_clip(&plan, image_rect(picture));
	result = estimate(update, &plan, scroll);
	if (result.bus_time > limit.bus_time || result.risk > limit.risk + RISK_ALLOWED)
		return false;
	move_shadow_rows(update, options.rows);
	update->plan = plan;
	update->scroll = scroll;
	if (!scroll.offset)
		update->scroll_loss = 0;
	return true;
}

static bool try_shift(struct update *update, const struct image *picture, int tolerance,
		      const struct shift *shift)
{
	struct scroll_map area = update->scroll_sent;
	struct estimate limit;

	if (!area.offset && shift->saving_in_present < GOOD_AREA * shift->saving)
		area = shift->area;
	else if (shift->saving_in_present <= 0)
		return false;
	limit = estimate_in_place(update);
	limit.bus_time *=
		scroll_same_area(area, update->scroll_sent) ? SHARE_TO_GO_ON : SHARE_TO_START;
	return try_scroll(update, picture, tolerance, scroll_by(area, shift->rows), limit);
}

static int count_splits(const struct plan *plan, struct scroll_map scroll)
{
	int count = 0;

	for (int i = 0; i < plan->count; i++) {
		int32_t y = plan->windows[i].y, end = y + plan->windows[i].height;

		while ((y = scroll_next_seam(scroll, y)) < end)
			count++;
	}
	return count;
}

static double pixel_time(const struct update *update)
{
	return update->meter.cost.byte * wire_format_info(update->format)->bits / 8;
}

static double area_time(const struct update *update)
{
	int32_t rows = update->scroll_sent.bottom - update->scroll_sent.top;

	return (double)update->shadow.width * rows * pixel_time(update);
}

bool update_scroll_is_stuck(const struct update *update)
{
	return update->scroll.offset && update->scroll_loss > STUCK_LOSS * area_time(update);
}

/* Returns the offset to 0, if that costs less than the plan in hand plus the losses so far. */
static bool try_unscroll(struct update *update, const struct image *picture, int tolerance)
{
	struct scroll_map area = { update->scroll_sent.top, update->scroll_sent.bottom };
	double in_place = (double)plan_cost(&update->plan) * pixel_time(update);
	struct estimate limit;

	if (!update->scroll_sent.offset || in_place + update->scroll_loss < area_time(update))
		return false;
	if (in_place < area_time(update) / 4 && update->unscroll_pause > 0) {
		update->unscroll_pause--;
		return false;
	}
	limit = estimate_in_place(update);
	limit.bus_time += update->scroll_loss;
	update->unscroll_pause =
		try_scroll(update, picture, tolerance, area, limit) ? 0 : UNSCROLL_PAUSE;
	return !update->unscroll_pause;
}

void update_choose_scroll(struct update *update, const struct image *picture, int tolerance)
{
	const struct cost *cost = &update->meter.cost;
	struct scroll_map present = update->scroll_sent;
	struct shift shift;

	if (plan_cost(&update->plan) >= (int64_t)LEAST_WINDOWS * update->plan.overhead &&
	    shift_find(&update->shadow, picture, plan_bounds(&update->plan), present, &shift)) {
		double missed = (shift.saving - MAX(shift.saving_in_present, 0)) * cost->byte;

		if (present.offset)
			update->scroll_loss += MAX(missed, 0);
		/* An area that fits badly may still win each frame, but must not stay for ever. */
		if (update->scroll_loss > shift.saving * cost->byte &&
		    try_unscroll(update, picture, tolerance))
			return;
		if (try_shift(update, picture, tolerance, &shift))
			return;
	}
	update->scroll_loss +=
		count_splits(&update->plan, present) * (cost->command + cost->opening);
	try_unscroll(update, picture, tolerance);
}

static void add_command(struct dialect_commands *out, uint16_t code, const int32_t *rows, int count)
{
	struct dialect_command *command = &out->list[out->count++];

	command->command = code;
	command->size = 0;
	for (int i = 0; i < count; i++) {
		command->data[command->size++] = rows[i] >> 8;
		command->data[command->size++] = rows[i] & 0xff;
	}
}

/* The three areas add up to the rows of GRAM, also where the glass is shorter. */
static void add_areas(struct dialect_commands *out, const struct panel *panel, int32_t top,
		      int32_t bottom)
{
	const int32_t heights[] = { top, bottom - top, panel->gram_height - bottom };

	add_command(out, DCS_SCROLL_AREA, heights, ARRAY_SIZE(heights));
}

void update_scroll_commands(const struct update *update, struct dialect_commands *out)
{
	const struct panel *panel = update->panel;
	struct scroll_map scroll = update->scroll;
	int32_t pointer = panel->offset_y + scroll.top + scroll.offset;

	out->count = 0;
	/* Normal mode ends scrolling, so the old pointer never meets the new area. */
	if (!scroll_same_area(update->scroll_sent, scroll)) {
		add_command(out, DCS_NORMAL_MODE, NULL, 0);
		add_areas(out, panel, panel->offset_y + scroll.top,
			  panel->offset_y + scroll.bottom);
	}
	add_command(out, DCS_SCROLL_START, &pointer, 1);
}

void update_reset_scroll(struct update *update, struct dialect_commands *out)
{
	out->count = 0;
	add_command(out, DCS_NORMAL_MODE, NULL, 0);
	add_areas(out, update->panel, 0, update->panel->gram_height);
	add_command(out, DCS_SCROLL_START, &(int32_t){ 0 }, 1);
	add_command(out, DCS_NORMAL_MODE, NULL, 0);
	update->scroll = update->scroll_sent = (struct scroll_map){ 0 };
	update->scroll_loss = 0;
}
