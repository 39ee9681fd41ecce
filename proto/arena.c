/* Unpacks protobuf messages into a fixed block of memory. */
#include "proto/arena.h"

#include <errno.h>
#include <stdalign.h>
#include <stdlib.h>

#include "common/util.h"

static void *allocate(void *data, size_t size)
{
	struct arena *arena = data;
	size_t start = ROUND_UP(arena->used, alignof(max_align_t));

	if (start > arena->size || size > arena->size - start) {
		arena->exhausted = true;
		return NULL;
	}
	arena->used = start + size;
	return arena->memory + start;
}

static void keep(void *data, void *pointer)
{
}

int arena_init(struct arena *arena, size_t size)
{
	*arena = (struct arena){ .allocator = { allocate, keep, arena },
				 .memory = malloc(size),
				 .size = size };
	return arena->memory ? 0 : -ENOMEM;
}

void arena_finish(struct arena *arena)
{
	free(arena->memory);
	arena->memory = NULL;
}

void *arena_unpack(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
		   const void *data, size_t size)
{
	arena->used = 0;
	arena->exhausted = false;
	return protobuf_c_message_unpack(descriptor, &arena->allocator, size, data);
}
