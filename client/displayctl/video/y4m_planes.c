/* From Y4M's planes, of any depth and subsampling, to a format that streams take. */
#include <libyuv/convert_argb.h>
#include <libyuv/planar_functions.h>
#include <math.h>
#include <stdlib.h>

#include "client/displayctl/video/y4m.h"

#define MAX_PLANES 4

struct y4m_plane {
	uint8_t *samples;
	int32_t width, height;
};

enum pixel_format y4m_slot_format(const struct y4m_layout *layout)
{
	if (layout->n_planes == 1)
		return FORMAT_GREY;
	if (layout->x_shift > 0)
		return layout->y_shift > 0 ? FORMAT_I420 : FORMAT_YUYV;
	return layout->n_planes == MAX_PLANES ? FORMAT_ARGB8888 : FORMAT_XRGB8888;
}

/* Returns the number of samples in all planes. */
static size_t measure(const struct reader *reader, struct y4m_plane planes[MAX_PLANES])
{
	const struct y4m_layout *layout = &reader->y4m;
	size_t count = 0;

	for (int i = 0; i < layout->n_planes; i++) {
		bool is_chroma = i == 1 || i == 2;

		planes[i].width =
			DIV_ROUND_UP(reader->video.width, is_chroma ? 1 << layout->x_shift : 1);
		planes[i].height =
			DIV_ROUND_UP(reader->video.height, is_chroma ? 1 << layout->y_shift : 1);
		count += (size_t)planes[i].width * planes[i].height;
	}
	return count;
}

/* In place, from little-endian words. */
static void narrow(uint8_t *samples, size_t count, int depth)
{
	uint32_t half = UINT32_C(1) << (depth - 9);

	for (size_t i = 0; i < count; i++) {
		uint32_t value = ((samples[2 * i] | samples[2 * i + 1] << 8) + half) >> (depth - 8);

		samples[i] = MIN(value, 255);
	}
}

static void pack_yuyv(const struct y4m_plane *planes, int x_shift, const struct image *slot)
{
	for (size_t y = 0; y < (size_t)slot->height; y++) {
		const uint8_t *luma = planes[0].samples + y * planes[0].width;
		const uint8_t *u = planes[1].samples + y * planes[1].width;
		const uint8_t *v = planes[2].samples + y * planes[2].width;
		uint8_t *pair = slot->planes[0] + y * slot->strides[0];

		for (int32_t x = 0; x < slot->width; x += 2, pair += 4) {
			pair[0] = luma[x];
			pair[1] = u[x >> x_shift];
			pair[2] = luma[MIN(x + 1, slot->width - 1)];
			pair[3] = v[x >> x_shift];
		}
	}
}

/* From @span levels around @zero to 255 levels around @full_zero. */
static void stretch(const struct y4m_plane *plane, int zero, int span, int full_zero)
{
	uint8_t table[256];

	for (int value = 0; value < 256; value++)
		table[value] = CLAMP(full_zero + lround((value - zero) * 255.0 / span), 0, 255);
	for (size_t i = 0; i < (size_t)plane->width * plane->height; i++)
		plane->samples[i] = table[plane->samples[i]];
}

static void convert_444(const struct y4m_plane *planes, struct color_space space,
			const struct image *slot)
{
	const struct YuvConstants *bt601 =
		space.full_range ? &kYuvJPEGConstants : &kYuvI601Constants;
	int width = slot->width, stride = (int)slot->strides[0];

	/* libyuv caps the weight of U at 2, and limited BT.709 needs 2.11. */
	if (space.bt709 && !space.full_range) {
		stretch(&planes[0], 16, 219, 0);
		stretch(&planes[1], 128, 224, 128);
		stretch(&planes[2], 128, 224, 128);
	}
	I444ToARGBMatrix(planes[0].samples, width, planes[1].samples, width, planes[2].samples,
			 width, slot->planes[0], stride, space.bt709 ? &kYuvF709Constants : bt601,
			 width, slot->height);
	if (slot->format == FORMAT_ARGB8888)
		ARGBCopyYToAlpha(planes[3].samples, width, slot->planes[0], stride, width,
				 slot->height);
}

static void store(const struct reader *reader, const struct y4m_plane *planes,
		  const struct image *slot)
{
	if (slot->format == FORMAT_YUYV)
		pack_yuyv(planes, reader->y4m.x_shift, slot);
	else if (format_is(slot->format, FORMAT_SOURCE))
		convert_444(planes, reader->video.color_space, slot);
	else
		for (int i = 0; i < reader->y4m.n_planes; i++)
			CopyPlane(planes[i].samples, planes[i].width, slot->planes[i],
				  (int)slot->strides[i], planes[i].width, planes[i].height);
}

int y4m_read_planes(struct reader *reader, const struct image *slot)
{
	struct y4m_layout *layout = &reader->y4m;
	struct y4m_plane planes[MAX_PLANES] = { 0 };
	size_t count = measure(reader, planes), size = layout->depth > 8 ? 2 * count : count;
	uint8_t *next;

	if (layout->depth == 8 && (slot->format == FORMAT_I420 || slot->format == FORMAT_GREY))
		return reader_fill(reader, slot) ? 0 : -ENODATA;
	if (!layout->scratch)
		layout->scratch = malloc(MAX(size, 1));
	if (!layout->scratch)
		return -ENOMEM;
	if (input_read(reader->input, layout->scratch, size) < size)
		return -ENODATA;
	if (layout->depth > 8)
		narrow(layout->scratch, count, layout->depth);
	next = layout->scratch;
	for (int i = 0; i < MAX_PLANES; i++) {
		planes[i].samples = next;
		next += (size_t)planes[i].width * planes[i].height;
	}
	store(reader, planes, slot);
	return 0;
}
