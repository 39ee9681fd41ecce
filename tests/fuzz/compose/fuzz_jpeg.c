/* Any bytes as an MJPEG frame. The last four also choose the crop and the target's size. */
#include <errno.h>
#include <stdlib.h>

#include "server/compose/convert.h"

#define LONGEST_SIDE 300

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The stream takes the size of the first frame header, or few inputs would get past that. */
static struct rect claimed_size(const uint8_t *data, size_t size)
{
	for (size_t i = 0; i + 9 <= size; i++) {
		int32_t height = data[i + 5] << 8 | data[i + 6],
			width = data[i + 7] << 8 | data[i + 8];

		if (data[i] == 0xff && (data[i + 1] & 0xf4) == 0xc0)
			return (struct rect){ 0, 0, CLAMP(width, 1, LONGEST_SIDE),
					      CLAMP(height, 1, LONGEST_SIDE) };
	}
	return (struct rect){ 0, 0, 16, 16 };
}

static void decode(const uint8_t *data, size_t size, const uint8_t choices[4])
{
	struct rect whole = claimed_size(data, size);
	int32_t x = choices[0] % whole.width, y = choices[1] % whole.height;
	struct convert_source source = {
		.image = { FORMAT_MJPEG, whole.width, whole.height, { (uint8_t *)data } },
		.compressed_size = size,
		.crop = { x / 2, y / 2, whole.width - x, whole.height - y },
	};
	struct converter *converter = converter_create();
	struct image target;
	int result;

	if (!converter ||
	    image_init(&target, FORMAT_XRGB8888, 1 + choices[2] % 64, 1 + choices[3] % 64) < 0)
		abort();
	result = convert(converter, &source, &target);
	if (result != 0 && result != -EBADMSG)
		abort();
	image_finish(&target);
	converter_destroy(converter);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size >= 4)
		decode(data, size, data + size - 4);
	return 0;
}
