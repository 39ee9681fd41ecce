/* An intrusive, circular, doubly linked list. */
#pragma once

#include <stdbool.h>

#include "common/util.h"

struct list {
	struct list *prev, *next;
};

static inline void list_init(struct list *list)
{
	list->prev = list->next = list;
}

static inline bool list_empty(const struct list *list)
{
	return list->next == list;
}

/* Given a list's head as @before, this appends. */
static inline void list_add(struct list *before, struct list *item)
{
	item->prev = before->prev;
	item->next = before;
	before->prev->next = item;
	before->prev = item;
}

/* Leaves @item as an empty list, so removing it again is harmless. */
static inline void list_remove(struct list *item)
{
	item->prev->next = item->next;
	item->next->prev = item->prev;
	list_init(item);
}

/* Appends all of @from to @to. */
static inline void list_move_all(struct list *to, struct list *from)
{
	if (list_empty(from))
		return;
	from->next->prev = to->prev;
	from->prev->next = to;
	to->prev->next = from->next;
	to->prev = from->prev;
	list_init(from);
}

// NOLINTBEGIN(bugprone-macro-parentheses): `type` and `item` are declarators.
#define list_for_each(type, item, head, member) \
	for (type *item = CONTAINER_OF((head)->next, type, member); \
	     (const char *)item + offsetof(type, member) != (const char *)(head); \
	     item = CONTAINER_OF(item->member.next, type, member))

#define list_for_each_reverse(type, item, head, member) \
	for (type *item = CONTAINER_OF((head)->prev, type, member); \
	     (const char *)item + offsetof(type, member) != (const char *)(head); \
	     item = CONTAINER_OF(item->member.prev, type, member))

/* The body may remove @item, and only @item. */
#define list_for_each_safe(type, item, head, member) \
	for (type *item = CONTAINER_OF((head)->next, type, member), *item##_next; \
	     (const char *)item + offsetof(type, member) != (const char *)(head) && \
	     (item##_next = CONTAINER_OF(item->member.next, type, member), true); \
	     item = item##_next)
// NOLINTEND(bugprone-macro-parentheses)
