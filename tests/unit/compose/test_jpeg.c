/* MJPEG frames as cameras send them, whole and damaged. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include "server/compose/convert.h"
#include "tests/support/test_main.h"
#include "tests/unit/compose/reference.h"
#include "tests/unit/compose/stage.h"

#define WIDTH 101
#define HEIGHT 75
#define HUFFMAN_TABLE 0xc4
#define START_OF_SCAN 0xda

enum flavour {
	JPEG_420,
	JPEG_422,
	JPEG_444,
	JPEG_GREY,
	JPEG_RESTARTS,
	JPEG_PROGRESSIVE,
	N_FLAVOURS
};

static struct stage stage;
static struct converter *converter;
static uint8_t frame[1 << 16];
static size_t frame_size;
static bool is_grey;

/* Red, green or blue. */
static double slope(double x, double y, int channel)
{
	return is_grey || channel == 0 ? 20 + 2 * x : channel == 1 ? 30 + 2 * y : 220 - x - y;
}

static void set_flavour(j_compress_ptr jpeg, enum flavour flavour)
{
	jpeg_set_defaults(jpeg);
	jpeg_set_quality(jpeg, 98, TRUE);
	jpeg->comp_info[0].h_samp_factor = flavour == JPEG_444 ? 1 : 2;
	jpeg->comp_info[0].v_samp_factor = flavour == JPEG_420 ? 2 : 1;
	jpeg->restart_interval = flavour == JPEG_RESTARTS ? 3 : 0;
	is_grey = flavour == JPEG_GREY;
	if (is_grey)
		jpeg_set_colorspace(jpeg, JCS_GRAYSCALE);
	if (flavour == JPEG_PROGRESSIVE)
		jpeg_simple_progression(jpeg);
}

static void encode(enum flavour flavour)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	uint8_t row[3 * WIDTH], *rows = row, *bytes = frame;
	unsigned long size = sizeof(frame);

	jpeg_create_compress(&jpeg);
	jpeg_mem_dest(&jpeg, &bytes, &size);
	jpeg.image_width = WIDTH;
	jpeg.image_height = HEIGHT;
	jpeg.input_components = 3;
	jpeg.in_color_space = JCS_RGB;
	set_flavour(&jpeg, flavour);
	jpeg_start_compress(&jpeg, TRUE);
	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++)
			for (int i = 0; i < 3; i++)
				row[3 * x + i] = (uint8_t)slope(x, y, i);
		jpeg_write_scanlines(&jpeg, &rows, 1);
	}
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	frame_size = size;
}

static size_t segment_size(size_t at)
{
	return 2 + (frame[at + 2] << 8 | frame[at + 3]);
}

/* The first segment with @marker, or else the scan's. */
static size_t find_segment(uint8_t marker)
{
	size_t at = 2;

	while (frame[at + 1] != marker && frame[at + 1] != START_OF_SCAN)
		at += segment_size(at);
	return at;
}

static void remove_bytes(size_t at, size_t count)
{
	frame_size -= count;
	memmove(frame + at, frame + at + count, frame_size - at);
}

static void remove_huffman_tables(void)
{
	size_t at;

	while (frame[(at = find_segment(HUFFMAN_TABLE)) + 1] == HUFFMAN_TABLE)
		remove_bytes(at, segment_size(at));
}

static int decode_as(struct rect size, struct rect crop, int32_t width, int32_t height)
{
	struct convert_source source = { .image = { FORMAT_MJPEG, size.width, size.height },
					 .compressed_size = frame_size,
					 .crop = crop };

	stage_finish(&stage);
	source.image.planes[0] =
		memcpy(guarded_bytes(&stage.memory, frame_size), frame, frame_size);
	stage.target = guarded_image(&stage.memory, FORMAT_XRGB8888, width, height);
	return convert(converter, &source, &stage.target);
}

static const struct rect whole = { 0, 0, WIDTH, HEIGHT };

static int decode(void)
{
	return decode_as(whole, whole, WIDTH, HEIGHT);
}

static void expect_picture(struct rect crop, int32_t width, int32_t height)
{
	ck_assert_int_eq(decode_as(whole, crop, width, height), 0);
	for (int32_t i = 0; i < width * height * 3; i++) {
		int32_t x = i / 3 % width, y = i / 3 / width;
		int got = (int)(reference_read(&stage.target, x, y) >> (16 - i % 3 * 8) & 0xff);
		double wanted = slope(crop.x + (x + 0.5) * crop.width / width - 0.5,
				      crop.y + (y + 0.5) * crop.height / height - 0.5, i % 3);

		if (got < wanted - 6 || got > wanted + 6)
			ck_abort_msg("%d at %d,%d of %dx%d, not %.0f", got, x, y, width, height,
				     wanted);
	}
}

