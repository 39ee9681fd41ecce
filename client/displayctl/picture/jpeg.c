/* Decodes a JPEG file row by row, at a reduced size where that is enough. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
/* It needs the types of jpeglib.h. */
#include <jerror.h>

#include "client/displayctl/picture/decoder.h"
#include "client/displayctl/picture/exif.h"

/* Real files have about ten. Each one costs a pass over the whole picture. */
#define MAX_SCANS 100
#define CUT_OFF "the file ends too soon"

struct jpeg_decoder {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_source_mgr source;
	struct jpeg_progress_mgr progress;
	jmp_buf on_error;
	struct picture *picture;
	struct error *error;
	/* The file has ended, and the decoder was given an end marker in its place. */
	bool has_ended;
};

static _Noreturn void stop_decoding(struct jpeg_decoder *decoder, const char *cause)
{
	error_format(decoder->error, "this JPEG file is damaged or of an unusual kind: %s", cause);
	longjmp(decoder->on_error, 1);
}

static void handle_error(j_common_ptr jpeg)
{
	struct jpeg_decoder *decoder = jpeg->client_data;
	char cause[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, cause);
	stop_decoding(decoder, decoder->has_ended ? CUT_OFF : cause);
}

/* When pixel data is missing, libjpeg only warns, and fills the rest with grey. */
static void handle_message(j_common_ptr jpeg, int level)
{
	struct jpeg_decoder *decoder = jpeg->client_data;
	int code = jpeg->err->msg_code;

	if (decoder->has_ended && (code == JWRN_HIT_MARKER || code == JWRN_MUST_RESYNC))
		stop_decoding(decoder, CUT_OFF);
}

static void limit_scans(j_common_ptr jpeg)
{
	struct jpeg_decoder *decoder = jpeg->client_data;

	if (decoder->jpeg.input_scan_number > MAX_SCANS)
		stop_decoding(decoder, "it has too many scans");
}

static void do_nothing(j_decompress_ptr jpeg)
{
}

/* Some cameras leave out the end marker. */
static boolean fill_buffer(j_decompress_ptr jpeg)
{
	static const JOCTET end_marker[] = { 0xff, JPEG_EOI };
	struct jpeg_decoder *decoder = jpeg->client_data;
	struct input *input = decoder->picture->input;

	jpeg->src->bytes_in_buffer = input_peek(input, 1);
	if (jpeg->src->bytes_in_buffer > 0) {
		jpeg->src->next_input_byte = input_bytes(input);
		input_skip(input, jpeg->src->bytes_in_buffer);
		return TRUE;
	}
	/* With arithmetic coding, missing data gives no warning. */
	if (decoder->has_ended || jpeg->arith_code)
		stop_decoding(decoder, CUT_OFF);
	decoder->has_ended = true;
	jpeg->src->next_input_byte = end_marker;
	jpeg->src->bytes_in_buffer = sizeof(end_marker);
	return TRUE;
}

/* A file that is cut off between two scans gives no warning either. */
static bool has_all_scans(j_decompress_ptr jpeg)
{
	for (int i = 0; i < jpeg->num_components; i++) {
		if (!jpeg->comp_info[i].quant_table)
			return false;
		for (int k = 0; jpeg->progressive_mode && k < DCTSIZE2; k++)
			if (jpeg->coef_bits[i][k] != 0)
				return false;
	}
	return true;
}

static void skip_bytes(j_decompress_ptr jpeg, long count)
{
	size_t left = MAX(count, 0);

	while (left > jpeg->src->bytes_in_buffer) {
		left -= jpeg->src->bytes_in_buffer;
		fill_buffer(jpeg);
	}
	jpeg->src->next_input_byte += left;
	jpeg->src->bytes_in_buffer -= left;
}

static enum transform find_orientation(j_decompress_ptr jpeg)
{
	for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
		if (marker->data_length >= 4 && memcmp(marker->data, "Exif", 4) == 0)
			return exif_orientation(marker->data, marker->data_length);
	return TRANSFORM_NORMAL;
}

/* For a progressive file, libjpeg keeps every coefficient until the last scan. */
static uint64_t memory_needed(j_decompress_ptr jpeg)
{
	uint64_t bytes = 0;

	for (int i = 0; jpeg_has_multiple_scans(jpeg) && i < jpeg->num_components; i++)
		bytes += (uint64_t)jpeg->comp_info[i].width_in_blocks *
			 jpeg->comp_info[i].height_in_blocks * sizeof(JBLOCK);
	return bytes;
}

/* Files with Adobe's marker store 0 for full ink. Others store 255. */
static void cmyk_to_rgba(uint8_t *pixel, size_t count, bool is_adobe)
{
	int invert = is_adobe ? 0 : 0xff;

	for (; count > 0; count--, pixel += 4) {
		for (int i = 0; i < 3; i++)
			pixel[i] = ((pixel[i] ^ invert) * (pixel[3] ^ invert) + 127) / 255;
		pixel[3] = 0xff;
	}
}

static int decode(struct jpeg_decoder *decoder)
{
	j_decompress_ptr jpeg = &decoder->jpeg;
	struct picture *picture = decoder->picture;
	JSAMPARRAY rows;
	bool is_cmyk;
	int result;

	jpeg_create_decompress(jpeg);
	jpeg->src = &decoder->source;
	jpeg->progress = &decoder->progress;
	jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xffff);
	jpeg_read_header(jpeg, TRUE);
	result = picture_plan(picture, jpeg->image_width, jpeg->image_height,
			      find_orientation(jpeg), memory_needed(jpeg), decoder->error);
	if (result < 0 ||
	    (result = picture_start(picture, picture_divisor(picture), decoder->error)) < 0)
		return result;
	is_cmyk = jpeg->out_color_space == JCS_CMYK;
	jpeg->out_color_space = is_cmyk ? JCS_CMYK : JCS_EXT_RGBA;
	jpeg->scale_num = 1;
	jpeg->scale_denom = picture_divisor(picture);
	jpeg_start_decompress(jpeg);
	if (decoder->has_ended && !has_all_scans(jpeg))
		stop_decoding(decoder, CUT_OFF);
	rows = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * jpeg->output_width, 1);
	for (int32_t y = 0; y < (int32_t)jpeg->output_height; y++) {
		jpeg_read_scanlines(jpeg, rows, 1);
		if (is_cmyk)
			cmyk_to_rgba(rows[0], jpeg->output_width, jpeg->saw_Adobe_marker);
		scaler_add(&picture->scaler, rows[0], y, 0, 1);
	}
	return 0;
}

static int try_decode(struct jpeg_decoder *decoder)
{
	if (setjmp(decoder->on_error) != 0)
		return -EINVAL;
	return decode(decoder);
}

int picture_decode_jpeg(struct picture *picture, struct error *error)
{
	struct jpeg_decoder decoder = {
		.jpeg.client_data = &decoder,
		.source = { .init_source = do_nothing,
			    .fill_input_buffer = fill_buffer,
			    .skip_input_data = skip_bytes,
			    .resync_to_restart = jpeg_resync_to_restart,
			    .term_source = do_nothing },
		.progress.progress_monitor = limit_scans,
		.picture = picture,
		.error = error,
	};
	int result;

	decoder.jpeg.err = jpeg_std_error(&decoder.errors);
	decoder.errors.error_exit = handle_error;
	decoder.errors.emit_message = handle_message;
	result = try_decode(&decoder);
	jpeg_destroy_decompress(&decoder.jpeg);
	return result;
}
