/* The fbdev backend, on a model of a vendor's driver. */
#include <string.h>
#include <unistd.h>

#include "backends/fbdev/layout.h"
#include "tests/unit/drm/fake_fb.h"

#define DEVICE "device=@/fb;backlight=none"

extern const struct backend_type fbdev_backend;

static void paint_and_check(struct rect rect, uint32_t word)
{
	host_paint(rect, word);
	virtual_run_for(3 * FAKE_PERIOD);
	ck_assert_mem_eq(fb.glass, host.picture, sizeof(fb.glass));
}

static struct backend_stats stats(void)
{
	struct backend_stats found;

	host.backend->ops->get_stats(host.backend, &found);
	return found;
}

START_TEST(pans_between_pages_on_the_drivers_step)
{
	host_start(&fbdev_backend, DEVICE);
	ck_assert_uint_eq(fb.var.yoffset, 24);
	paint_and_check((struct rect){ 3, 4, 5, 6 }, 0xf800);
	ck_assert_uint_eq(fb.var.yoffset, 0);
	paint_and_check((struct rect){ 20, 10, 11, 10 }, 0x07e0);
	ck_assert_uint_eq(fb.var.yoffset, 24);
	ck_assert_uint_eq(fb.var.reserved[0], 0);
}
END_TEST

START_TEST(makes_do_with_one_page)
{
	if (_i)
		fb.fix.ypanstep = 0;
	else
		fb.fix.smem_len = HEIGHT * fb.fix.line_length;
	fb.vsync = VSYNC_IOCTL;
	host_start(&fbdev_backend, DEVICE);
	paint_and_check((struct rect){ 3, 4, 5, 6 }, 0xf800);
	paint_and_check((struct rect){ 20, 10, 11, 10 }, 0x07e0);
	ck_assert_uint_eq(fb.var.yres_virtual, HEIGHT);
}
END_TEST

START_TEST(spreadtrum_is_told_the_window)
{
	fb.fix.reserved[0] = 0x6f76;
	fb.fix.reserved[1] = 0x6572;
	host_start(&fbdev_backend, DEVICE);
	paint_and_check((struct rect){ 4, 3, 10, 5 }, 0x1234);
	ck_assert_uint_eq(fb.var.reserved[1], 0x00030004);
	ck_assert_uint_eq(fb.var.reserved[2], 0x0005000a);
	paint_and_check((struct rect){ 27, 19, 4, 1 }, 0x4321);
	ck_assert(rect_equal(fb.sent, (struct rect){ 26, 19, 5, 1 }));
	host.backend->ops->destroy(host.backend);
	host.backend = NULL;
	ck_assert(rect_equal(fb.sent, (struct rect){ 0, 0, WIDTH, HEIGHT }));
}
END_TEST

/* With one page, nothing in the settings changes from frame to frame. */
START_TEST(spreadtrum_sends_the_same_window_again)
{
	fb.fix.reserved[0] = 0x6f76;
	fb.fix.reserved[1] = 0x6572;
	host_start(&fbdev_backend, DEVICE ";double-buffer=no");
	paint_and_check((struct rect){ 4, 3, 10, 5 }, 0x1234);
	paint_and_check((struct rect){ 4, 3, 10, 5 }, 0x5678);
}
END_TEST

START_TEST(waits_for_one_vsync_a_frame_or_paces_itself)
{
	bool has_vsync = _i >= VSYNC_IOCTL;
	int before;

	fb.vsync = _i;
	host.animates = true;
	host_start(&fbdev_backend, DEVICE);
	ck_assert_double_eq_tol(host.backend->info.refresh_hz, has_vsync ? 40 : 60, 0.01);
	ck_assert_str_eq(stats().sync, has_vsync ? "vblank" : "none");
	before = host.n_shown;
	virtual_run_for(NS_PER_S);
	ck_assert_double_eq_tol(host.n_shown - before, has_vsync ? 40 : 60, 1.5);
	ck_assert(!has_vsync || host.shown_at % FAKE_PERIOD == 0);
}
END_TEST

