/* Finds the orientation tag in the first directory of EXIF data. */
#include "client/displayctl/picture/exif.h"

#include <string.h>

#define TAG_ORIENTATION 0x0112
#define TYPE_LONG 4
#define ENTRY_SIZE 12

/* 0 beyond the end of the data. The first byte says which byte order the data has. */
static uint32_t number_at(const uint8_t *data, size_t size, uint64_t offset, size_t length)
{
	uint32_t value = 0;

	for (size_t i = 0; offset + length <= size && i < length; i++)
		value = value << 8 | data[offset + (data[0] == 'M' ? i : length - 1 - i)];
	return value;
}

enum transform exif_orientation(const uint8_t *data, size_t size)
{
	static const enum transform transforms[] = {
		[2] = TRANSFORM_MIRROR,	    [3] = TRANSFORM_180, [4] = TRANSFORM_MIRROR_180,
		[5] = TRANSFORM_MIRROR_270, [6] = TRANSFORM_90,	 [7] = TRANSFORM_MIRROR_90,
		[8] = TRANSFORM_270,
	};
	uint64_t entry;

	if (size >= 6 && memcmp(data, "Exif\0", 6) == 0) {
		data += 6;
		size -= 6;
	}
	if (number_at(data, size, 2, 2) != 42)
		return TRANSFORM_NORMAL;
	entry = (uint64_t)number_at(data, size, 4, 4) + 2;
	for (uint32_t n = number_at(data, size, entry - 2, 2); n > 0; n--, entry += ENTRY_SIZE) {
		bool is_long = number_at(data, size, entry + 2, 2) == TYPE_LONG;
		uint32_t value = number_at(data, size, entry + 8, is_long ? 4 : 2);

		if (number_at(data, size, entry, 2) == TAG_ORIENTATION &&
		    value < ARRAY_SIZE(transforms))
			return transforms[value];
	}
	return TRANSFORM_NORMAL;
}
