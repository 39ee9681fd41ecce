/* Loads the splash picture. */
#include "server/config/splash.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "server/config/splash_png.h"

static long next_number(char **cursor)
{
	for (;;) {
		*cursor += strspn(*cursor, " \t\r\n");
		if (**cursor != '#')
			break;
		*cursor += strcspn(*cursor, "\r\n");
	}
	return isdigit((unsigned char)**cursor) ? strtol(*cursor, cursor, 10) : 0;
}

static int decode_ppm(char *data, size_t size, struct image *image, struct error *error)
{
	char *cursor = data + (strncmp(data, "P6", 2) == 0 ? 2 : size);
	long width = next_number(&cursor), height = next_number(&cursor);

	if (next_number(&cursor) != 255 || !isspace((unsigned char)*cursor++))
		return error_set(error, -EINVAL,
				 "not a PNG file, or a binary PPM with 8 bits a channel. Show the "
				 "picture and save it "
				 "with 'displayctl capture splash.png'.");
	if (width < 1 || height < 1 || width > IMAGE_MAX_SIDE || height > IMAGE_MAX_SIDE)
		return error_set(error, -EINVAL, "each side must be from 1 to %d pixels.",
				 IMAGE_MAX_SIDE);
	if (data + size - cursor < width * height * 3)
		return error_set(error, -EINVAL, "the file ends before the picture does.");
	if (image_init(image, FORMAT_BGR888, width, height) < 0)
		return error_no_memory(error);
	memcpy(image->planes[0], cursor, (size_t)width * height * 3);
	return 0;
}

int splash_load(const char *path, struct image *image, struct error *error)
{
	size_t size;
	char *data;
	int result = file_read(path, SPLASH_MAX_SIZE, &data, &size, error);

	if (result < 0)
		return result;
	if (size >= 4 && memcmp(data, "\x89PNG", 4) == 0)
		result = splash_decode_png(data, size, SPLASH_MAX_SIZE, image, error);
	else
		result = decode_ppm(data, size, image, error);
	if (result < 0)
		error_prefix(error, "%s: ", path);
	free(data);
	return result;
}
