#include "client/displayctl/png_file.h"

#include <errno.h>
#include <png.h>
#include <string.h>

#define SIGNATURE_SIZE 8

static void give_up(png_structp png, png_const_charp cause)
{
	error_format(png_get_error_ptr(png), "%s", cause);
	png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp warning)
{
}

static void read_bytes(png_structp png, png_bytep bytes, size_t size)
{
	FILE *file = png_get_io_ptr(png);

	if (fread(bytes, 1, size, file) != size)
		png_error(png, ferror(file) ? strerror(errno) : "the file ends too soon");
}

static int check_signature(FILE *file, struct error *error)
{
	png_byte signature[SIGNATURE_SIZE];
	size_t size = fread(signature, 1, sizeof(signature), file);

	if (ferror(file))
		return error_set(error, -EIO, "%m");
	if (size == 0)
		return error_set(error, -EINVAL, "the file is empty");
	if (size < sizeof(signature) || png_sig_cmp(signature, 0, size) != 0)
		return error_set(error, -EINVAL,
				 "this is %s. Convert it, as with 'ffmpeg -i FILE out.png'.",
				 size > 1 && signature[0] == 0xff && signature[1] == 0xd8
					 ? "a JPEG file, not a PNG file"
					 : "not a PNG file");
	return 0;
}

/* Returns the number of passes over the rows. */
static int ask_for_rgba(png_structp png, png_infop info)
{
	int passes = png_set_interlace_handling(png);

	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
	png_read_update_info(png, info);
	return passes;
}

static int decode(png_structp png, png_infop info, struct image *image, struct error *error)
{
	uint32_t width, height;

	png_set_sig_bytes(png, SIGNATURE_SIZE);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);
	width = png_get_image_width(png, info);
	height = png_get_image_height(png, info);
	if (MAX(width, height) > IMAGE_MAX_SIDE)
		return error_set(
			error, -EFBIG,
			"the picture is %ux%u, and a side may be %d at most. Scale it down.", width,
			height, IMAGE_MAX_SIDE);
	if (image_init(image, FORMAT_ABGR8888, (int32_t)width, (int32_t)height) < 0)
		return error_no_memory(error);
	for (int passes = ask_for_rgba(png, info); passes > 0; passes--)
		for (int32_t y = 0; y < image->height; y++)
			png_read_row(png, image_pixel(image, 0, y), NULL);
	return 0;
}

static int try_decode(png_structp png, png_infop info, struct image *image, struct error *error)
{
	if (setjmp(png_jmpbuf(png)) == 0)
		return decode(png, info, image, error);
	error_prefix(error, "this PNG file is damaged: ");
	return -EINVAL;
}

int png_file_read(FILE *file, struct image *image, struct error *error)
{
	int result = check_signature(file, error);
	png_structp png;
	png_infop info;

	*image = (struct image){ 0 };
	if (result < 0)
		return result;
	png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, give_up, ignore_warning);
	info = png_create_info_struct(png);
	png_set_read_fn(png, file, read_bytes);
	result = info ? try_decode(png, info, image, error) : error_no_memory(error);
	png_destroy_read_struct(&png, &info, NULL);
	if (result < 0)
		image_finish(image);
	return result;
}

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
