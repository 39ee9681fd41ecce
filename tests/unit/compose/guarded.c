#include "tests/unit/compose/guarded.h"

#include <check.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/random.h"

uint8_t *guarded_bytes(struct guarded *guarded, size_t size)
{
	size_t page = sysconf(_SC_PAGESIZE), inner = ROUND_UP(size, page), outer = inner + 2 * page;
	uint8_t *start = mmap(NULL, outer, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (start == MAP_FAILED || guarded->count == ARRAY_SIZE(guarded->mappings) ||
	    (inner > 0 && mprotect(start + page, inner, PROT_READ | PROT_WRITE) < 0))
		ck_abort_msg("cannot map %zu guarded bytes", size);
	guarded->mappings[guarded->count++] = (struct mapping){ start, outer };
	start += random_one_in(&guarded->seed, 2) ? page : page + inner - size;
	random_fill(&guarded->seed, start, size);
	return start;
}

static size_t plane_span(const struct image *image, int plane)
{
	size_t rows = format_plane_rows(image->format, plane, image->height);

	return (rows - 1) * image->strides[plane] +
	       format_row_bytes(image->format, plane, image->width);
}

struct image guarded_image(struct guarded *guarded, enum pixel_format format, int32_t width,
			   int32_t height)
{
	struct image image = { format, width, height };

	for (int i = 0; i < format_info(format)->n_planes; i++) {
		int32_t gap = random_between(&guarded->seed, -4, 9);

		image.strides[i] = format_row_bytes(format, i, width) + MAX(gap, 0);
		image.planes[i] = guarded_bytes(guarded, plane_span(&image, i));
	}
	return image;
}

size_t image_span(const struct image *image)
{
	return plane_span(image, 0);
}

struct image guarded_copy(struct guarded *guarded, const struct image *image)
{
	struct image copy = *image;

	copy.planes[0] = guarded_bytes(guarded, image_span(image));
	memcpy(copy.planes[0], image->planes[0], image_span(image));
	return copy;
}

void guarded_finish(struct guarded *guarded)
{
	while (guarded->count-- > 0)
		munmap(guarded->mappings[guarded->count].start,
		       guarded->mappings[guarded->count].size);
	guarded->count = 0;
}
