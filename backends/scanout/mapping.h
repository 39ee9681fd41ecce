/*
 * A device's memory, mapped so that it may vanish. Touching the frame buffer of an
 * unplugged device raises SIGBUS; here, ordinary memory takes its place instead.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is unmapped. */
struct mapping {
	uint8_t *data;
	size_t size;
	struct mapping_guard *guard;
};

/* 0 or a negative errno. The calling thread and the loop's may then touch it. */
int mapping_open(struct mapping *mapping, int fd, uint64_t offset, size_t size);
void mapping_close(struct mapping *mapping);

/* Whether what is written no longer reaches the device. */
bool mapping_is_lost(const struct mapping *mapping);
