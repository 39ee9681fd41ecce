/* Bytes as datasheets print them. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

struct bytes {
	uint8_t data[256];
	size_t size;
};

static inline struct bytes hex(const char *text)
{
	struct bytes bytes = { 0 };

	for (char *end; bytes.size < sizeof(bytes.data); text = end) {
		unsigned long value = strtoul(text, &end, 16);

		if (end == text)
			break;
		bytes.data[bytes.size++] = value;
	}
	return bytes;
}
