/* An arena: many small copies that are freed together. */
#include "panels/storage.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE 4096

struct panel_block {
	struct panel_block *next;
	size_t used, capacity;
	uint8_t bytes[];
};

void *storage_keep(struct panel_block **blocks, const void *data, size_t size)
{
	struct panel_block *block = *blocks;

	if (!block || block->capacity - block->used < size) {
		size_t capacity = MAX(size, BLOCK_SIZE);

		block = malloc(sizeof(*block) + capacity);
		if (!block)
			return NULL;
		*block = (struct panel_block){ .next = *blocks, .capacity = capacity };
		*blocks = block;
	}
	uint8_t *copy = block->bytes + block->used;

	block->used += size;
	return size ? memcpy(copy, data, size) : copy;
}

void storage_free(struct panel_block *blocks)
{
	while (blocks) {
		struct panel_block *next = blocks->next;

		free(blocks);
		blocks = next;
	}
}
