#include "tests/bench/compose/work.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/random.h"

#define PAGE 4096

static void *need(void *memory)
{
	if (!memory)
		errx(1, "out of memory");
	return memory;
}

struct image make_image(enum pixel_format format, int32_t width, int32_t height)
{
	uint32_t stride = ROUND_UP(format_row_bytes(format, 0, width), 4);
	size_t size = ROUND_UP((size_t)stride * height, PAGE);
	uint8_t *pixels = memset(need(aligned_alloc(PAGE, size)), 0, size);

	return (struct image){ format, width, height, { pixels }, { stride } };
}

struct image make_noise(uint64_t *seed, enum pixel_format format, int32_t width, int32_t height)
{
	struct image image = make_image(format, width, height);
	size_t size = (size_t)image.strides[0] * height;
	uint8_t *bytes = image.planes[0];

	random_fill(seed, bytes, size);
	if (format_is(format, FORMAT_ALPHA))
		for (size_t i = 0; i < size; i++)
			if (i % 4 < 3)
				bytes[i] = bytes[i] * bytes[i | 3] / 255;
	return image;
}

struct work *work_create(enum pixel_format target, int32_t width, int32_t height)
{
	struct work *work = need(calloc(1, sizeof(*work)));

	work->scene = (struct compose_scene){ .layers = work->stack, .background = 0xff000000 };
	work->target = make_image(target, width, height);
	work->damage[work->n_rects++] = image_rect(&work->target);
	work->compositor = need(compositor_create());
	work->converter = need(converter_create());
	for (int i = 0; i < 256; i++)
		work->palette[i] = 0xff000000 | random_next(&work->seed);
	return work;
}

void work_destroy(struct work *work)
{
	for (size_t i = 0; i < work->scene.n_layers; i++)
		image_finish(&work->layers[i].image);
	image_finish(&work->video.image);
	image_finish(&work->target);
	compositor_destroy(work->compositor);
	converter_destroy(work->converter);
	free(work);
}

void work_set_target(struct work *work, enum pixel_format format)
{
	struct image old = work->target;

	work->target = make_image(format, old.width, old.height);
	image_finish(&old);
}

struct compose_layer *work_add(struct work *work, enum pixel_format format, int32_t width,
			       int32_t height)
{
	struct compose_layer *layer = &work->layers[work->scene.n_layers];

	*layer = (struct compose_layer){ .image = make_noise(&work->seed, format, width, height),
					 .opacity = 255,
					 .palette = work->palette };
	work->stack[work->scene.n_layers++] = layer;
	return layer;
}

void work_draw(struct work *work, const struct image *target)
{
	if (work->video.image.format != FORMAT_NONE &&
	    convert(work->converter, &work->video, &work->layers[0].image) < 0)
		errx(1, "cannot convert the video frame");
	compose(work->compositor, &work->scene, target, work->damage, work->n_rects);
}
