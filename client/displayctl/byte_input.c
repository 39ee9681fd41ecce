/* Buffers the bytes that have been peeked at but not yet read. */
#include "client/displayctl/byte_input.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

/* Longer reads go straight to where they are wanted. */
#define CHUNK_SIZE ((size_t)64 * 1024)

void input_finish(struct input *input)
{
	free(input->buffer);
}

void input_reset(struct input *input)
{
	input->start = input->end = 0;
}

static size_t read_some(struct input *input, void *bytes, size_t size)
{
	ssize_t result = input->failure ? 0 : input->read(input->data, bytes, size);

	if (result < 0)
		input->failure = (int)result;
	return (size_t)MAX(result, 0);
}

static bool make_room(struct input *input, size_t size)
{
	size_t capacity = MAX(2 * size, CHUNK_SIZE);
	uint8_t *larger;

	if (input->start > 0) {
		memmove(input->buffer, input_bytes(input), input->end - input->start);
		input->end -= input->start;
		input->start = 0;
	}
	if (size <= input->capacity)
		return true;
	larger = realloc(input->buffer, capacity);
	if (!larger) {
		input->failure = -ENOMEM;
		return false;
	}
	input->buffer = larger;
	input->capacity = capacity;
	return true;
}

size_t input_peek(struct input *input, size_t size)
{
	while (input->end - input->start < size && make_room(input, size)) {
		size_t room = MIN(input->capacity - input->end, CHUNK_SIZE);
		size_t got = read_some(input, input->buffer + input->end, room);

		if (got == 0)
			break;
		input->end += got;
	}
	return input->end - input->start;
}

bool input_is_at(struct input *input, const char *signature, size_t offset)
{
	size_t size = strlen(signature);

	return input_peek(input, offset + size) >= offset + size &&
	       memcmp(input_bytes(input) + offset, signature, size) == 0;
}

static size_t read_part(struct input *input, uint8_t *bytes, size_t size)
{
	size_t ahead;

	if (input->start == input->end && size >= CHUNK_SIZE)
		return read_some(input, bytes, size);
	ahead = input_peek(input, 1);
	size = MIN(size, ahead);
	if (size > 0)
		memcpy(bytes, input_bytes(input), size);
	input_skip(input, size);
	return size;
}

size_t input_read(struct input *input, void *bytes, size_t size)
{
	size_t done = 0, got = 1;

	for (; done < size && got > 0; done += got)
		got = read_part(input, (uint8_t *)bytes + done, size - done);
	return done;
}
