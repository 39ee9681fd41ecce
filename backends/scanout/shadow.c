/* Finds the windows of a frame that must be sent, with the DBI backend's diff and planner. */
#include "backends/scanout/shadow.h"

#include "backends/dbi/plan/diff.h"

int shadow_init(struct shadow *shadow, const struct image *picture, int32_t window_cost,
		int32_t align_x)
{
	shadow->window_cost = window_cost;
	shadow->align_x = align_x;
	return image_init(&shadow->sent, picture->format, picture->width, picture->height);
}

void shadow_finish(struct shadow *shadow)
{
	image_finish(&shadow->sent);
	shadow->sent = (struct image){ 0 };
}

void shadow_update(struct shadow *shadow, const struct image *picture, const struct damage *damage)
{
	struct plan *plan = &shadow->plan;

	plan_begin(plan, shadow->window_cost, shadow->align_x, 1);
	if (!damage)
		plan_add(plan, image_rect(picture));
	for (int i = 0; damage && i < damage->count; i++)
		diff_into_plan(&shadow->sent, picture, damage->rects[i], (struct diff_options){ 0 },
			       plan);
	plan_finish(plan);
	plan_clip(plan, image_rect(picture));
	diff_apply_plan(&shadow->sent, picture, plan);
}
