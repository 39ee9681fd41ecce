/*
 * Calls libjpeg-turbo itself: libyuv's wrapper of it hides the warnings that reveal a damaged
 * frame, and cannot decode at a reduced size. Frames without Huffman tables get the standard ones.
 */
#include "server/compose/jpeg.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

#include "server/compose/scale.h"

/* Progressive encoders use about ten. Each scan walks the whole picture, however short it is. */
#define MAX_SCANS 64
#define MAX_STRAY_BYTES 64
/* A few bytes can claim to be a huge picture. Larger ones than this are decoded at reduced size. */
#define MAX_DECODED_PIXELS (4096 * 2304)
/* Only progressive pictures need much: up to six bytes a pixel. */
#define MAX_WORKING_BYTES (64 << 20)

struct jpeg_decoder {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct scratch picture;
	/* Once the frame has run out, libjpeg reads an end marker of its own instead. */
	const uint8_t *end;
	bool has_run_out;
};

static void escape(j_common_ptr jpeg)
{
	struct jpeg_decoder *decoder = jpeg->client_data;

	longjmp(decoder->escape, 1);
}

/* Many cameras leave a few bytes, or a run of zeros, before a marker in every frame. */
static bool is_padding(j_decompress_ptr jpeg)
{
	const struct jpeg_decoder *decoder = jpeg->client_data;
	const uint8_t *marker = decoder->has_run_out ? decoder->end : jpeg->src->next_input_byte;

	return jpeg->err->msg_parm.i[0] <= MAX_STRAY_BYTES || marker[-1] == 0;
}

/* Some cameras leave out the end marker. If pixels are missing too, another warning follows. */
static bool may_lack_end(j_decompress_ptr jpeg)
{
	return jpeg->input_scan_number == 1 && !jpeg->progressive_mode && !jpeg->arith_code &&
	       jpeg->comps_in_scan == jpeg->num_components;
}

static bool is_harmless(j_decompress_ptr jpeg)
{
	int code = jpeg->err->msg_code;

	return code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM || code == JWRN_NOT_SEQUENTIAL ||
	       (code == JWRN_EXTRANEOUS_DATA && is_padding(jpeg)) ||
	       (code == JWRN_JPEG_EOF && may_lack_end(jpeg));
}

static void on_message(j_common_ptr jpeg, int level)
{
	struct jpeg_decoder *decoder = jpeg->client_data;

	decoder->has_run_out |= jpeg->err->msg_code == JWRN_JPEG_EOF;
	if (level < 0 && !is_harmless((j_decompress_ptr)jpeg))
		escape(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	if (((j_decompress_ptr)jpeg)->input_scan_number > MAX_SCANS)
		escape(jpeg);
}

struct jpeg_decoder *jpeg_decoder_create(void)
{
	return calloc(1, sizeof(struct jpeg_decoder));
}

void jpeg_decoder_destroy(struct jpeg_decoder *decoder)
{
	if (!decoder)
		return;
	scratch_finish(&decoder->picture);
	free(decoder);
}

static int reduction(const struct convert_source *source, const struct image *target)
{
	struct rect crop = source->crop;
	int factor = 1;

	while (factor < 8 && crop.width >= 2 * factor * target->width &&
	       crop.height >= 2 * factor * target->height)
		factor *= 2;
	while (factor < 8 &&
	       rect_area(image_rect(&source->image)) / factor / factor > MAX_DECODED_PIXELS)
		factor *= 2;
	return factor;
}

/* Narrows @picture to the pixels that @crop touches, and says where in them it lies. */
static struct rect cut_out(struct image *picture, struct rect crop, int factor)
{
	int32_t unit = SUBPIXELS / factor, left = crop.x % factor, top = crop.y % factor;

	*picture = image_view(picture, (struct rect){ crop.x / factor, crop.y / factor,
						      DIV_ROUND_UP(left + crop.width, factor),
						      DIV_ROUND_UP(top + crop.height, factor) });
	return (struct rect){ left * unit, top * unit, crop.width * unit, crop.height * unit };
}

static void read_rows(j_decompress_ptr jpeg, const struct image *whole)
{
	jpeg_start_decompress(jpeg);
	while (jpeg->output_scanline < jpeg->output_height) {
		int32_t y = jpeg->output_scanline;
		int32_t count = MIN(2, whole->height - y);
		JSAMPROW rows[] = { image_pixel(whole, 0, y),
				    image_pixel(whole, 0, y + count - 1) };

		jpeg_read_scanlines(jpeg, rows, count);
	}
	jpeg_finish_decompress(jpeg);
}

static int decode(struct jpeg_decoder *decoder, const struct convert_source *source, int factor,
		  struct image *picture)
{
	j_decompress_ptr jpeg = &decoder->jpeg;

	jpeg_create_decompress(jpeg);
	jpeg->mem->max_memory_to_use = MAX_WORKING_BYTES;
	jpeg->progress = &decoder->progress;
	jpeg_mem_src(jpeg, source->image.planes[0], source->compressed_size);
	jpeg_read_header(jpeg, TRUE);
	if (jpeg->image_width != (JDIMENSION)source->image.width ||
	    jpeg->image_height != (JDIMENSION)source->image.height)
		return -EBADMSG;
	jpeg->out_color_space = JCS_EXT_BGRA;
	jpeg->do_fancy_upsampling = FALSE;
	jpeg->scale_num = 1;
	jpeg->scale_denom = factor;
	jpeg_calc_output_dimensions(jpeg);
	if (scratch_image(&decoder->picture, FORMAT_XRGB8888, jpeg->output_width,
			  jpeg->output_height, picture) < 0)
		return -ENOMEM;
	read_rows(jpeg, picture);
	return 0;
}

static int decode_or_escape(struct jpeg_decoder *decoder, const struct convert_source *source,
			    int factor, struct image *picture)
{
	if (setjmp(decoder->escape))
		return decoder->errors.msg_code == JERR_OUT_OF_MEMORY ? -ENOMEM : -EBADMSG;
	return decode(decoder, source, factor, picture);
}

/* Each frame starts afresh, or tables from a damaged one would spoil later ones that have none. */
int jpeg_decode(struct jpeg_decoder *decoder, const struct convert_source *source,
		const struct image *target, struct image *picture, struct rect *window)
{
	int factor = reduction(source, target), result;

	decoder->jpeg.err = jpeg_std_error(&decoder->errors);
	decoder->jpeg.client_data = decoder;
	decoder->end = source->image.planes[0] + source->compressed_size;
	decoder->has_run_out = false;
	decoder->errors.error_exit = escape;
	decoder->errors.emit_message = on_message;
	decoder->progress.progress_monitor = on_progress;
	result = decode_or_escape(decoder, source, factor, picture);
	jpeg_destroy_decompress(&decoder->jpeg);
	if (result == 0)
		*window = cut_out(picture, source->crop, factor);
	return result;
}
