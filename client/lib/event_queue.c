/* A growing ring of events, and the descriptor that signals them. */
#include "client/lib/event_queue.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define MAX_QUEUED 16384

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
	struct queued_event *ring = capacity <= MAX_QUEUED ? calloc(capacity, sizeof(*ring)) : NULL;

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

void event_queue_add(struct display *display, struct display_event event)
{
	struct event_queue *queue = &display->events;
	struct queued_event queued = { event };

	if (!queue->handler)
		return;
	event_queue_wake(display);
	if (queue->count == queue->capacity && !grow(queue)) {
		queue->has_overflowed = true;
		return;
	}
	if (event.feedback)
		queued.feedback = *event.feedback;
	queued.text = event.text ? strdup(event.text) : NULL;
	*queued_at(queue, queue->count++) = queued;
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
	display->events.handler = handler;
	display->events.data = data;
}

int event_queue_run_handler(struct event_queue *queue)
{
	int handled = 0;

	for (size_t left = queue->count; left > 0; left--) {
		struct queued_event queued = take_oldest(queue);

		queued.event.text = text_or_empty(queued.text);
		if (queued.event.feedback)
			queued.event.feedback = &queued.feedback;
		if (queued.event.type && queue->handler) {
			queue->handler(queue->data, &queued.event);
			handled++;
		}
		free(queued.text);
	}
	return handled;
}
