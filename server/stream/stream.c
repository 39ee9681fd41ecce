/* A stream's worker thread, and the frames that pass between it and the loop. */
#include "server/stream/stream.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/loop.h"
#include "common/worker.h"
#include "server/stream/frame_maker.h"
#include "server/stream/source.h"

/* More than the scene holds, with one waiting and one being made. Few ever get pixels. */
#define N_FRAMES 10
/* The doorbell and the worker's. */
#define OWN_DESCRIPTORS 2

enum stream_event {
	EVENT_OPENED = 1 << 0,
	EVENT_FRAME = 1 << 1,
	EVENT_SLOT = 1 << 2,
	EVENT_END = 1 << 3,
	EVENT_CLOSED = 1 << 4,
};

struct stream {
	struct stream_setup setup;
	struct source *source;
	struct loop_source *doorbell, *signal;
	struct worker *worker;
	loop_callback *on_destroyed;
	void *on_destroyed_data;

	/* The worker's own. */
	struct frame_maker maker;
	/* It waits for its fence; or it is converted, and kept in case the target changes. */
	struct source_frame taken;
	bool is_converted;
	struct stream_target converted_for;
	bool has_opened, has_ended, has_closed;
	int open_result;
	struct error end;

	pthread_mutex_t lock;
	struct made_frame frames[N_FRAMES];
	/* Bit n is for frames[n]: not free; no longer needed, but not yet given back. */
	uint32_t in_use, retired;
	struct made_frame *ready;
	/* All zeros for none. */
	struct stream_target target;
	bool is_working, is_closing;
	unsigned int events;
	struct stream_stats stats;
};

static void post_event(struct stream *stream, enum stream_event event)
{
	pthread_mutex_lock(&stream->lock);
	stream->events |= event;
	pthread_mutex_unlock(&stream->lock);
	loop_ring(stream->doorbell);
}

static void count_losses(struct stream *stream, uint32_t dropped, uint32_t corrupt)
{
	pthread_mutex_lock(&stream->lock);
	stream->stats.dropped += dropped;
	stream->stats.corrupt += corrupt;
	pthread_mutex_unlock(&stream->lock);
}

static void give_back(struct stream *stream, int index)
{
	if (stream->source->ops->give_back(stream->source, index))
		post_event(stream, EVENT_SLOT);
}

static void let_go_of_taken(struct stream *stream)
{
	if (stream->taken.buffer)
		give_back(stream, stream->taken.index);
	stream->taken.buffer = NULL;
	stream->is_converted = false;
}

/* Under the lock. Returns whether the worker has a buffer to give back. */
static bool retire(struct stream *stream, const struct made_frame *frame)
{
	uint32_t bit = UINT32_C(1) << (frame - stream->frames);

	if (frame->shown.buffer)
		stream->retired |= bit;
	else
		stream->in_use &= ~bit;
	return frame->shown.buffer != NULL;
}

static void give_back_retired(struct stream *stream)
{
	uint32_t retired;

	pthread_mutex_lock(&stream->lock);
	retired = stream->retired;
	stream->retired = 0;
	stream->in_use &= ~retired;
	pthread_mutex_unlock(&stream->lock);
	for (int i = 0; i < N_FRAMES; i++) {
		if (!(retired >> i & 1))
			continue;
		made_frame_end_access(&stream->frames[i]);
		give_back(stream, stream->frames[i].index);
	}
}

/* Where to make the next frame, or NULL if none is wanted now. */
static struct made_frame *find_room(struct stream *stream, struct stream_target *target)
{
	struct made_frame *frame = NULL;

	pthread_mutex_lock(&stream->lock);
	*target = stream->target;
	if (target->width > 0 && !(stream->source->every_frame && stream->ready))
		for (int i = 0; i < N_FRAMES && !frame; i++)
			if (!(stream->in_use >> i & 1))
				frame = &stream->frames[i];
	pthread_mutex_unlock(&stream->lock);
	return frame;
}

static void publish(struct stream *stream, struct made_frame *frame)
{
	pthread_mutex_lock(&stream->lock);
	if (stream->ready) {
		stream->stats.dropped += !stream->ready->is_repeat && !frame->is_repeat;
		frame->is_repeat &= stream->ready->is_repeat;
		retire(stream, stream->ready);
	}
	stream->in_use |= UINT32_C(1) << (frame - stream->frames);
	stream->ready = frame;
	pthread_mutex_unlock(&stream->lock);
	post_event(stream, EVENT_FRAME);
}

