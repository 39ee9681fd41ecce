#include "backends/dbi/update.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "backends/dbi/plan/diff.h"
#include "backends/dbi/plan/pack.h"
#include "common/clock.h"

/* For what no measurement shows: a row takes a line's time to read, and chunks go unevenly. */
#define LEAST_GUARD (120.0 * NS_PER_US)
/* Enough to wake and look at the scan once more. The bus waits out what is left. */
#define HEAD_START (100 * NS_PER_US)
#define MOST_MISSES 2
#define MOST_BYTES_PER_PIXEL 3

size_t update_room(const struct panel *panel)
{
	/* The extra rows and columns are for packed windows that are rounded up. */
	return (size_t)(panel->width + panel->align_x + 2) * (panel->height + panel->align_y + 8) *
	       MOST_BYTES_PER_PIXEL;
}

struct image update_layout(const struct panel *panel, enum wire_format format, uint8_t *pixels)
{
	enum pixel_format composed = wire_format_info(format)->composed;

	return (struct image){ .format = composed,
			       .width = panel->width,
			       .height = panel->height,
			       .planes = { pixels },
			       .strides = { format_row_bytes(composed, 0, panel->width) } };
}

int update_init(struct update *update, struct dbi_bus *bus, size_t room)
{
	update->bus = bus;
	update->shadow.planes[0] = calloc(1, room);
	/* Most formats never touch it, and so it takes no memory. */
	update->packed = malloc(room);
	return update->shadow.planes[0] && update->packed ? 0 : -ENOMEM;
}

void update_finish(struct update *update)
{
	free(update->shadow.planes[0]);
	free(update->packed);
}

static int32_t make_even(int32_t step)
{
	return step % 2 ? 2 * step : step;
}

void update_set_panel(struct update *update, const struct panel *panel, enum wire_format format)
{
	if (panel != update->panel)
		cost_guess(&update->meter, &update->bus->info);
	update->panel = panel;
	update->format = format;
	update->shadow = update_layout(panel, format, update->shadow.planes[0]);
	update->window = (struct rect){ 0 };
	update->align_x = panel->align_x;
	update->align_y = panel->align_y;
	/* RGB444 travels in pairs, so a window needs one even side. */
	if (wire_format_info(format)->bits == 12 && panel->width % 2 == 0)
		update->align_x = make_even(panel->align_x);
	else if (wire_format_info(format)->bits == 12)
		update->align_y = make_even(panel->align_y);
}

struct schedule_rules update_rules(const struct update *update, double period, double doubt)
{
	const struct panel *panel = update->panel;
	struct dialect_commands addresses;

	dialect_window(panel, image_rect(&update->shadow), NULL, &addresses);
	return (struct schedule_rules){
		.period = period,
		.rows = panel->gram_height,
		.blank_lines = panel->blank_lines,
		.first_line = panel->offset_y,
		.guard = LEAST_GUARD + doubt,
		.cost = update->meter.cost,
		.bytes_per_pixel = wire_format_info(update->format)->bits / 8.0,
		.address_commands = (int)addresses.count,
	};
}

static void begin_plan(struct update *update)
{
	struct schedule_rules rules = update_rules(update, 0, 0);
	double overhead = rules.address_commands * rules.cost.command + rules.cost.opening;
	double pixels = overhead / (rules.cost.byte * rules.bytes_per_pixel);

	plan_begin(&update->plan, (int32_t)MIN(pixels, INT32_MAX), update->align_x,
		   update->align_y);
	update->misses = 0;
	update->aimed_origin = 0;
}

static bool finish_plan(struct update *update)
{
	struct plan *plan = &update->plan;

	plan_finish(plan);
	for (int i = 0; i < plan->count; i++)
		plan->windows[i] = rect_intersect(plan->windows[i], image_rect(&update->shadow));
	return plan->count > 0;
}

/* The rows from @y on that one window may span: all, or one page of a page-addressed panel. */
static struct rect band_at(const struct update *update, int32_t y)
{
	int32_t rows = dialect_info(update->panel->dialect)->rows_per_write;

	return (struct rect){ 0, y, update->shadow.width, rows ? rows : update->shadow.height };
}