START_TEST(every_flavour_decodes_cropped_and_scaled)
{
	encode(_i);
	expect_picture(whole, WIDTH, HEIGHT);
	expect_picture(whole, 150, 90);
	expect_picture((struct rect){ 13, 7, 51, 33 }, 51, 33);
	expect_picture((struct rect){ 13, 7, 51, 33 }, 24, 15);
}
END_TEST

START_TEST(a_crop_stays_in_place_when_decoded_small)
{
	encode(JPEG_444);
	expect_picture((struct rect){ 7, 7, 81, 57 }, 20, 13);
	expect_picture((struct rect){ 7, 7, 81, 57 }, 10, 7);
}
END_TEST

START_TEST(huffman_tables_may_be_missing)
{
	size_t with_tables;

	encode(JPEG_422);
	with_tables = frame_size;
	remove_huffman_tables();
	ck_assert_uint_lt(frame_size, with_tables - 400);
	expect_picture(whole, WIDTH, HEIGHT);
}
END_TEST

START_TEST(padding_and_a_missing_end_marker_are_harmless)
{
	encode(JPEG_422);
	memset(frame + frame_size, 0, 500);
	frame_size += 500;
	expect_picture(whole, WIDTH, HEIGHT);
	frame_size -= 502;
	expect_picture(whole, WIDTH, HEIGHT);
	memset(frame + frame_size, 0, 300);
	frame_size += 300;
	expect_picture(whole, WIDTH, HEIGHT);
	frame[frame_size++] = 0xff;
	frame[frame_size++] = JPEG_EOI;
	expect_picture(whole, WIDTH, HEIGHT);
}
END_TEST

/* Data is left over when damage has made the picture end early. */
START_TEST(much_that_is_left_over_is_no_padding)
{
	encode(JPEG_422);
	memset(frame + frame_size - 2, 0x55, 300);
	frame_size += 298;
	ck_assert_int_eq(decode(), -EBADMSG);
}
END_TEST

START_TEST(a_frame_cut_short_is_refused)
{
	encode(_i);
	for (frame_size -= 8; frame_size > 37; frame_size -= 37)
		ck_assert_msg(decode() == -EBADMSG, "%zu bytes", frame_size);
	frame_size = 0;
	ck_assert_int_eq(decode(), -EBADMSG);
}
END_TEST

START_TEST(a_frame_that_lost_a_packet_is_refused)
{
	encode(JPEG_422);
	remove_bytes(find_segment(START_OF_SCAN) + 200, 512);
	ck_assert_int_eq(decode(), -EBADMSG);
}
END_TEST

START_TEST(a_frame_of_another_size_is_refused)
{
	struct rect smaller = { 0, 0, WIDTH - 1, HEIGHT };

	encode(JPEG_420);
	ck_assert_int_eq(decode_as(smaller, smaller, 10, 10), -EBADMSG);
}
END_TEST

START_TEST(damage_never_outlasts_its_frame)
{
	for (int i = 0; i < 100; i++) {
		int result;

		encode(i % N_FLAVOURS);
		for (int n = 0; n < 3; n++) {
			int32_t at = stage_between(&stage, 0, 700);

			frame[at] = stage_between(&stage, 0, 255);
		}
		result = decode();
		ck_assert(result == 0 || result == -EBADMSG);
		encode(JPEG_422);
		remove_huffman_tables();
		expect_picture(whole, WIDTH, HEIGHT);
	}
}
END_TEST

static void set_up(void)
{
	converter = converter_create();
}

static void tear_down(void)
{
	converter_destroy(converter);
	stage_finish(&stage);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, every_flavour_decodes_cropped_and_scaled, 0, N_FLAVOURS);
	tcase_add_test(tests, a_crop_stays_in_place_when_decoded_small);
	tcase_add_test(tests, huffman_tables_may_be_missing);
	tcase_add_test(tests, padding_and_a_missing_end_marker_are_harmless);
	tcase_add_test(tests, much_that_is_left_over_is_no_padding);
	tcase_add_loop_test(tests, a_frame_cut_short_is_refused, 0, N_FLAVOURS);
	tcase_add_test(tests, a_frame_that_lost_a_packet_is_refused);
	tcase_add_test(tests, a_frame_of_another_size_is_refused);
	tcase_add_test(tests, damage_never_outlasts_its_frame);
}
