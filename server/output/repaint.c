/* The frame clock: decides when to compose, and composes. */
#include "server/output/repaint.h"

#include "server/compose/line_art.h"
#include "server/output/output.h"
#include "server/output/recording.h"
#include "server/scene/layer.h"
#include "server/scene/stream_binding.h"

/* For the loop to wake up. */
#define WAKE_MARGIN (800 * NS_PER_US)
#define MAX_MARGIN (25 * NS_PER_MS)
/* How long a UI commit may be on its way when it waits for a stream's frame. */
#define JOIN_LIMIT (50 * NS_PER_MS)
/* A stream that has sent no frame for so long is not worth waiting for. */
#define STALL_TIME (250 * NS_PER_MS)

int64_t repaint_period(const struct output *output)
{
	double hertz = output->info.refresh_hz;

	return hertz > 0 ? (int64_t)((double)NS_PER_S / hertz) : 0;
}

static int64_t margin(const struct output *output)
{
	return MIN(output->repaint.peak_time + WAKE_MARGIN, MAX_MARGIN);
}

bool repaint_next_slot(struct output *output, int64_t time, struct frame_slot *slot)
{
	*slot = (struct frame_slot){ 0 };
	return output->repaint.n_in_flight < MAX_FRAMES_IN_FLIGHT &&
	       output->backend->ops->next_slot(output->backend, time + margin(output), slot);
}

bool repaint_is_owed(const struct output *output)
{
	return output->scene.is_dirty || !list_empty(&output->feedback.pending);
}

static void compose_frame(struct output *output, struct damage *damage)
{
	const struct output_settings *settings = &output->settings;
	bool is_mono = output->info.format == FORMAT_MONO;
	int32_t reach = is_mono && settings->dither == DITHER_PHOTOS ? LINE_ART_REACH : 0;
	struct rect viewport = output_viewport(output), area;
	struct scene *scene = &output->scene;
	struct compose_scene picture = {
		.background = 0xff000000 | settings->background,
		.origin_x = viewport.x,
		.origin_y = viewport.y,
		.transform = output_transform(output),
		.gamma = settings->has_gamma ? &settings->gamma : NULL,
		.dither = settings->dither == DITHER_ON ||
			  (is_mono && settings->dither != DITHER_OFF),
	};
	const struct image *target;

	damage->count = 0;
	for (int i = 0; i < scene->damage.count; i++) {
		area = rect_intersect(rect_grow(scene->damage.rects[i], reach), viewport);
		if (reach)
			damage_add(damage, output_to_glass(output, area));
		else
			damage->rects[damage->count++] = output_to_glass(output, area);
	}
	scene->damage.count = 0;
	scene->effort = 0;
	scene->is_dirty = false;
	target = output->backend->ops->begin_frame(output->backend, damage);
	area = rect_transform(damage_bounds(damage), transform_invert(picture.transform),
			      target->width, target->height);
	scene_pick_shown(output, rect_grow(rect_translate(area, viewport.x, viewport.y), reach));
	picture.layers = scene->picked;
	picture.n_layers = scene->n_picked;
	compose(output->server->compositor, &picture, target, damage->rects, (size_t)damage->count);
	if (reach && target->format == FORMAT_MONO)
		line_art_paint(output->server->compositor, &picture, target, damage->rects,
			       (size_t)damage->count);
	output->repaint.composed_pixels += (uint64_t)damage_area(damage);
}

static void note_peak(int64_t *peak, int64_t time)
{
	*peak = MAX(time, *peak - *peak / 16);
}

static void note_time(struct repaint *repaint, int64_t took)
{
	repaint->total_time += took;
	note_peak(&repaint->peak_time, took);
}

static void paint(struct output *output)
{
	struct repaint *repaint = &output->repaint;
	struct backend *backend = output->backend;
	struct plane planes[BACKEND_MAX_PLANES];
	int64_t began = clock_now();
	struct damage damage;
	struct frame frame = { .damage = &damage, .planes = planes };
	struct frame_slot slot;

	if (!backend->ops->next_slot(backend, began, &slot))
		return;
	stream_bindings_latch(output);
	frame.n_planes = planes_assign(output, planes);
	compose_frame(output, &damage);
	feedback_hand_over(&output->feedback, &repaint->in_flight[repaint->n_in_flight++]);
	repaint->owed_since = TIME_NEVER;
	backend->ops->present(backend, &frame);
	note_time(repaint, clock_now() - began);
	recordings_note_frame(output);
}

