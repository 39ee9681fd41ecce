/* The Y4M and MJPEG readers, fed in pieces as from a pipe. FUZZ_MJPEG picks the second. */
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/video/reader.h"

/* Larger frames take long, and reach no other code. */
#define MAX_PIXELS (256 * 256)

struct remainder {
	const uint8_t *bytes;
	size_t size, piece;
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static ssize_t read_piece(void *data, void *bytes, size_t size)
{
	struct remainder *rest = data;

	size = MIN(size, MIN(rest->size, rest->piece));
	memcpy(bytes, rest->bytes, size);
	rest->bytes += size;
	rest->size -= size;
	return (ssize_t)size;
}

static bool read_jpeg(struct reader *reader)
{
	size_t size = reader->video.compressed_size;
	uint8_t *bytes = calloc(1, size);

	reader_read(reader, &(struct image){ .planes = { bytes } }, NULL);
	if (memcmp(bytes, "\xff\xd8", 2) != 0 || memcmp(bytes + size - 2, "\xff\xd9", 2) != 0)
		abort();
	free(bytes);
	return true;
}

static bool read_frame(struct reader *reader)
{
	const struct video_format *video = &reader->video;
	struct image slot;
	int result;

	if (MIN(video->width, video->height) < 1 ||
	    MAX(video->width, video->height) > IMAGE_MAX_SIDE)
		abort();
	if (video->format == FORMAT_MJPEG)
		return read_jpeg(reader);
	if (video->width * video->height > MAX_PIXELS ||
	    image_init(&slot, video->format, video->width, video->height) < 0)
		return false;
	result = reader_read(reader, &slot, NULL);
	image_finish(&slot);
	return result == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct remainder rest = { data, size, size % 2 ? 7 : SIZE_MAX };
	struct input input = { read_piece, &rest };
	struct reader reader = { .input = &input };
	struct error error;
	bool is_open = FUZZ_MJPEG ? reader_open_raw(&reader, "mjpeg", 0, 0)
				  : reader_open(&reader, &error) == 0;

	while (is_open && reader_next(&reader, &error) > 0 && read_frame(&reader))
		continue;
	reader_finish(&reader);
	input_finish(&input);
	return 0;
}