static int64_t end_stream(struct stream *stream, const struct error *reason)
{
	stream->end = *reason;
	stream->has_ended = true;
	post_event(stream, EVENT_END);
	return TIME_NEVER;
}

static int64_t make_frame(struct stream *stream, struct made_frame *frame,
			  const struct stream_target *target)
{
	struct error error;
	int result = frame_maker_make(&stream->maker, &stream->taken, target, frame, &error);

	frame->is_repeat = stream->is_converted;
	stream->is_converted = true;
	stream->converted_for = *target;
	if (result == 0 && frame->shown.buffer)
		stream->taken.buffer = NULL;
	/* A camera does not pause, and its driver may have no buffer to spare. */
	if (result < 0 || frame->shown.buffer || stream->source->info.is_camera)
		let_go_of_taken(stream);
	if (result == -EBADMSG)
		count_losses(stream, 0, 1);
	else if (result < 0)
		return end_stream(stream, &error);
	else
		publish(stream, frame);
	return 0;
}

static bool needs_making(const struct stream *stream, const struct stream_target *target)
{
	const struct stream_target *done = &stream->converted_for;

	return stream->taken.buffer &&
	       (!stream->is_converted || !rect_equal(done->crop, target->crop) ||
		done->width != target->width || done->height != target->height);
}

static int64_t advance(struct stream *stream)
{
	struct source_report report = { .watch_fd = -1, .retry_time = TIME_NEVER };
	struct stream_target target;
	struct made_frame *frame = find_room(stream, &target);
	bool is_wanted = frame && (!stream->taken.buffer || stream->is_converted);
	int fence;

	if (stream->source->ops->take(stream->source, is_wanted, &report) < 0)
		return end_stream(stream, &report.error);
	count_losses(stream, report.dropped, report.corrupt);
	if (report.has_freed_slot)
		post_event(stream, EVENT_SLOT);
	if (stream->is_converted && (report.frame.buffer || target.width == 0))
		let_go_of_taken(stream);
	if (report.frame.buffer)
		stream->taken = report.frame;
	if (!frame || !needs_making(stream, &target)) {
		worker_watch_current(report.watch_fd);
		return report.retry_time;
	}
	fence = pixel_buffer_busy_fd(stream->taken.buffer, false);
	worker_watch_current(fence);
	return fence >= 0 ? TIME_NEVER : make_frame(stream, frame, &target);
}

/* Returns whether the stream is closing. */
static bool set_working(struct stream *stream, bool is_working)
{
	bool is_closing;

	pthread_mutex_lock(&stream->lock);
	stream->is_working = is_working;
	is_closing = stream->is_closing;
	pthread_mutex_unlock(&stream->lock);
	return is_closing;
}

static int64_t open_source(struct stream *stream)
{
	struct source *source = stream->source;
	size_t limit = stream->setup.max_mapped_bytes;

	if (source->ops->open) {
		stream->open_result = source->ops->open(source, limit, &stream->end);
		post_event(stream, EVENT_OPENED);
	}
	stream->has_opened = true;
	stream->has_ended = stream->open_result < 0;
	stream->maker.room = limit - source->info.mapped_bytes;
	return 0;
}

static void close_source(struct stream *stream)
{
	if (stream->source->ops->close)
		stream->source->ops->close(stream->source);
	stream->has_closed = true;
	post_event(stream, EVENT_CLOSED);
}

static int64_t step(void *data)
{
	struct stream *stream = data;
	bool is_closing = set_working(stream, true);
	int64_t next = TIME_NEVER;

	worker_watch_current(-1);
	give_back_retired(stream);
	if (is_closing && !stream->has_closed)
		close_source(stream);
	else if (!is_closing && !stream->has_ended)
		next = stream->has_opened ? advance(stream) : open_source(stream);
	set_working(stream, false);
	return next;
}

static void free_stream(struct stream *stream)
{
	worker_destroy(stream->worker);
	if (stream->ready)
		retire(stream, stream->ready);
	give_back_retired(stream);
	let_go_of_taken(stream);
	loop_remove(stream->signal);
	loop_remove(stream->doorbell);
	stream->source->ops->destroy(stream->source);
	for (int i = 0; i < N_FRAMES; i++)
		image_finish(&stream->frames[i].picture);
	frame_maker_finish(&stream->maker);
	pthread_mutex_destroy(&stream->lock);
	free(stream);
}

static void finish_destroying(struct stream *stream)
{
	loop_callback *done = stream->on_destroyed;
	void *data = stream->on_destroyed_data;

	free_stream(stream);
	if (done)
		done(data);
}

