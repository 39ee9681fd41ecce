/*
 * Covers changed pixels with windows.
 *
 * The best cover by rectangles is NP-hard to find, so this takes two quick steps.
 *
 * Runs of changed pixels arrive row by row, and each joins a window just above it
 * until that window has wasted half of what a new one costs. Judging all the waste
 * so far, and not the next row's alone, is what cuts a diagonal into a staircase.
 * Then pairs merge, the cheap ones first, for as long as that saves time.
 */
#include "backends/dbi/plan/plan.h"

/* Windows further up or aside are left to the merging of pairs, which knows their height. */
#define REACH_UP 2
#define REACH_ASIDE 8
/* More than any panel has pixels, and far from overflow. */
#define MAX_OVERHEAD (1 << 27)

static inline int32_t area(struct rect rect)
{
	return rect.width * rect.height;
}

/* rect_union() for the inner loops, where nothing is empty. */
static inline struct rect around(struct rect a, struct rect b)
{
	int32_t x = MIN(a.x, b.x), y = MIN(a.y, b.y);

	return (struct rect){ x, y, MAX(a.x + a.width, b.x + b.width) - x,
			      MAX(a.y + a.height, b.y + b.height) - y };
}

static inline int32_t merge_cost(struct rect a, struct rect b)
{
	return area(around(a, b)) - area(a) - area(b);
}

static void merge(struct plan *plan, int kept, int gone)
{
	int32_t cost = merge_cost(plan->windows[kept], plan->windows[gone]);

	plan->windows[kept] = around(plan->windows[kept], plan->windows[gone]);
	plan->waste[kept] += MAX(plan->waste[gone] + cost, 0);
	plan->count--;
	plan->windows[gone] = plan->windows[plan->count];
	plan->waste[gone] = plan->waste[plan->count];
}

static bool merge_pairs(struct plan *plan, int32_t highest_cost)
{
	int before = plan->count;

	for (int i = 0; i < plan->count; i++)
		for (int j = plan->count - 1; j > i; j--)
			if (merge_cost(plan->windows[i], plan->windows[j]) <= highest_cost)
				merge(plan, i, j);
	return plan->count < before;
}

static void make_room(struct plan *plan)
{
	merge_pairs(plan, plan->allowance);
	while (plan->count > PLAN_MAX_WINDOWS * 3 / 4) {
		plan->allowance = 2 * plan->allowance + 1;
		merge_pairs(plan, plan->allowance);
	}
}

static void align_range(int32_t *start, int32_t *size, int32_t step)
{
	int32_t end = *start + *size;

	if (step == 1)
		return;
	*start -= *start % step;
	*size = ROUND_UP(end, step) - *start;
}

static inline bool is_within_reach(struct rect window, struct rect run)
{
	return run.y <= window.y + window.height + REACH_UP &&
	       run.x <= window.x + window.width + REACH_ASIDE &&
	       window.x <= run.x + run.width + REACH_ASIDE;
}

static bool join_neighbour(struct plan *plan, struct rect run)
{
	int32_t lowest = INT32_MAX;
	int best = -1;

	for (int i = plan->count - 1; i >= 0 && lowest > 0; i--) {
		struct rect window = plan->windows[i];
		int32_t cost;

		if (!is_within_reach(window, run))
			continue;
		cost = merge_cost(window, run);
		if (cost < lowest && (cost <= 0 || plan->waste[i] + cost <= plan->allowance)) {
			lowest = cost;
			best = i;
		}
	}
	if (best < 0)
		return false;
	plan->windows[best] = around(plan->windows[best], run);
	plan->waste[best] = MAX(plan->waste[best] + lowest, 0);
	return true;
}

void plan_begin(struct plan *plan, int32_t overhead, int32_t align_x, int32_t align_y)
{
	plan->count = 0;
	plan->align_x = align_x;
	plan->align_y = align_y;
	plan->overhead = CLAMP(overhead, 0, MAX_OVERHEAD);
	plan->allowance = plan->overhead / 2;
}

void plan_add(struct plan *plan, struct rect changed)
{
	align_range(&changed.x, &changed.width, plan->align_x);
	align_range(&changed.y, &changed.height, plan->align_y);
	if (join_neighbour(plan, changed))
		return;
	if (plan->count == PLAN_MAX_WINDOWS)
		make_room(plan);
	plan->windows[plan->count] = changed;
	plan->waste[plan->count++] = 0;
}

struct rect plan_bounds(const struct plan *plan)
{
	struct rect bounds = { 0 };

	for (int i = 0; i < plan->count; i++)
		bounds = rect_union(bounds, plan->windows[i]);
	return bounds;
}

int64_t plan_cost(const struct plan *plan)
{
	int64_t cost = 0;

	for (int i = 0; i < plan->count; i++)
		cost += area(plan->windows[i]) + plan->overhead;
	return cost;
}

void plan_clip(struct plan *plan, struct rect screen)
{
	for (int i = 0; i < plan->count; i++)
		plan->windows[i] = rect_intersect(plan->windows[i], screen);
}

void plan_finish(struct plan *plan)
{
	struct rect bounds = plan_bounds(plan);

	merge_pairs(plan, 0);
	merge_pairs(plan, plan->overhead / 4);
	merge_pairs(plan, plan->overhead / 2);
	while (merge_pairs(plan, plan->overhead))
		continue;
	if (plan->count > 1 && area(bounds) + plan->overhead <= plan_cost(plan)) {
		plan->windows[0] = bounds;
		plan->count = 1;
	}
}
