/* Keeps the shadow of the screen, and finds the windows that each new picture needs. */
#include "backends/dbi/update.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"

#define MOST_BYTES_PER_PIXEL 3
/* The glass is exact this long after the last change. The rest of 250 ms is for late wake-ups. */
#define EXACT_WITHIN (230 * NS_PER_MS)
/* On a very slow bus, still leave time for the next frame of a video to arrive. */
#define LEAST_DEFERRAL (50 * NS_PER_MS)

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

int update_init(struct update *update, struct dbi_bus *bus, size_t room, int tolerance)
{
	update->bus = bus;
	update->tolerance = tolerance;
	update->deferred_until = TIME_NEVER;
	update->shadow.planes[0] = calloc(1, room);
	/* These two take no memory until they are used. */
	update->exact.planes[0] = malloc(room);
	update->scratch = malloc(room);
	return update->shadow.planes[0] && update->exact.planes[0] && update->scratch ? 0 : -ENOMEM;
}

void update_finish(struct update *update)
{
	free(update->shadow.planes[0]);
	free(update->exact.planes[0]);
	free(update->scratch);
}

static int32_t make_even(int32_t step)
{
	return step % 2 ? 2 * step : step;
}

void update_set_panel(struct update *update, const struct panel *panel, enum wire_format format)
{
	if (panel != update->panel) {
		cost_guess(&update->meter, &update->bus->info);
		update->scroll = update->scroll_sent = (struct scroll_map){ 0 };
	}
	update->panel = panel;
	update->format = format;
	update->shadow = update_layout(panel, format, update->shadow.planes[0]);
	update->exact = update_layout(panel, format, update->exact.planes[0]);
	update->window = (struct rect){ 0 };
	update->align_x = panel->align_x;
	update->align_y = panel->align_y;
	/* RGB444 travels in pairs, so a window needs one even side. */
	if (wire_format_info(format)->bits == 12 && panel->width % 2 == 0)
		update->align_x = make_even(panel->align_x);
	else if (wire_format_info(format)->bits == 12)
		update->align_y = make_even(panel->align_y);
}

static void begin_plan(struct update *update)
{
	struct schedule_rules rules = update_rules(update, 0, 0);
	double overhead = rules.address_commands * rules.cost.command + rules.cost.opening;
	double pixels = overhead / (rules.cost.byte * rules.bytes_per_pixel);

	plan_begin(&update->plan, (int32_t)MIN(pixels, INT32_MAX), update->align_x,
		   update->align_y);
	update->misses = 0;
	update->is_held = false;
	update->aimed_origin = 0;
}

/* The rows from @y on that one window may span: all, or one page of a page-addressed panel. */
static struct rect band_at(const struct update *update, int32_t y)
{
	int32_t rows = dialect_info(update->panel->dialect)->rows_per_write;

	return (struct rect){ 0, y, update->shadow.width, rows ? rows : update->shadow.height };
}

static void plan_band(const struct update *update, const struct image *picture,
		      const struct damage *damage, int tolerance, struct rect band,
		      struct plan *plan)
{
	for (int i = 0; i < damage->count; i++)
		diff_into_plan(&update->shadow, picture, rect_intersect(damage->rects[i], band),
			       (struct diff_options){ .tolerance = tolerance }, plan);
	plan_finish(plan);
	plan_clip(plan, image_rect(picture));
}

/* Plans each page by itself, so that no window spans two. */
static void plan_pages(struct update *update, const struct image *picture,
		       const struct damage *damage, int tolerance)
{
	struct plan *plan = &update->plan, page;
	int32_t rows = band_at(update, 0).height;
	int most_windows = PLAN_MAX_WINDOWS / (picture->height / rows);

	for (int32_t y = 0; y < picture->height; y += rows) {
		plan_begin(&page, plan->overhead, plan->align_x, rows);
		plan_band(update, picture, damage, tolerance, band_at(update, y), &page);
		if (page.count > most_windows) {
			page.windows[0] = plan_bounds(&page);
			page.count = 1;
		}
		for (int i = 0; i < page.count; i++)
			plan->windows[plan->count++] = page.windows[i];
	}
}

static bool take(struct update *update, const struct image *picture, const struct damage *damage,
		 int tolerance)
{
	begin_plan(update);
	if (dialect_info(update->panel->dialect)->rows_per_write)
		plan_pages(update, picture, damage, tolerance);
	else
		plan_band(update, picture, damage, tolerance, image_rect(picture), &update->plan);
	if (!update->plan.count)
		return false;
	if (update->may_scroll)
		update_choose_scroll(update, picture, tolerance);
	diff_apply_plan(&update->shadow, picture, &update->plan);
	return true;
}

/* False if nothing in @rect has changed. */
static bool keep_exact(struct update *update, const struct image *picture, struct rect rect)
{
	size_t size = format_row_bytes(picture->format, 0, rect.width);

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		if (memcmp(image_pixel(&update->exact, rect.x, y), image_pixel(picture, rect.x, y),
			   size) != 0) {
			image_copy(&update->exact, picture, rect);
			return true;
		}
	}
	return false;
}

/* Leaves time to wait for the scan, and then to send the whole picture. */
static int64_t longest_deferral(const struct update *update)
{
	struct schedule_rules rules = update_rules(update, update->scan.period, 0);
	double bytes = (double)rect_area(image_rect(&update->shadow)) * rules.bytes_per_pixel;
	double sending = rules.period + MAX(bytes * rules.cost.byte, rules.period);

	return MAX(EXACT_WITHIN - (int64_t)sending, LEAST_DEFERRAL);
}

bool update_take_changes(struct update *update, const struct image *picture,
			 const struct damage *damage)
{
	for (int i = 0; update->tolerance && i < damage->count; i++)
		if (keep_exact(update, picture,
			       rect_intersect(damage->rects[i], image_rect(picture))))
			update->deferred_until = clock_now() + longest_deferral(update);
	return take(update, picture, damage, update->tolerance);
}

bool update_take_deferred(struct update *update)
{
	struct damage all = { .count = 1, .rects = { image_rect(&update->exact) } };

	update->deferred_until = TIME_NEVER;
	return take(update, &update->exact, &all, 0);
}

static void plan_everything(struct update *update)
{
	struct plan *plan = &update->plan;

	begin_plan(update);
	update->deferred_until = TIME_NEVER;
	for (int32_t y = 0; y < update->shadow.height; y += band_at(update, y).height)
		plan->windows[plan->count++] = band_at(update, y);
}

void update_take_all(struct update *update, const struct image *picture)
{
	image_copy_whole(&update->shadow, picture);
	if (update->tolerance)
		image_copy_whole(&update->exact, picture);
	plan_everything(update);
}

void update_take_unscrolled(struct update *update)
{
	if (update->tolerance)
		image_copy_whole(&update->shadow, &update->exact);
	update->scroll = update->scroll_sent;
	update->scroll.offset = 0;
	plan_everything(update);
}
