#include "panels/storage.h"

#include <errno.h>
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

int sequence_append(struct panel_sequence *sequence, const struct panel_step *step)
{
	size_t count = sequence->count;

	if (count == PANEL_MAX_STEPS)
		return -E2BIG;
	/* The array is full whenever its length is a power of two. */
	if ((count & (count - 1)) == 0) {
		struct panel_step *steps =
			reallocarray(sequence->steps, MAX(2 * count, 1), sizeof(*steps));

		if (!steps)
			return -ENOMEM;
		sequence->steps = steps;
	}
	sequence->steps[sequence->count++] = *step;
	return 0;
}

int sequence_append_delay(struct panel_sequence *sequence, const struct panel_step *pause)
{
	struct panel_step *last = sequence->count ? &sequence->steps[sequence->count - 1] : NULL;

	if (!last || !last->has_command || last->delay_ms || !pause->delay_ms)
		return sequence_append(sequence, pause);
	last->delay_ms = pause->delay_ms;
	return 0;
}

const struct panel_step *sequence_find(const struct panel_sequence *sequence, int32_t command,
				       size_t size)
{
	for (size_t i = sequence->count; i-- > 0;) {
		const struct panel_step *step = &sequence->steps[i];

		if (step->has_command && step->command == command &&
		    (size == SIZE_MAX || step->size == size))
			return step;
	}
	return NULL;
}
