/* Decodes a PNG file row by row. Gamma and colour profiles are ignored. */
#include <stdlib.h>

#include "client/displayctl/picture/decoder.h"
#include "client/displayctl/shared_library.h"

#ifdef HAVE_LIBPNG

#include <png.h>

struct png_decoder {
	struct picture *picture;
	png_structp png;
	png_infop info;
	uint8_t *row;
};

static void handle_error(png_structp png, png_const_charp cause)
{
	error_format(png_get_error_ptr(png), "this PNG file is damaged: %s", cause);
	png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp warning)
{
}

static void read_bytes(png_structp png, png_bytep bytes, size_t size)
{
	if (input_read(png_get_io_ptr(png), bytes, size) != size)
		png_error(png, "the file ends too soon");
}

/* An interlaced file holds seven smaller pictures. The scaler takes their pixels as they come. */
static void read_passes(struct png_decoder *decoder, int32_t width, int32_t height)
{
	for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++) {
		int32_t x = PNG_PASS_START_COL(pass);

		for (int32_t y = PNG_PASS_START_ROW(pass); y < height && x < width;
		     y += PNG_PASS_ROW_OFFSET(pass)) {
			png_read_row(decoder->png, decoder->row, NULL);
			scaler_add(&decoder->picture->scaler, decoder->row, y, x,
				   PNG_PASS_COL_OFFSET(pass));
		}
	}
}

static int decode(struct png_decoder *decoder, struct error *error)
{
	struct picture *picture = decoder->picture;
	png_structp png = decoder->png;
	int32_t width, height;
	int result;

	png_set_read_fn(png, picture->input, read_bytes);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, decoder->info);
	width = (int32_t)png_get_image_width(png, decoder->info);
	height = (int32_t)png_get_image_height(png, decoder->info);
	result = picture_plan(picture, width, height, TRANSFORM_NORMAL, 0, error);
	if (result < 0 || (result = picture_start(picture, 1, error)) < 0)
		return result;
	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
	png_read_update_info(png, decoder->info);
	decoder->row = calloc(width, 4);
	if (!decoder->row)
		return error_no_memory(error);
	if (png_get_interlace_type(png, decoder->info) != PNG_INTERLACE_NONE) {
		read_passes(decoder, width, height);
		return 0;
	}
	for (int32_t y = 0; y < height; y++) {
		png_read_row(png, decoder->row, NULL);
		scaler_add(&picture->scaler, decoder->row, y, 0, 1);
	}
	return 0;
}

static int try_decode(struct png_decoder *decoder, struct error *error)
{
	if (setjmp(png_jmpbuf(decoder->png)) != 0)
		return -EINVAL;
	return decode(decoder, error);
}

int picture_decode_png(struct picture *picture, struct error *error)
{
	struct png_decoder decoder = { picture,
				       png_create_read_struct(PNG_LIBPNG_VER_STRING, error,
							      handle_error, ignore_warning) };
	int result;

	decoder.info = png_create_info_struct(decoder.png);
	result = decoder.info ? try_decode(&decoder, error) : error_no_memory(error);
	png_destroy_read_struct(&decoder.png, &decoder.info, NULL);
	free(decoder.row);
	return result;
}

#else

int picture_decode_png(struct picture *picture, struct error *error)
{
	return error_not_built(error, "PNG", "png");
}

#endif
