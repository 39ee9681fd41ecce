/* Keeps, merges and sends the events of a client that reads slowly. */
#include "server/ipc/event_queue.h"

#include <stdlib.h>
#include <string.h>

/* One long backlog must not hold up the loop when its client starts to read fast. */
#define MAX_EVENTS_PER_TURN 256

struct queued_event {
	struct list link;
	struct event_tag tag;
	size_t size;
	uint8_t bytes[];
};

void event_queue_init(struct event_queue *queue)
{
	list_init(&queue->events);
	queue->n_plain = queue->n_input = 0;
}

void event_queue_clear(struct event_queue *queue)
{
	list_for_each_safe(struct queued_event, event, &queue->events, link)
		free(event);
	event_queue_init(queue);
}

static size_t *counter(struct event_queue *queue, struct event_tag tag)
{
	return tag.class == EVENT_PLAIN ? &queue->n_plain : &queue->n_input;
}

static void remove_event(struct event_queue *queue, struct queued_event *event)
{
	(*counter(queue, event->tag))--;
	list_remove(&event->link);
	free(event);
}

int event_queue_add(struct event_queue *queue, const struct packet *packet, struct event_tag tag,
		    size_t plain_limit, struct error *error)
{
	struct queued_event *event;

	if (tag.class == EVENT_PLAIN && queue->n_plain >= plain_limit)
		return error_set(error, -EDQUOT,
				 "limit reached: %zu events went unread. Read the socket, or raise "
				 "'queued-events' under [limits] in displayd's config file.",
				 plain_limit);
	if (tag.class != EVENT_PLAIN && queue->n_input >= MAX_QUEUED_INPUT)
		return error_set(
			error, -EDQUOT,
			"limit reached: %d input events went unread. Read the socket, or do "
			"not ask for input.",
			MAX_QUEUED_INPUT);
	event = malloc(sizeof(*event) + packet->size);
	if (!event)
		return error_no_memory(error);
	event->tag = tag;
	event->size = packet->size;
	memcpy(event->bytes, packet->data, packet->size);
	list_add(&queue->events, &event->link);
	(*counter(queue, tag))++;
	return 0;
}

static bool may_pass(enum event_class newer, enum event_class older)
{
	if (older == EVENT_TRANSITION)
		return false;
	return older == EVENT_PLAIN || older == newer || older == EVENT_MOTION ||
	       newer == EVENT_MOTION;
}

bool event_queue_withdraw(struct event_queue *queue, struct event_tag *tag)
{
	if (queue->n_input == 0)
		return false;
	list_for_each_reverse(struct queued_event, event, &queue->events, link) {
		if (!may_pass(tag->class, event->tag.class))
			break;
		if (event->tag.class == tag->class && event->tag.subject == tag->subject) {
			*tag = event->tag;
			remove_event(queue, event);
			return true;
		}
	}
	return false;
}

int event_queue_flush(struct event_queue *queue, int fd)
{
	int count = 0;

	list_for_each_safe(struct queued_event, event, &queue->events, link) {
		int result =
			count++ < MAX_EVENTS_PER_TURN
				? packet_send(fd, &(struct packet){ event->bytes, event->size })
				: -EAGAIN;

		if (result < 0)
			return result;
		remove_event(queue, event);
	}
	return 0;
}
