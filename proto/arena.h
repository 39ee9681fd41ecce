/*
 * A fixed block of memory for protobuf-c to unpack into. It bounds what a
 * message can cost, and the steady path never calls malloc.
 */
#pragma once

#include <protobuf-c/protobuf-c.h>
#include <stdbool.h>

struct arena {
	ProtobufCAllocator allocator;
	char *memory;
	size_t size, used;
	bool exhausted;
};

/* 0 or -ENOMEM. Pages that are never needed are never touched. */
int arena_init(struct arena *arena, size_t size);
void arena_finish(struct arena *arena);

/* The message lasts until the next call. NULL if it is malformed or `exhausted` the arena. */
void *arena_unpack(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
		   const void *data, size_t size);