/* One piece at a time, since the listener may destroy the stream. */
static unsigned int next_event(struct stream *stream)
{
	unsigned int event;

	pthread_mutex_lock(&stream->lock);
	if (stream->is_closing)
		stream->events &= EVENT_CLOSED;
	if (!stream->ready)
		stream->events &= ~EVENT_FRAME;
	event = stream->events & -stream->events;
	stream->events &= ~event;
	if (stream->events)
		loop_ring(stream->doorbell);
	pthread_mutex_unlock(&stream->lock);
	return event;
}

static void deliver_news(void *data)
{
	struct stream *stream = data;
	const struct stream_listener *listener = stream->setup.listener;
	unsigned int event = next_event(stream);

	if (event == EVENT_CLOSED) {
		finish_destroying(stream);
	} else if (listener && event == EVENT_OPENED) {
		listener->opened(stream->setup.listener_data, stream->open_result, &stream->end);
	} else if (listener && event == EVENT_FRAME) {
		listener->frame_ready(stream->setup.listener_data);
	} else if (listener && event == EVENT_SLOT) {
		listener->slot_freed(stream->setup.listener_data);
	} else if (listener && event == EVENT_END) {
		stream->setup.listener = NULL;
		listener->ended(stream->setup.listener_data, stream->end.text);
	}
}

static void wake_worker(void *data)
{
	struct stream *stream = data;

	worker_kick(stream->worker);
}

static bool start(struct stream *stream)
{
	struct worker_options options = { .name = "stream", .step = step, .data = stream };
	struct loop *loop = stream->setup.loop;
	int signal_fd = stream->source->signal_fd;

	stream->doorbell = loop_add_doorbell(loop, deliver_news, stream);
	if (signal_fd >= 0)
		stream->signal =
			loop_add_watch(loop, signal_fd, LOOP_SIGNALLED, wake_worker, stream);
	if (stream->doorbell && (stream->signal || signal_fd < 0))
		stream->worker = worker_create(loop, &options);
	return stream->worker != NULL;
}

int stream_create(const struct stream_setup *setup, struct source *source, struct stream **stream,
		  struct error *error)
{
	struct stream *made = calloc(1, sizeof(*made));

	if (!made) {
		source->ops->destroy(source);
		return error_no_memory(error);
	}
	made->setup = *setup;
	made->source = source;
	source->info.n_descriptors += OWN_DESCRIPTORS;
	pthread_mutex_init(&made->lock, NULL);
	if (!start(made)) {
		error_format(error, "the daemon cannot start another stream: %s.", strerror(errno));
		free_stream(made);
		return -ENOMEM;
	}
	*stream = made;
	return 0;
}

bool stream_destroy_then(struct stream *stream, void (*done)(void *data), void *data)
{
	bool must_wait;

	stream->on_destroyed = done;
	stream->on_destroyed_data = data;
	pthread_mutex_lock(&stream->lock);
	stream->is_closing = true;
	must_wait = stream->is_working || stream->source->ops->close;
	pthread_mutex_unlock(&stream->lock);
	if (must_wait)
		worker_kick(stream->worker);
	else
		free_stream(stream);
	return must_wait;
}

const struct stream_info *stream_info(const struct stream *stream)
{
	return &stream->source->info;
}

void stream_get_stats(struct stream *stream, struct stream_stats *stats)
{
	pthread_mutex_lock(&stream->lock);
	*stats = stream->stats;
	pthread_mutex_unlock(&stream->lock);
}

void stream_set_target(struct stream *stream, const struct stream_target *target)
{
	pthread_mutex_lock(&stream->lock);
	stream->target = target ? *target : (struct stream_target){ 0 };
	pthread_mutex_unlock(&stream->lock);
	worker_kick(stream->worker);
}

const struct stream_frame *stream_latch(struct stream *stream)
{
	struct made_frame *frame;

	pthread_mutex_lock(&stream->lock);
	frame = stream->ready;
	stream->ready = NULL;
	stream->stats.frames += frame && !frame->is_repeat;
	pthread_mutex_unlock(&stream->lock);
	if (frame && stream->source->every_frame)
		worker_kick(stream->worker);
	return frame ? &frame->shown : NULL;
}

void stream_release(struct stream *stream, const struct stream_frame *frame)
{
	bool has_work;

	pthread_mutex_lock(&stream->lock);
	has_work = retire(stream, CONTAINER_OF(frame, struct made_frame, shown));
	pthread_mutex_unlock(&stream->lock);
	if (has_work)
		worker_kick(stream->worker);
}
