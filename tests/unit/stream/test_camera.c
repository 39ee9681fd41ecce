/* What the VM's vivid camera cannot show. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <jpeglib.h>

#include "common/clock.h"
#include "server/stream/camera_format.h"
#include "tests/support/virtual_runtime.h"
#include "tests/unit/stream/bench.h"
#include "tests/unit/stream/fake_camera.h"

static void set_up(void)
{
	bench_init();
	fake_camera_init();
}

static void tear_down(void)
{
	bench_finish();
	close(fake.fd);
}

static void couple(void)
{
	ck_assert_int_eq(stream_create_camera(&bench.setup, fake.fd, &bench.stream, NULL), 0);
	settle();
	ck_assert_int_eq(bench.n_opened, 1);
	if (bench.open_result == 0)
		aim(SIDE, true);
	settle();
}

static int next_blue(void)
{
	virtual_run_for(100 * NS_PER_MS);
	return take_blue();
}

START_TEST(padded_frames_are_converted_when_the_driver_exports_nothing)
{
	const struct stream_frame *frame;

	fake.max_buffers = 2;
	couple();
	for (int grey = 1; grey < 20; grey++) {
		ck_assert(fake_camera_shoot(grey, FAKE_SIZE, 0));
		virtual_run_for(100 * NS_PER_MS);
		frame = stream_latch(bench.stream);
		ck_assert_int_eq(*image_pixel(&frame->image, 0, 0), grey);
		ck_assert_int_eq(*image_pixel(&frame->image, SIDE - 1, SIDE - 1), grey);
		stream_release(bench.stream, frame);
	}
}
END_TEST

START_TEST(a_driver_gets_all_the_buffers_that_it_insists_on)
{
	fake.min_buffers = _i ? VIDEO_MAX_FRAME : 9;
	couple();
	ck_assert_uint_eq(stream_info(bench.stream)->mapped_bytes,
			  (size_t)fake.min_buffers * FAKE_SIZE);
	for (int grey = 1; grey < 40; grey++) {
		ck_assert(fake_camera_shoot(grey, FAKE_SIZE, 0));
		ck_assert_int_eq(next_blue(), grey);
	}
}
END_TEST

/* As a USB camera sends it: 4:2:2, with no JFIF header and no Huffman tables. Zeros follow. */
static uint32_t encode(uint8_t frame[1024], uint8_t blue)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	uint8_t row[3 * SIDE] = { 0 }, *rows = row;
	unsigned long size = 1024;

	memset(frame, 0, size);
	jpeg_create_compress(&jpeg);
	jpeg_mem_dest(&jpeg, &frame, &size);
	jpeg.image_width = jpeg.image_height = SIDE;
	jpeg.input_components = 3;
	jpeg.in_color_space = JCS_RGB;
	jpeg_set_defaults(&jpeg);
	jpeg.comp_info[0].v_samp_factor = 1;
	jpeg.write_JFIF_header = FALSE;
	for (int i = 0; i < 2; i++)
		jpeg.dc_huff_tbl_ptrs[i]->sent_table = jpeg.ac_huff_tbl_ptrs[i]->sent_table = TRUE;
	for (int x = 0; x < SIDE; x++)
		row[3 * x + 2] = blue;
	jpeg_start_compress(&jpeg, FALSE);
	for (int y = 0; y < SIDE; y++)
		jpeg_write_scanlines(&jpeg, &rows, 1);
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	return (uint32_t)size;
}

START_TEST(mjpeg_ends_where_the_driver_says)
{
	uint8_t frame[1024];
	uint32_t size = encode(frame, 200);

	fake.is_mjpeg = true;
	fake.max_buffers = 2;
	couple();
	ck_assert(!memmem(frame, size, "\xff\xc4", 2));
	ck_assert(fake_camera_send(frame, size));
	ck_assert_int_le(abs(next_blue() - 200), 3);
	ck_assert(fake_camera_send(frame, sizeof(frame)));
	ck_assert_int_le(abs(next_blue() - 200), 3);
	/* The rest of the first frame is still in that buffer. */
	ck_assert(fake_camera_send(frame, size - 8));
	ck_assert(fake_camera_send(frame, 0));
	ck_assert_int_eq(next_blue(), -1);
	ck_assert(fake_camera_send(frame, encode(frame, 100)));
	ck_assert_int_le(abs(next_blue() - 100), 3);
	assert_stats(3, 0, 2);
}
END_TEST

