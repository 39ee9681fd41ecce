/* Recognises a video's format, and reads raw frames. */
#include "client/displayctl/video/reader.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/displayctl/picture/pixbuf.h"

/* A web camera's stream has some lines of HTTP before its first picture. */
#define MAX_PREAMBLE 1024

static const struct foreign_kind {
	const char *signature;
	size_t offset;
	const char *name;
} foreign_kinds[] = {
	{ "ftyp", 4, "an MP4 or QuickTime file" },
	{ "\x1a\x45\xdf\xa3", 0, "a Matroska or WebM file" },
	{ "RIFF", 0, "an AVI or WebP file" },
	{ "OggS", 0, "an Ogg file" },
	{ "BM", 0, "a BMP file" },
	{ "\x89PNG", 0, "a PNG file" },
};

static const struct alias {
	const char *name;
	enum pixel_format format;
} ffmpeg_names[] = {
	{ "rgb565le", FORMAT_RGB565 }, { "rgb24", FORMAT_BGR888 },  { "bgr24", FORMAT_RGB888 },
	{ "bgr0", FORMAT_XRGB8888 },   { "rgb0", FORMAT_XBGR8888 }, { "bgra", FORMAT_ARGB8888 },
	{ "rgba", FORMAT_ABGR8888 },   { "gray", FORMAT_GREY },	    { "yuyv422", FORMAT_YUYV },
	{ "uyvy422", FORMAT_UYVY },    { "yuv420p", FORMAT_I420 },
};

static int explain_input(const struct reader *reader, int result, struct error *error)
{
	int failure = reader->input->failure;

	return failure ? error_set(error, failure, "%s", strerror(-failure)) : result;
}

static bool has_jpeg_soon(struct input *input)
{
	for (size_t i = 0; i < MAX_PREAMBLE && input_peek(input, i + 3) >= i + 3; i++)
		if (memcmp(input_bytes(input) + i, "\xff\xd8\xff", 3) == 0)
			return true;
	return false;
}

static int recognise(struct reader *reader, struct error *error)
{
	struct input *input = reader->input;

	if (input_peek(input, 1) == 0)
		return error_set(error, -ENODATA, "it is empty");
	if (input_is_at(reader->input, Y4M_SIGNATURE, 0))
		return y4m_read_header(reader, error);
	if (input_is_at(reader->input, "GIF8", 0))
		return gif_open(reader, error);
	for (size_t i = 0; i < ARRAY_SIZE(foreign_kinds); i++)
		if (input_is_at(reader->input, foreign_kinds[i].signature, foreign_kinds[i].offset))
			return error_set(
				error, -EINVAL,
				"it is %s. Let ffmpeg decode it: ffmpeg -i FILE " FFMPEG_TO_PLAY,
				foreign_kinds[i].name);
	if (!has_jpeg_soon(input))
		return error_set(
			error, -EINVAL,
			"it is neither Y4M nor MJPEG nor GIF. For raw frames, give --raw FORMAT "
			"and --size WxH. For other videos: ffmpeg -i FILE " FFMPEG_TO_PLAY);
	reader->ops = &mjpeg_reader_ops;
	return 0;
}

int reader_open(struct reader *reader, struct error *error)
{
	return explain_input(reader, recognise(reader, error), error);
}

bool reader_fill(struct reader *reader, const struct image *image)
{
	for (int i = 0; i < format_info(image->format)->n_planes; i++) {
		size_t size = format_row_bytes(image->format, i, image->width);
		size_t rows = format_plane_rows(image->format, i, image->height);

		if (size == image->strides[i]) {
			size *= rows;
			rows = 1;
		}
		for (size_t y = 0; y < rows; y++)
			if (input_read(reader->input, image->planes[i] + y * image->strides[i],
				       size) < size)
				return false;
	}
	return true;
}

static int next_raw(struct reader *reader, struct error *error)
{
	return input_peek(reader->input, 1) > 0;
}

static int read_raw(struct reader *reader, const struct image *slot, struct error *error)
{
	if (reader_fill(reader, slot))
		return 0;
	return error_set(error, -ENODATA,
			 "it ends in the middle of frame %llu. Check that its frames are %s of "
			 "%dx%d",
			 (unsigned long long)reader->n_frames, format_info(slot->format)->name,
			 slot->width, slot->height);
}

static const struct reader_ops raw_ops = { next_raw, read_raw };

bool reader_open_raw(struct reader *reader, const char *name, int32_t width, int32_t height)
{
	struct video_format *video = &reader->video;

	*video = (struct video_format){ format_from_name(name), width, height };
	for (size_t i = 0; i < ARRAY_SIZE(ffmpeg_names); i++) {
		if (strcasecmp(ffmpeg_names[i].name, name) == 0) {
			video->format = ffmpeg_names[i].format;
			video->straight_alpha = format_is(video->format, FORMAT_ALPHA);
		}
	}
	video->color_space.full_range = video->format == FORMAT_GREY;
	reader->ops = video->format == FORMAT_MJPEG ? &mjpeg_reader_ops : &raw_ops;
	return format_is(video->format, FORMAT_SOURCE | FORMAT_VIDEO) && video->format != FORMAT_C8;
}

void reader_finish(struct reader *reader)
{
	free(reader->y4m.scratch);
	reader->y4m.scratch = NULL;
	pixbuf_file_destroy(reader->gif);
	reader->gif = NULL;
}

int reader_next(struct reader *reader, struct error *error)
{
	int result = reader->ops->next(reader, error);

	reader->n_frames += result > 0;
	reader->video.color_space.bt709 = reader->is_bt709;
	if (reader->has_range)
		reader->video.color_space.full_range = reader->is_full_range;
	return explain_input(reader, result, error);
}

int reader_read(struct reader *reader, const struct image *slot, struct error *error)
{
	return explain_input(reader, reader->ops->read(reader, slot, error), error);
}
