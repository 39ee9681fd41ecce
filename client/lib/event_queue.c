/* A growing ring of events, and the descriptor that signals them. */
#include "client/lib/event_queue.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define MAX_QUEUED 16384
/* Input has room of its own, so other events that pile up cannot push a press out. */
#define MAX_QUEUED_WITH_INPUT (4 * MAX_QUEUED - EVENT_QUEUE_MAX_RELEASES)
/* With more events waiting than this, the app is slow and gets its motion merged. */
#define MERGE_THRESHOLD 64

struct queued_event {
	/* Its type is 0 once it is forgotten. */
	struct display_event event;
	struct display_feedback feedback;
	char *text;
};

static struct queued_event *queued_at(const struct event_queue *queue, size_t index)
{
	return &queue->ring[(queue->first + index) % queue->capacity];
}

static struct queued_event take_oldest(struct event_queue *queue)
{
	struct queued_event oldest = *queued_at(queue, 0);

	queue->first = (queue->first + 1) % queue->capacity;
	queue->count--;
	return oldest;
}

static bool grow(struct event_queue *queue)
{
	size_t capacity = MAX(2 * queue->capacity, 32);
	struct queued_event *ring = calloc(capacity, sizeof(*ring));

	if (!ring)
		return false;
	for (size_t i = 0; i < queue->count; i++)
		ring[i] = *queued_at(queue, i);
	free(queue->ring);
	queue->ring = ring;
	queue->first = 0;
	queue->capacity = capacity;
	return true;
}

bool event_queue_init(struct display *display)
{
	struct epoll_event watch = { .events = EPOLLIN };
	struct event_queue *queue = &display->events;

	queue->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	return queue->wake_fd >= 0 &&
	       epoll_ctl(display->epoll_fd, EPOLL_CTL_ADD, queue->wake_fd, &watch) == 0;
}

void event_queue_finish(struct display *display)
{
	struct event_queue *queue = &display->events;

	for (size_t i = 0; i < queue->count; i++)
		free(queued_at(queue, i)->text);
	free(queue->ring);
	if (queue->wake_fd >= 0)
		close(queue->wake_fd);
}

void event_queue_set_awake(struct event_queue *queue, bool awake)
{
	eventfd_t count;

	if (awake && !queue->is_awake)
		eventfd_write(queue->wake_fd, 1);
	else if (!awake && queue->is_awake)
		eventfd_read(queue->wake_fd, &count);
	queue->is_awake = awake;
}

void event_queue_wake(struct display *display)
{
	/* display_dispatch() updates the descriptor at its end, mostly with no system call. */
	if (!display->events.is_dispatching)
		event_queue_set_awake(&display->events, true);
}

static bool is_input(const struct display_event *event)
{
	return event->type >= DISPLAY_EVENT_TOUCH_DOWN && event->type <= DISPLAY_EVENT_FOCUS;
}

static const struct handler *handler_of(const struct event_queue *queue,
					const struct display_event *event)
{
	return is_input(event) && queue->on_input.function ? &queue->on_input : &queue->on_event;
}

void event_queue_report_loss(struct display *display)
{
	display->events.has_overflowed = true;
	event_queue_wake(display);
}

static bool append(struct display *display, struct display_event event, size_t limit)
{
	struct event_queue *queue = &display->events;
	struct queued_event queued = { event };

	if (!handler_of(queue, &event)->function)
		return false;
	if (queue->count >= limit || (queue->count == queue->capacity && !grow(queue))) {
		event_queue_report_loss(display);
		return false;
	}
	event_queue_wake(display);
	if (event.feedback)
		queued.feedback = *event.feedback;
	queued.text = event.text ? strdup(event.text) : NULL;
	*queued_at(queue, queue->count++) = queued;
	return true;
}

void event_queue_add(struct display *display, struct display_event event)
{
	append(display, event, MAX_QUEUED);
}

static bool is_mergeable(const struct display_event *event)
{
	return event->type == DISPLAY_EVENT_TOUCH_MOTION || event->type == DISPLAY_EVENT_STEP;
}

/* Folds @event into a recent one of its touch or encoder, but never across a press or release. */
static bool merge(struct event_queue *queue, const struct display_event *event)
{
	for (size_t age = 1; age <= MERGE_THRESHOLD; age++) {
		struct queued_event *older = queued_at(queue, queue->count - age);
		int64_t steps = (int64_t)older->event.steps + event->steps;

		if (is_input(&older->event) && !is_mergeable(&older->event))
			return false;
		if (older->event.type == event->type && older->event.layer == event->layer &&
		    older->event.touch == event->touch &&
		    strcmp(text_or_empty(older->text), text_or_empty(event->text)) == 0) {
			older->event = *event;
			older->event.steps = (int32_t)CLAMP(steps, INT32_MIN, INT32_MAX);
			return true;
		}
	}
	return false;
}

bool event_queue_add_input(struct display *display, struct display_event event, bool is_release)
{
	struct event_queue *queue = &display->events;

	if (is_mergeable(&event) && queue->count >= MERGE_THRESHOLD && merge(queue, &event))
		return true;
	return append(display, event, is_release ? SIZE_MAX : MAX_QUEUED_WITH_INPUT);
}

void event_queue_forget(struct display *display, const void *object)
{
	for (size_t i = 0; i < display->events.count; i++) {
		struct display_event *event = &queued_at(&display->events, i)->event;

		if (event->buffer == object || event->layer == object || event->stream == object ||
		    event->recording == object)
			event->type = 0;
	}
}

void display_set_event_handler(struct display *display, display_event_handler handler, void *data)
{
	display->events.on_event = (struct handler){ handler, data };
}

void display_set_input_handler(struct display *display, display_event_handler handler, void *data)
{
	display->events.on_input = (struct handler){ handler, data };
}

int event_queue_run_handler(struct event_queue *queue)
{
	int handled = 0;

	for (size_t left = queue->count; left > 0; left--) {
		struct queued_event queued = take_oldest(queue);
		const struct handler *handler = handler_of(queue, &queued.event);

		queued.event.text = text_or_empty(queued.text);
		if (queued.event.feedback)
			queued.event.feedback = &queued.feedback;
		if (queued.event.type && handler->function) {
			handler->function(handler->data, &queued.event);
			handled++;
		}
		free(queued.text);
	}
	return handled;
}
