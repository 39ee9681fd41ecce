/* How a stream's frames reach its layer. feed_requests.c makes and ends streams. */
#include "server/feed.h"

#include "server/events.h"
#include "server/layer.h"
#include "server/output.h"

static int check_exclusive(const struct feed *feed, const struct layer *layer, struct error *error)
{
	struct output *output = layer->output;
	bool is_taken = output->exclusive_stamp == layer->server->commit_stamp;

	list_for_each(const struct feed, other, &output->feeds, link)
		is_taken |= other->is_exclusive && other->layer != layer;
	if (is_taken)
		return error_set(error, -EBUSY,
				 "another stream has output '%s' to itself. Wait until it lets go.",
				 output->name);
	output->exclusive_stamp = layer->server->commit_stamp;
	return 0;
}

int feed_check_coupling(struct feed *feed, const struct layer *layer, struct error *error)
{
	if ((feed->layer && feed->layer != layer) || feed->stamp == layer->server->commit_stamp)
		return error_set(
			error, -EBUSY,
			"stream %u is on another layer. Take it off that one in an earlier "
			"commit.",
			feed->id);
	feed->stamp = layer->server->commit_stamp;
	return feed->is_exclusive && layer->output ? check_exclusive(feed, layer, error) : 0;
}

void feed_couple(struct feed *feed, struct layer *layer)
{
	feed->layer = layer;
	if (layer->output)
		list_add(&layer->output->feeds, &feed->link);
}

void feed_uncouple(struct feed *feed)
{
	if (feed->current)
		feed_frame_drop(feed->current);
	feed->current = NULL;
	feed->layer = NULL;
	feed->is_raw = false;
	feed->target = (struct stream_target){ 0 };
	list_remove(&feed->link);
	stream_set_target(feed->stream, NULL);
}

void feed_empty_layer(struct feed *feed)
{
	struct layer *layer = feed->layer;

	if (!layer)
		return;
	scene_withdraw(layer);
	layer_clear_content(layer);
	layer_refresh(layer);
	scene_insert(layer);
}

void feed_aim(struct feed *feed, bool raw)
{
	const struct placement *placement = &feed->layer->placement;
	struct stream_target *target = &feed->target;

	feed->is_raw = raw;
	if (rect_equal(target->crop, placement->crop) && target->width == placement->width &&
	    target->height == placement->height && target->raw == raw)
		return;
	*target =
		(struct stream_target){ placement->crop, placement->width, placement->height, raw };
	stream_set_target(feed->stream, target);
}

void feed_note_import(struct feed *feed, uint64_t buffer_id)
{
	for (size_t i = 0; i < feed->n_imports; i++)
		if (feed->imports[i] == buffer_id)
			return;
	if (feed->n_slots == 0 && feed->n_imports < ARRAY_SIZE(feed->imports))
		feed->imports[feed->n_imports++] = buffer_id;
}

struct feed_frame *feed_frame_hold(struct feed_frame *frame)
{
	frame->holds++;
	return frame;
}

void feed_frame_drop(struct feed_frame *frame)
{
	if (--frame->holds == 0)
		stream_release(frame->feed->stream, frame->frame);
}

static struct feed_frame *find_unused_frame(struct feed *feed)
{
	for (size_t i = 0; i < ARRAY_SIZE(feed->frames); i++)
		if (feed->frames[i].holds == 0)
			return &feed->frames[i];
	return NULL;
}

static void latch(struct feed *feed)
{
	struct feed_frame *next = find_unused_frame(feed), *previous = feed->current;
	const struct stream_frame *frame = next ? stream_latch(feed->stream) : NULL;

	feed->has_frame = false;
	if (!frame)
		return;
	*next = (struct feed_frame){ feed, frame, 1 };
	scene_withdraw(feed->layer);
	feed->current = next;
	layer_refresh(feed->layer);
	scene_insert(feed->layer);
	if (previous)
		feed_frame_drop(previous);
}

static bool can_be_seen(const struct feed *feed)
{
	const struct layer *layer = feed->layer;

	return layer->style.is_visible && layer->style.opacity > 0 &&
	       output_fate(layer->output, feed->client) != FATE_KEEP;
}

void feeds_latch(struct output *output)
{
	list_for_each(struct feed, feed, &output->feeds, link)
		if (feed->has_frame)
			latch(feed);
}

void feeds_latch_unseen(struct output *output)
{
	list_for_each(struct feed, feed, &output->feeds, link)
		if (feed->has_frame && !can_be_seen(feed))
			latch(feed);
}

bool feeds_have_frame(const struct output *output)
{
	list_for_each(const struct feed, feed, &output->feeds, link)
		if (feed->has_frame)
			return true;
	return false;
}

int64_t feeds_last_frame_time(const struct output *output)
{
	int64_t time = 0;

	list_for_each(const struct feed, feed, &output->feeds, link)
		if (can_be_seen(feed))
			time = MAX(time, feed->last_frame_time);
	return time;
}

static enum driver driver_of(const struct feed *feed)
{
	const struct stream_info *info = stream_info(feed->stream);

	if (feed->is_exclusive && (feed->current || feed->has_frame))
		return info->is_camera ? DRIVER_EXCLUSIVE_CAMERA : DRIVER_EXCLUSIVE_RING;
	if (feed->is_exclusive)
		return info->is_camera ? DRIVER_RESERVED_CAMERA : DRIVER_RESERVED_RING;
	if (!feed->layer->style.is_visible)
		return DRIVER_COMMITS;
	if (info->format == FORMAT_MJPEG)
		return info->is_camera ? DRIVER_JPEG_CAMERA : DRIVER_JPEG_RING;
	return info->is_camera ? DRIVER_CAMERA : DRIVER_RING;
}

enum driver feeds_find_driver(const struct output *output, struct client **owner)
{
	enum driver driver = DRIVER_COMMITS;

	*owner = NULL;
	list_for_each(const struct feed, feed, &output->feeds, link) {
		driver = MAX(driver, driver_of(feed));
		if (feed->is_exclusive)
			*owner = feed->client;
	}
	return driver;
}

static void frame_ready(void *data)
{
	struct feed *feed = data;
	struct output *output = feed->layer ? feed->layer->output : NULL;

	feed->has_frame = true;
	feed->last_frame_time = clock_now();
	if (output) {
		power_note_activity(output);
		output_update(output);
	} else if (feed->layer) {
		latch(feed);
	}
}

static void slot_freed(void *data)
{
	struct feed *feed = data;

	event_slot_freed(feed->client, feed->id);
}

static void ended(void *data, const char *reason)
{
	struct feed *feed = data;

	feed->has_ended = true;
	feed_empty_layer(feed);
	event_stream_ended(feed->client, feed->id, reason);
	server_update_outputs(feed->client->server);
}

const struct stream_listener feed_listener = { feed_opened, frame_ready, slot_freed, ended };