START_TEST(a_refusal_to_start_names_its_cure)
{
	fake.start_result = _i ? -ENOSPC : -EPIPE;
	couple();
	ck_assert_int_eq(bench.n_ended, 1);
	assert_says(bench.reason, _i ? "bandwidth" : "media-ctl");
}
END_TEST

START_TEST(stale_spoilt_and_short_frames_are_counted)
{
	couple();
	fake_camera_shoot(10, FAKE_SIZE, 0);
	fake_camera_shoot(20, FAKE_SIZE, 0);
	fake_camera_shoot(30, FAKE_SIZE, V4L2_BUF_FLAG_ERROR);
	fake_camera_shoot(40, FAKE_SIZE - FAKE_STRIDE, 0);
	ck_assert_int_eq(next_blue(), 20);
	fake_camera_shoot(50, UINT32_MAX, 0);
	ck_assert_int_eq(next_blue(), 50);
	assert_stats(2, 1, 2);
}
END_TEST

START_TEST(a_descriptor_that_is_ready_for_nothing_causes_no_spinning)
{
	couple();
	fake.failure = _i ? -EINTR : -EAGAIN;
	fake.n_calls = 0;
	virtual_run_for(NS_PER_S);
	ck_assert_int_le(fake.n_calls, 50);
	fake.failure = 0;
	fake_camera_shoot(10, FAKE_SIZE, 0);
	ck_assert_int_eq(next_blue(), 10);
}
END_TEST

static const struct {
	int failure;
	const char *words;
} endings[] = { { -ENODEV, "unplugged" }, { -EINVAL, "stopped" }, { -EIO, "Input/output" } };

START_TEST(a_failure_ends_the_stream_even_off_a_layer)
{
	couple();
	stream_set_target(bench.stream, NULL);
	fake.failure = endings[_i].failure;
	virtual_run_for(NS_PER_S);
	ck_assert_int_eq(bench.n_ended, 1);
	assert_says(bench.reason, endings[_i].words);
}
END_TEST

static void note_done(void *data)
{
	*(bool *)data = true;
}

START_TEST(the_loop_neither_starts_nor_stops_the_camera)
{
	bool is_done = false;

	ck_assert_int_eq(stream_create_camera(&bench.setup, fake.fd, &bench.stream, NULL), 0);
	ck_assert_int_eq(fake.n_calls, 0);
	settle();
	ck_assert(stream_destroy_then(bench.stream, note_done, &is_done));
	bench.stream = NULL;
	ck_assert(fake.is_streaming && !is_done);
	settle();
	ck_assert(is_done && !fake.is_streaming && fake.n_buffers == 0);
}
END_TEST

START_TEST(buffers_beyond_the_limit_are_refused)
{
	bench.setup.max_mapped_bytes = FAKE_SIZE;
	couple();
	ck_assert_int_eq(bench.open_result, -EDQUOT);
	ck_assert(!fake.is_streaming);
}
END_TEST

/* Offsets and defaults as the kernel's manual gives them, for 6x4 pixels. */
static const struct layout_case {
	struct v4l2_pix_format pix;
	uint32_t offsets[3], chroma_stride;
	struct color_space color_space;
} layout_cases[] = {
	{ { 6, 4, V4L2_PIX_FMT_YUV420, 0, 8, 48, V4L2_COLORSPACE_SRGB }, { 0, 32, 40 }, 4 },
	{ { 6, 4, V4L2_PIX_FMT_YVU420, 0, 8, 48, V4L2_COLORSPACE_REC709 },
	  { 0, 40, 32 },
	  4,
	  { true } },
	{ { 6, 4, V4L2_PIX_FMT_NV12, 0, 8, 48, V4L2_COLORSPACE_JPEG },
	  { 0, 32 },
	  8,
	  { false, true } },
	{ { 6, 4, V4L2_PIX_FMT_NV12, 0, 0, 36, V4L2_COLORSPACE_SRGB, V4L2_PIX_FMT_PRIV_MAGIC,
	    .ycbcr_enc = V4L2_YCBCR_ENC_709, .quantization = V4L2_QUANTIZATION_FULL_RANGE },
	  { 0, 24 },
	  6,
	  { true, true } },
	{ { 6, 4, V4L2_PIX_FMT_GREY, 0, 6, 24, V4L2_COLORSPACE_RAW }, { 0 }, 0, { false, true } },
};

