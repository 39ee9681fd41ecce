/* Decodes a PNG splash with libpng's simplified API. */
#include "server/config/splash_png.h"

#include <errno.h>

#ifdef HAVE_LIBPNG

#include <dlfcn.h>
#include <png.h>

#define LIBRARY "libpng16.so.16"

struct libpng {
	__typeof__(png_image_begin_read_from_memory) *begin;
	__typeof__(png_image_finish_read) *finish;
	__typeof__(png_image_free) *free;
};

static int damaged(const png_image *png, struct error *error)
{
	return error_set(error, -EINVAL, "this PNG file is damaged: %s. Save it again.",
			 png->message);
}

static int read_pixels(const struct libpng *libpng, png_image *png, size_t max_bytes,
		       struct image *image, struct error *error)
{
	if (MAX(png->width, png->height) > IMAGE_MAX_SIDE ||
	    (size_t)png->width * png->height > max_bytes / 4)
		return error_set(
			error, -EFBIG,
			"the picture is %ux%u, and a splash may have %zu megapixels at most, "
			"with sides up to %d. Scale it to the size of the screen.",
			png->width, png->height, max_bytes >> 22, IMAGE_MAX_SIDE);
	if (image_init(image, FORMAT_ABGR8888, (int32_t)png->width, (int32_t)png->height) < 0)
		return error_no_memory(error);
	png->format = PNG_FORMAT_RGBA;
	/* Otherwise libpng takes 16-bit files for linear light, and makes them too bright. */
	png->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
	if (libpng->finish(png, NULL, image->planes[0], (png_int_32)image->strides[0], NULL))
		return 0;
	image_finish(image);
	*image = (struct image){ 0 };
	return damaged(png, error);
}

int splash_decode_png(const void *data, size_t size, size_t max_bytes, struct image *image,
		      struct error *error)
{
	void *library = dlopen(LIBRARY, RTLD_NOW);
	png_image png = { .version = PNG_IMAGE_VERSION };
	struct libpng libpng;
	int result;

	if (!library)
		return error_set(error, -ENOENT,
				 "a PNG splash needs " LIBRARY
				 ". Install libpng, or use a binary PPM file.");
	libpng = (struct libpng){ dlsym(library, "png_image_begin_read_from_memory"),
				  dlsym(library, "png_image_finish_read"),
				  dlsym(library, "png_image_free") };
	result = libpng.begin(&png, data, size)
			 ? read_pixels(&libpng, &png, max_bytes, image, error)
			 : damaged(&png, error);
	libpng.free(&png);
	dlclose(library);
	return result;
}

#else

int splash_decode_png(const void *data, size_t size, size_t max_bytes, struct image *image,
		      struct error *error)
{
	return error_set(error, -ENOTSUP,
			 "this displayd was built without libpng. Use a binary PPM file.");
}

#endif