/* When composing should begin at the earliest, or TIME_NEVER. */
static int64_t find_due_time(struct output *output, int64_t now)
{
	enum commit_action action = output_commit_action(output, output->exclusive_owner);
	struct repaint *repaint = &output->repaint;

	repaint->owed_since = repaint_is_owed(output) ? MIN(repaint->owed_since, now) : TIME_NEVER;
	if (output->backend->status.wants_frame && repaint->n_in_flight == 0)
		return now;
	if (action == COMMIT_DEFER)
		return TIME_NEVER;
	if (stream_bindings_have_frame(output))
		return now;
	if (repaint->owed_since == TIME_NEVER)
		return TIME_NEVER;
	if (action != COMMIT_JOIN_STREAM ||
	    now - stream_bindings_last_frame_time(output) > STALL_TIME)
		return now;
	/* The frame may then still have to wait for its slot. */
	return MAX(now, repaint->owed_since + JOIN_LIMIT - MIN(repaint_period(output), MAX_MARGIN) -
				2 * margin(output));
}

static void arm(struct repaint *repaint, int64_t time)
{
	if (time != repaint->begins_at)
		loop_arm(repaint->timer, time);
	repaint->begins_at = time;
}

/*
 * Composing waits until shortly before the deadline, so that later commits share the frame. None
 * is likely if every layer has already been changed by a client that draws on frame events.
 */
static bool is_frame_complete(struct output *output)
{
	list_for_each(struct layer, layer, &output->layers, output_link)
		if (layer->claim.epoch != output->feedback.epoch || !layer->client ||
		    !layer->client->batch.is_open)
			return false;
	return !list_empty(&output->layers) && list_empty(&output->streams);
}

void repaint_schedule(struct output *output)
{
	struct repaint *repaint = &output->repaint;
	int64_t due = find_due_time(output, clock_now());
	int64_t lead = margin(output) + repaint->peak_lateness;
	struct frame_slot slot;

	/* In an animation, one late wake-up is a stutter, so it gets more room. */
	if (!list_empty(&output->frame_callbacks.waiting))
		lead = MAX(lead, repaint_period(output) / 3);
	if (due == TIME_NEVER || !repaint_next_slot(output, due, &slot))
		arm(repaint, TIME_NEVER);
	else if (!slot.wanted_at && is_frame_complete(output))
		arm(repaint, MIN(repaint->begins_at, due));
	else /* Never later: a commit that comes as the timer is due must not cost the slot. */
		arm(repaint, MIN(repaint->begins_at, MAX(due, slot.deadline - lead)));
}

static void timer_fired(void *data)
{
	struct output *output = data;
	int64_t lateness = clock_now() - output->repaint.begins_at;

	note_peak(&output->repaint.peak_lateness, MIN(lateness, repaint_period(output)));
	output->repaint.begins_at = TIME_NEVER;
	paint(output);
	output_update(output);
}

void repaint_frame_done(struct output *output, const struct frame_result *result)
{
	struct repaint *repaint = &output->repaint;

	planes_frame_done(output, result && result->shown);
	repaint->sequence += result && result->shown;
	feedback_finish_all(&repaint->in_flight[0], result, repaint->sequence);
	list_move_all(&repaint->in_flight[0], &repaint->in_flight[1]);
	repaint->n_in_flight--;
}

void repaint_forget_backend(struct output *output)
{
	arm(&output->repaint, TIME_NEVER);
	while (output->repaint.n_in_flight > 0)
		repaint_frame_done(output, NULL);
}

bool repaint_init(struct output *output)
{
	struct repaint *repaint = &output->repaint;

	repaint->begins_at = repaint->owed_since = TIME_NEVER;
	for (int i = 0; i < MAX_FRAMES_IN_FLIGHT; i++)
		list_init(&repaint->in_flight[i]);
	repaint->timer = loop_add_timer(output->server->loop, timer_fired, output);
	return repaint->timer;
}

void repaint_finish(struct repaint *repaint)
{
	loop_remove(repaint->timer);
}