static void diff_band(struct update *update, const struct image *picture,
		      const struct damage *damage, struct rect band, struct plan *plan)
{
	for (int i = 0; i < damage->count; i++)
		diff_into_plan(&update->shadow, picture, rect_intersect(damage->rects[i], band),
			       plan);
}

/* Plans each page by itself, so that no window spans two. */
static bool take_changed_pages(struct update *update, const struct image *picture,
			       const struct damage *damage)
{
	struct plan *plan = &update->plan, page;
	int32_t rows = band_at(update, 0).height;
	int most_windows = PLAN_MAX_WINDOWS / (picture->height / rows);

	for (int32_t y = 0; y < picture->height; y += rows) {
		plan_begin(&page, plan->overhead, plan->align_x, rows);
		diff_band(update, picture, damage, band_at(update, y), &page);
		plan_finish(&page);
		if (page.count > most_windows) {
			page.windows[0] = plan_bounds(&page);
			page.count = 1;
		}
		for (int i = 0; i < page.count; i++)
			plan->windows[plan->count++] = page.windows[i];
	}
	return plan->count > 0;
}

bool update_take_changes(struct update *update, const struct image *picture,
			 const struct damage *damage)
{
	begin_plan(update);
	if (dialect_info(update->panel->dialect)->rows_per_write)
		return take_changed_pages(update, picture, damage);
	diff_band(update, picture, damage, image_rect(picture), &update->plan);
	return finish_plan(update);
}

void update_take_all(struct update *update, const struct image *picture)
{
	struct plan *plan = &update->plan;

	begin_plan(update);
	image_copy_whole(&update->shadow, picture);
	for (int32_t y = 0; y < picture->height; y += band_at(update, y).height)
		plan->windows[plan->count++] = band_at(update, y);
}

static void time_freely(struct update *update, int64_t start)
{
	const struct schedule *schedule = &update->schedule;

	update->origin = 0;
	update->wake_at = start;
	update->ends_at = start + (int64_t)schedule_end(schedule, schedule->bookings[0].lead);
}

static int64_t first_origin(const struct update *update, const struct scan *scan, int64_t ready)
{
	int64_t turn = schedule_first_turn(&update->schedule, scan->period, ready - scan->blank);

	return scan->blank + (int64_t)(turn * scan->period);
}

/* After sleeping for an interval, half of the guard band may go to keeping it. */
static int64_t choose_origin(struct update *update, const struct scan *scan, int64_t ready)
{
	int64_t origin;

	if (!update->aimed_origin)
		return first_origin(update, scan, ready);
	origin = first_origin(update, scan, ready - (int64_t)(update->schedule.guard / 2));
	if (origin > update->aimed_origin + scan->period / 2)
		update->misses++;
	return origin;
}

static void time_by_scan(struct update *update, const struct scan *scan, int64_t now)
{
	const struct schedule *schedule = &update->schedule;
	int64_t lead = (int64_t)schedule->bookings[0].lead, start;

	update->origin = choose_origin(update, scan, now + lead);
	if (update->misses > MOST_MISSES) {
		schedule_in_order(&update->schedule, &update->plan, &update->rules);
		time_freely(update, now);
		return;
	}
	start = MAX(now + lead, update->origin + (int64_t)schedule->earliest);
	update->ends_at = update->origin + (int64_t)schedule_end(schedule, start - update->origin);
	update->wake_at = start - lead - HEAD_START;
	if (update->wake_at < now + HEAD_START)
		update->wake_at = now;
}

static void arrange(struct update *update, const struct scan *scan, int64_t now)
{
	/* An update is over within a period of waiting and two of writing. */
	double doubt = scan_doubt(scan, now + (int64_t)(3 * scan->period));
	struct schedule_rules rules = update_rules(update, scan->period, doubt);
	double change = 2 * fabs(rules.period - update->rules.period) +
			fabs(rules.guard - update->rules.guard);

	/* Another arrangement has another interval, and the one that was slept for would be lost.
	 */
	if (update->aimed_origin && change < update->rules.guard / 2)
		return;
	update->rules = rules;
	schedule_arrange(&update->schedule, &update->plan, &rules);
}

