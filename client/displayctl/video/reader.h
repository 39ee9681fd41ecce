/* Splits an input into frames: Y4M, MJPEG, GIF, or raw ones of a given format and size. */
#pragma once

#include "client/displayctl/byte_input.h"
#include "common/error.h"
#include "common/image.h"

/* What a ring's slots must be, to hold a frame. */
struct video_format {
	enum pixel_format format;
	int32_t width, height;
	struct color_space color_space;
	bool straight_alpha;
	/* For MJPEG, the frame's length. */
	size_t compressed_size;
	/* A pixel's width over its height; 0 for square. */
	double pixel_aspect;
};

struct reader;

struct reader_ops {
	/* Finds the next frame, and makes `video` describe it. 1, 0 at the end, or an error. */
	int (*next)(struct reader *reader, struct error *error);
	/* Moves that frame into @slot, which fits `video`. */
	int (*read)(struct reader *reader, const struct image *slot, struct error *error);
};

/* Starts as zeros, with `input` set. */
struct reader {
	const struct reader_ops *ops;
	struct input *input;
	struct video_format video;
	/* 0 if the input does not say. */
	double fps;
	/* For GIF: the seconds that the frame lasts. Otherwise 0. */
	double duration;
	/* What the user said that YUV means, which outranks the input. */
	bool is_bt709, has_range, is_full_range;
	/* Frames found, and JPEGs so broken that they were passed over. */
	uint64_t n_frames, n_skipped;

	/* For Y4M: its planes as they are stored. */
	struct y4m_layout {
		int n_planes, depth;
		/* Chroma is subsampled by these powers of two. */
		int x_shift, y_shift;
		uint8_t *scratch;
	} y4m;
	struct pixbuf_file *gif;
};

/* Tells Y4M, MJPEG and GIF apart by the first bytes. */
int reader_open(struct reader *reader, struct error *error);
/* @name is one of RAW_FORMAT_NAMES, or ffmpeg's name for it. False if it is unknown. */
bool reader_open_raw(struct reader *reader, const char *name, int32_t width, int32_t height);
void reader_finish(struct reader *reader);

#define RAW_FORMAT_NAMES \
	"rgb332, rgb565, rgb888, bgr888, xrgb8888, xbgr8888, argb8888, abgr8888, grey, yuyv, " \
	"uyvy, nv12, nv21, i420"

/* Without -pix_fmt, ffmpeg refuses to write Y4M from RGB, palette and 10-bit sources. */
#define FFMPEG_TO_PLAY "-pix_fmt yuv420p -f yuv4mpegpipe - | displayctl play -"

int reader_next(struct reader *reader, struct error *error);
int reader_read(struct reader *reader, const struct image *slot, struct error *error);

/* The rest is between the kinds of reader. */

#define Y4M_SIGNATURE "YUV4MPEG2"

extern const struct reader_ops mjpeg_reader_ops;

int y4m_read_header(struct reader *reader, struct error *error);
int gif_open(struct reader *reader, struct error *error);
/* Fills @image from rows with no padding. False if the input ends first. */
bool reader_fill(struct reader *reader, const struct image *image);