START_TEST(layouts_and_colour_spaces_follow_the_format)
{
	const struct layout_case *expected = &layout_cases[_i];
	struct v4l2_format given = { V4L2_BUF_TYPE_VIDEO_CAPTURE, .fmt.pix = expected->pix };
	struct camera_format format;

	ck_assert_int_eq(camera_format_read(&format, &given, NULL), 0);
	for (int i = 0; i < IMAGE_MAX_PLANES; i++)
		ck_assert_uint_eq(format.planes[i].offset, expected->offsets[i]);
	ck_assert_uint_eq(format.planes[1].stride, expected->chroma_stride);
	ck_assert_int_eq(format.color_space.bt709, expected->color_space.bt709);
	ck_assert_int_eq(format.color_space.full_range, expected->color_space.full_range);
}
END_TEST

static const struct {
	struct v4l2_pix_format pix;
	const char *words;
} refusals[] = {
	{ { 6, 4, V4L2_PIX_FMT_H264, 0, 0, 48 }, "'H264'" },
	{ { 9000, 4, V4L2_PIX_FMT_GREY, 0, 9000, 36000 }, "9000x4" },
	{ { 6, 4, V4L2_PIX_FMT_YUYV, V4L2_FIELD_SEQ_TB, 12, 48 }, "fields" },
	{ { 6, 4, V4L2_PIX_FMT_YUYV, 0, 11, 48 }, "cannot hold" },
	{ { 6, 4, V4L2_PIX_FMT_YUYV, 0, 12, 47 }, "cannot hold" },
	{ { 6, 5, V4L2_PIX_FMT_YUYV, 0, 1u << 30, 48 }, "cannot hold" },
	{ { 6, 4, V4L2_PIX_FMT_NV12M, 0, 6, 48 }, "cannot hold" },
	{ { 6, 4, V4L2_PIX_FMT_MJPEG, 0, 0, 0 }, "cannot hold" },
};

START_TEST(impossible_formats_are_refused_by_name)
{
	struct v4l2_format given = { V4L2_BUF_TYPE_VIDEO_CAPTURE, .fmt.pix = refusals[_i].pix };
	struct camera_format format;
	struct error error;

	ck_assert_int_lt(camera_format_read(&format, &given, &error), 0);
	assert_says(error, refusals[_i].words);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, padded_frames_are_converted_when_the_driver_exports_nothing);
	tcase_add_loop_test(tests, a_driver_gets_all_the_buffers_that_it_insists_on, 0, 2);
	tcase_add_test(tests, mjpeg_ends_where_the_driver_says);
	tcase_add_loop_test(tests, a_refusal_to_start_names_its_cure, 0, 2);
	tcase_add_test(tests, stale_spoilt_and_short_frames_are_counted);
	tcase_add_loop_test(tests, a_descriptor_that_is_ready_for_nothing_causes_no_spinning, 0, 2);
	tcase_add_loop_test(tests, a_failure_ends_the_stream_even_off_a_layer, 0,
			    ARRAY_SIZE(endings));
	tcase_add_test(tests, the_loop_neither_starts_nor_stops_the_camera);
	tcase_add_test(tests, buffers_beyond_the_limit_are_refused);
	tcase_add_loop_test(tests, layouts_and_colour_spaces_follow_the_format, 0,
			    ARRAY_SIZE(layout_cases));
	tcase_add_loop_test(tests, impossible_formats_are_refused_by_name, 0, ARRAY_SIZE(refusals));
}
