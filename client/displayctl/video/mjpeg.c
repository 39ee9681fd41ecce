/*
 * MJPEG is JPEG pictures one after another, with anything at all between them. A picture
 * ends where its segments say: an embedded thumbnail has start and end markers too.
 */
#include <string.h>

#include "client/displayctl/video/reader.h"

#define MAX_FRAME_BYTES ((size_t)64 * 1024 * 1024)

enum marker {
	MARKER_SOF0 = 0xc0,
	MARKER_DHT = 0xc4,
	MARKER_JPG = 0xc8,
	MARKER_DAC = 0xcc,
	MARKER_SOF15 = 0xcf,
	MARKER_RST0 = 0xd0,
	MARKER_RST7 = 0xd7,
	MARKER_SOI = 0xd8,
	MARKER_EOI = 0xd9,
	MARKER_SOS = 0xda,
	MARKER_FILL = 0xff,
};

/* Offsets count from the picture's first byte, which is the input's next. */
struct walk {
	struct input *input;
	size_t offset;
	/* Where to look for the next picture, if this one is broken. */
	size_t resume;
	int32_t width, height;
	bool has_scan;
};

static bool reach(const struct walk *walk, size_t more)
{
	size_t size = walk->offset + more;

	return size <= MAX_FRAME_BYTES && input_peek(walk->input, size) >= size;
}

static const uint8_t *here(const struct walk *walk)
{
	return input_bytes(walk->input) + walk->offset;
}

static int32_t big_endian(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static bool find_start(struct input *input)
{
	size_t ahead;

	while ((ahead = input_peek(input, 3)) >= 3) {
		const uint8_t *found = memmem(input_bytes(input), ahead, "\xff\xd8\xff", 3);

		input_skip(input, found ? (size_t)(found - input_bytes(input)) : ahead - 2);
		if (found)
			return true;
	}
	return false;
}

/* Stops at the first marker that is no restart. */
static bool pass_scan(struct walk *walk)
{
	while (reach(walk, 2)) {
		size_t ahead = input_peek(walk->input, 0) - walk->offset - 1;
		const uint8_t *found = memchr(here(walk), 0xff, ahead);

		walk->offset += found ? (size_t)(found - here(walk)) : ahead;
		if (found && found[1] != 0 && (found[1] < MARKER_RST0 || found[1] > MARKER_RST7))
			return true;
		walk->offset += found != NULL;
	}
	return false;
}

static bool starts_frame(int marker)
{
	return marker >= MARKER_SOF0 && marker <= MARKER_SOF15 && marker != MARKER_DHT &&
	       marker != MARKER_JPG && marker != MARKER_DAC;
}

static bool pass_segment(struct walk *walk, int marker)
{
	size_t length;

	walk->resume = walk->offset + 2;
	if (marker < MARKER_SOF0 || !reach(walk, 4))
		return false;
	length = big_endian(here(walk) + 2);
	if (length < 2 || !reach(walk, 2 + length))
		return false;
	if (starts_frame(marker) && length >= 8 && !walk->has_scan) {
		walk->height = big_endian(here(walk) + 5);
		walk->width = big_endian(here(walk) + 7);
	}
	walk->offset += 2 + length;
	walk->has_scan |= marker == MARKER_SOS;
	return marker != MARKER_SOS || pass_scan(walk);
}

/* True with the offset just past the picture's end. */
static bool pass_picture(struct walk *walk)
{
	while (reach(walk, 2) && here(walk)[0] == 0xff) {
		int marker = here(walk)[1];

		if (marker == MARKER_EOI) {
			walk->resume = walk->offset += 2;
			return walk->has_scan && walk->width > 0 && walk->height > 0;
		}
		if (marker == MARKER_FILL)
			walk->offset++;
		else if (marker == MARKER_SOI || !pass_segment(walk, marker))
			return false;
	}
	return false;
}

static int next_picture(struct reader *reader, struct error *error)
{
	while (find_start(reader->input)) {
		struct walk walk = { .input = reader->input, .offset = 2, .resume = 2 };

		if (pass_picture(&walk) && MAX(walk.width, walk.height) <= IMAGE_MAX_SIDE) {
			reader->video =
				(struct video_format){ FORMAT_MJPEG, walk.width, walk.height,
						       .compressed_size = walk.offset };
			return 1;
		}
		input_skip(reader->input, walk.resume);
		reader->n_skipped++;
	}
	return 0;
}

static int read_picture(struct reader *reader, const struct image *slot, struct error *error)
{
	input_read(reader->input, slot->planes[0], reader->video.compressed_size);
	return 0;
}

const struct reader_ops mjpeg_reader_ops = { next_picture, read_picture };