START_TEST(blanks_as_deeply_as_asked)
{
	static const int levels[] = { FB_BLANK_UNBLANK, FB_BLANK_NORMAL, FB_BLANK_POWERDOWN,
				      FB_BLANK_POWERDOWN };

	host_start(&fbdev_backend, DEVICE);
	for (int mode = POWER_SCREEN_OFF; mode <= POWER_OFF + 1; mode++) {
		host.backend->ops->set_power(host.backend, mode % 4);
		virtual_run_for(NS_PER_S);
		ck_assert_int_eq(fb.blank, levels[mode % 4]);
		ck_assert_int_eq(host.backend->status.power, mode % 4);
	}
}
END_TEST

static const struct depth {
	uint32_t bits;
	struct fb_bitfield red, green, blue, alpha;
	enum pixel_format composed_as;
	/* What 0xf08421 becomes, where it has to be packed. */
	uint32_t packed;
} depths[] = {
	{ 16, { 0, 5 }, { 5, 6 }, { 11, 5 }, { 0 }, FORMAT_BGR565 },
	{ 16, { 10, 5 }, { 5, 5 }, { 0, 5 }, { 15, 0 }, FORMAT_XRGB1555 },
	{ 24, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 0 }, FORMAT_RGB888 },
	{ 32, { 0, 8 }, { 8, 8 }, { 16, 8 }, { 24, 8 }, FORMAT_ABGR8888 },
	{ 32, { 24, 8 }, { 16, 8 }, { 8, 8 }, { 0, 8 }, FORMAT_XRGB8888, 0xf08421ff },
	{ 32, { 12, 6 }, { 6, 6 }, { 0, 6 }, { 0 }, FORMAT_XRGB8888, 0x3c848 },
	{ 24, { 12, 6 }, { 6, 6 }, { 0, 6 }, { 0 }, FORMAT_XRGB8888, 0x3c848 },
	{ 32, { 20, 10 }, { 10, 10 }, { 0, 10 }, { 0 }, FORMAT_XRGB8888, 0x3c384884 },
	{ 16, { 10, 5 }, { 5, 5 }, { 0, 5 }, { 15, 1 }, FORMAT_XRGB8888, 0xfa04 },
	{ 16, { 11, 5, 1 }, { 5, 6, 1 }, { 0, 5, 1 }, { 0 }, FORMAT_XRGB8888, 0x7c24 },
};

START_TEST(honours_bit_fields)
{
	const struct depth *depth = &depths[_i];

	fb.var.bits_per_pixel = depth->bits;
	fb.var.red = depth->red;
	fb.var.green = depth->green;
	fb.var.blue = depth->blue;
	fb.var.transp = depth->alpha;
	host_start(&fbdev_backend, DEVICE);
	ck_assert_int_eq(host.backend->info.format, depth->composed_as);
	for (int x = 7; x < 10 && depth->packed; x++) {
		host_paint((struct rect){ x, 2, 1, 1 }, 0xf08421);
		virtual_run_for(NS_PER_S);
		for (int earlier = 7; earlier <= x; earlier++)
			ck_assert_uint_eq(fb.glass[2][earlier], depth->packed);
	}
}
END_TEST

START_TEST(loads_a_palette)
{
	fb.fix.visual = _i ? FB_VISUAL_DIRECTCOLOR : FB_VISUAL_PSEUDOCOLOR;
	fb.var.bits_per_pixel = _i ? 16 : 8;
	host_start(&fbdev_backend, DEVICE);
	ck_assert_int_eq(host.backend->info.format, _i ? FORMAT_RGB565 : FORMAT_RGB332);
	ck_assert_uint_eq(fb.palette[0][_i ? 31 : 0xe0], 0xffff);
	ck_assert_uint_eq(fb.palette[1][_i ? 21 : 0xe3], _i ? 0x5555 : 0);
	ck_assert_uint_eq(fb.palette[2][_i ? 0 : 0xfd], _i ? 0 : 0x5555);
}
END_TEST

START_TEST(says_what_it_cannot_use)
{
	static const char *const phrases[] = { "1-bit pixels", "cannot draw", "rows of 40 bytes",
					       "refuses 32 bits", "does not exist" };

	if (_i == 0)
		fb.var.bits_per_pixel = 1;
	else if (_i == 1)
		fb.var.red.offset = UINT32_MAX;
	else if (_i == 2)
		fb.fix.line_length = 40;
	host_start(&fbdev_backend, _i == 3   ? DEVICE ";format=xrgb8888"
				   : _i == 4 ? "device=@/none"
					     : DEVICE);
	ck_assert_int_eq(host.backend->status.phase, PHASE_ABSENT);
	ck_assert_msg(strstr(host.backend->status.problem.text, phrases[_i]), "%s",
		      host.backend->status.problem.text);
}
END_TEST

