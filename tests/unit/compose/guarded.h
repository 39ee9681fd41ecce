/* Images between pages that fault, so that any access beyond them ends the test. */
#pragma once

#include "common/image.h"

/* Holds all the memory of one test case. All zeros to begin with. */
struct guarded {
	uint64_t seed;
	int count;
	struct mapping {
		void *start;
		size_t size;
	} mappings[64];
};

/* Noise that, by chance, starts right after one guard or ends right before the other. */
uint8_t *guarded_bytes(struct guarded *guarded, size_t size);
/* Each plane has its own guards and, mostly, a few bytes between rows. */
struct image guarded_image(struct guarded *guarded, enum pixel_format format, int32_t width,
			   int32_t height);
/* The bytes from a one-plane image's first pixel to its last. */
size_t image_span(const struct image *image);
/* Another with the same stride and bytes. */
struct image guarded_copy(struct guarded *guarded, const struct image *image);
void guarded_finish(struct guarded *guarded);
