/* Writes PNG files with libpng. */
#include "client/displayctl/png_file.h"

#include <errno.h>
#include <string.h>

#include "client/displayctl/shared_library.h"

#ifdef HAVE_LIBPNG

#include <png.h>

int png_file_write(FILE *file, const struct image *image, struct error *error)
{
	png_image png = { .version = PNG_IMAGE_VERSION,
			  .width = image->width,
			  .height = image->height,
			  .format = PNG_FORMAT_RGB };

	if (png_image_write_to_stdio(&png, file, 0, image->planes[0], (png_int_32)image->strides[0],
				     NULL))
		return 0;
	return error_set(error, -EIO, "%s", ferror(file) ? strerror(errno) : png.message);
}

#else

int png_file_write(FILE *file, const struct image *image, struct error *error)
{
	return error_not_built(error, "PNG", "png");
}

#endif