START_TEST(survives_memory_that_vanishes)
{
	host_start(&fbdev_backend, DEVICE);
	ck_assert_int_eq(ftruncate(fb.fd, 0), 0);
	host_paint((struct rect){ 1, 1, 9, 9 }, 0xabcd);
	virtual_run_for(FAKE_PERIOD);
	ck_assert_int_eq(host.backend->status.phase, PHASE_ABSENT);
	ck_assert_int_eq(ftruncate(fb.fd, 16384), 0);
	virtual_run_for(NS_PER_S);
	ck_assert_mem_eq(fb.glass, host.picture, sizeof(fb.glass));
	ck_assert_uint_eq(stats().recoveries, 1);
}
END_TEST

START_TEST(fbtft_gets_only_the_rows_that_changed)
{
	uint16_t word = 0x5555;
	off_t first_row = fb.fix.smem_start % 4096;

	strcpy(fb.fix.id, "fb_st7789v");
	host_start(&fbdev_backend, DEVICE);
	ck_assert_uint_eq(fb.var.yres_virtual, HEIGHT);
	ck_assert_int_eq(pwrite(fb.fd, &word, 2, first_row), 2);
	fb.sent = (struct rect){ 0 };
	host_paint((struct rect){ 0, 0, WIDTH, HEIGHT }, 0);
	virtual_run_for(NS_PER_S);
	ck_assert_uint_eq(stats().frames, 1);
	host_paint((struct rect){ 0, 0, WIDTH, HEIGHT }, 0);
	host_paint((struct rect){ 0, 9, 1, 1 }, 0xf800);
	virtual_run_for(NS_PER_S);
	ck_assert_uint_eq(stats().frames, 2);
	ck_assert_int_eq(pread(fb.fd, &word, 2, first_row), 2);
	ck_assert_msg(word == 0x5555, "an unchanged row was written");
	ck_assert_int_eq(pread(fb.fd, &word, 2, first_row + 9 * (off_t)fb.fix.line_length), 2);
	ck_assert_uint_eq(word, 0xf800);
	ck_assert_msg(rect_is_empty(fb.sent), "it panned");
}
END_TEST

START_TEST(reports_the_size_of_the_glass_if_the_driver_knows_it)
{
	fb.var.width = _i ? UINT32_MAX : 43;
	fb.var.height = _i ? UINT32_MAX : 57;
	host_start(&fbdev_backend, DEVICE);
	ck_assert_int_eq(host.backend->info.width_mm, _i ? 0 : 43);
	ck_assert_int_eq(host.backend->info.height_mm, _i ? 0 : 57);
}
END_TEST

START_TEST(reads_the_refresh_rate_from_timings)
{
	struct fb_var_screeninfo vga = { 640, 480, .pixclock = 39722, 48, 16, 33, 10, 96, 2 };

	ck_assert_double_eq_tol(layout_refresh_hz(&vga), 59.94, 0.01);
	vga.pixclock = 1;
	ck_assert_double_eq(layout_refresh_hz(&vga), 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, fake_fb_set_up, fake_fb_tear_down);
	tcase_add_test(tests, pans_between_pages_on_the_drivers_step);
	tcase_add_loop_test(tests, makes_do_with_one_page, 0, 2);
	tcase_add_test(tests, spreadtrum_is_told_the_window);
	tcase_add_test(tests, spreadtrum_sends_the_same_window_again);
	tcase_add_loop_test(tests, waits_for_one_vsync_a_frame_or_paces_itself, 0, PAN_WAITS + 1);
	tcase_add_test(tests, blanks_as_deeply_as_asked);
	tcase_add_loop_test(tests, honours_bit_fields, 0, ARRAY_SIZE(depths));
	tcase_add_loop_test(tests, loads_a_palette, 0, 2);
	tcase_add_loop_test(tests, says_what_it_cannot_use, 0, 5);
	tcase_add_test(tests, survives_memory_that_vanishes);
	tcase_add_test(tests, fbtft_gets_only_the_rows_that_changed);
	tcase_add_loop_test(tests, reports_the_size_of_the_glass_if_the_driver_knows_it, 0, 2);
	tcase_add_test(tests, reads_the_refresh_rate_from_timings);
}
