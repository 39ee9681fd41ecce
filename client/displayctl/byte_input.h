/* Bytes from a file or a pipe, with as much look-ahead as a parser asks for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* Starts as zeros, with `read` and `data` set. */
struct input {
	/* As read(), but a failure is a negative errno. */
	ssize_t (*read)(void *data, void *bytes, size_t size);
	void *data;
	/* The first failure. From then on, the input looks as if it had ended. */
	int failure;

	uint8_t *buffer;
	size_t capacity, start, end;
};

void input_finish(struct input *input);
/* Forgets the look-ahead, after a seek. */
void input_reset(struct input *input);

/* Waits until @size bytes lie ahead, or the input ends. Returns how many do, which may be more. */
size_t input_peek(struct input *input, size_t size);

/* Whether @signature comes @offset bytes ahead. */
bool input_is_at(struct input *input, const char *signature, size_t offset);

/* The bytes ahead. Peeking and reading move them. */
static inline const uint8_t *input_bytes(const struct input *input)
{
	return input->buffer + input->start;
}

/* Only over bytes that have been peeked at. */
static inline void input_skip(struct input *input, size_t size)
{
	input->start += size;
}

/* Returns @size, or less at the end. */
size_t input_read(struct input *input, void *bytes, size_t size);