void update_time(struct update *update, const struct scan *scan, int64_t not_before)
{
	int64_t now = clock_now();

	/* Arranging may join windows, which a page-addressed panel cannot take. */
	if (dialect_info(update->panel->dialect)->rows_per_write)
		scan = NULL;
	if (scan) {
		arrange(update, scan, now);
	} else {
		update->rules = update_rules(update, NS_PER_S / update->panel->refresh.hz, 0);
		schedule_in_order(&update->schedule, &update->plan, &update->rules);
	}
	if (update->schedule.margin >= 0 && scan)
		time_by_scan(update, scan, now);
	else
		time_freely(update, MAX(now, not_before));
	update->aimed_origin = 0;
}

void update_aim(struct update *update)
{
	update->aimed_origin = update->origin;
}

static struct dbi_write *add_addresses(struct update *update, int index, struct dbi_write *write)
{
	struct dialect_commands *addresses = &update->addresses[index];
	struct rect window = update->schedule.bookings[index].window;

	dialect_window(update->panel, window,
		       rect_is_empty(update->window) ? NULL : &update->window, addresses);
	update->window = window;
	for (size_t i = 0; i < addresses->count; i++) {
		const struct dialect_command *command = &addresses->list[i];

		*write++ = (struct dbi_write){ .command = command->command,
					       .data = command->data,
					       .row_size = command->size,
					       .n_rows = command->size > 0 };
	}
	return write;
}

static struct dbi_write describe_pixels(const struct update *update, struct rect window,
					uint8_t **packed)
{
	const struct image *shadow = &update->shadow;
	struct dbi_write write = { dialect_write_command(update->panel), true, .n_rows = 1 };

	write.omits_command = dialect_info(update->panel->dialect)->omits_write;
	if (pack_is_needed(update->format)) {
		write.data = *packed;
		write.row_size = write.stride =
			pack_window(update->format, shadow, window, *packed);
		*packed += write.row_size;
	} else {
		write.data = image_pixel(shadow, window.x, window.y);
		write.row_size = format_row_bytes(shadow->format, 0, window.width);
		write.n_rows = window.height;
		write.stride = shadow->strides[0];
	}
	return write;
}

static size_t build_writes(struct update *update)
{
	struct dbi_write *write = update->writes;
	uint8_t *packed = update->packed;

	for (int i = 0; i < update->schedule.count; i++, write++) {
		const struct booking *booking = &update->schedule.bookings[i];

		write = add_addresses(update, i, write);
		*write = describe_pixels(update, booking->window, &packed);
		if (update->origin)
			write->not_before = update->origin + (int64_t)booking->opens;
	}
	return write - update->writes;
}

static bool kept_its_times(const struct update *update, size_t n_writes)
{
	const struct booking *booking = update->schedule.bookings;

	for (const struct dbi_write *write = update->writes; n_writes--; write++) {
		double latest;

		if (!write->is_pixels)
			continue;
		latest = update->origin + booking->closes + update->schedule.guard;
		if (write->started > latest + update->rules.cost.opening ||
		    write->ended > latest + booking->length)
			return false;
		booking++;
	}
	return true;
}

/* Leaves out the waits between windows. */
static int64_t sum_busy_time(const struct dbi_write *writes, size_t n_writes)
{
	int64_t sum = writes[n_writes - 1].ended - writes[0].started;

	for (size_t i = 1; i < n_writes; i++)
		if (writes[i].not_before > writes[i - 1].ended)
			sum -= writes[i].started - writes[i - 1].ended;
	return sum;
}

int update_send(struct update *update)
{
	struct dbi_bus *bus = update->bus;
	size_t n_writes = build_writes(update);
	int64_t asked = clock_now();
	int result = bus->ops->write(bus, update->writes, n_writes);

	if (result < 0) {
		update->window = (struct rect){ 0 };
		return result;
	}
	cost_measure(&update->meter, update->writes, n_writes, asked);
	update->started = update->writes[0].started;
	update->ended = update->writes[n_writes - 1].ended;
	update->busy_time = sum_busy_time(update->writes, n_writes);
	/* Blind, a write of half a period meets the scan more often than not. */
	update->seems_torn = update->origin
				     ? !kept_its_times(update, n_writes)
				     : update->ended - update->started > update->rules.period / 2;
	return 0;
}
