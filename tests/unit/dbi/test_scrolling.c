/* Scrolling in the controller, judged by the simulated panel on the virtual clock. */
#include <string.h>

#include "backends/sim/sim_bus.h"
#include "tests/unit/dbi/fixture.h"
#include "tests/unit/dbi/scenes.h"

static struct page page;

static void show(void)
{
	scene_show_page(&rig, &page);
	settle(&rig);
}

/* Returns the bytes on the bus, as a share of whole frames. */
static double scroll(int32_t rows, int n_frames)
{
	uint64_t before = rig_stats(&rig).bus_bytes;

	for (int i = 0; i < n_frames; i++) {
		page.position += rows;
		show();
		expect_picture(&rig);
	}
	return (double)(rig_stats(&rig).bus_bytes - before) / n_frames /
	       (2.0 * rig.picture.width * rig.picture.height);
}

static void open_page(struct page first)
{
	page = first;
	page.position = 16000;
	show();
	forget_bus();
}

START_TEST(the_commands_are_those_of_the_datasheet)
{
	start("panel=st7789-135x240");
	open_page((struct page){ .header = 20, .footer = 30 });
	scroll(6, 1);
	/* The glass begins at row 40 of 320: 60 fixed rows, 190 that scroll, and 70 fixed ones. */
	expect_on_bus("13|", "33 00 3C 00 BE 00 46|", "37 00 42|", NULL);
	forget_bus();
	scroll(-10, 1);
	expect_on_bus("37 00 F6|", NULL);
	ck_assert_ptr_null(strstr(watch.bus, "|33 "));
}
END_TEST

START_TEST(a_list_scrolls_cheaply_and_without_a_tear)
{
	static const char *const panels[] = { "st7789", "st7789-240x240", "st7789-135x240",
					      "st7789-240x280" };
	static const struct page pages[] = {
		{ 0 },
		{ .header = 24, .has_scroll_bar = true },
		{ .header = 32, .footer = 20, .overlay = { 30, 90, 40, 24 } },
	};
	static const int32_t steps[] = { 4, 1, 9, -4, -2, 16, -3 };

	rig.transform = _i % N_TRANSFORMS;
	start("panel=%s sync=%s", panels[_i % 4], _i % 5 ? "te" : "scanline");
	open_page(pages[_i % 3]);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		ck_assert_double_lt(scroll(steps[i], 3), 0.2);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(a_step_that_would_tear_is_sent_whole)
{
	start("panel=ili9341 spi-hz=62500000");
	open_page((struct page){ 0 });
	ck_assert_double_lt(scroll(8, 2), 0.1);
	/* With four blank lines, no row can be rewritten between the last line and the first. */
	ck_assert_double_gt(scroll(-2, 2), 0.4);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(scrolling_needs_the_panel_file_and_the_config)
{
	static const struct {
		const char *in_file, *in_config;
		bool scrolls;
	} cases[] = {
		{ "", "scroll=no", false },
		{ "scroll = no", "", false },
		{ "mirror-y = yes", "", false },
		{ "mirror-y = yes\nscroll-mirrored = yes", "", true },
		{ "", "sync=none", true },
		{ "", "sim-te=no sim-miso=no", true },
		{ "formats = rgb444", "", true },
	};
	const char *path = panel_like("st7789-240x240", cases[_i].in_file);

	start("panel=%s sim-module=%s %s", path, path, cases[_i].in_config);
	open_page((struct page){ .header = 16 });
	ck_assert_int_eq(scroll(8, 3) < 0.1, cases[_i].scrolls);
	ck_assert_int_eq(strstr(watch.bus, "37 00") != NULL, cases[_i].scrolls);
}
END_TEST

START_TEST(another_layout_gets_its_own_area)
{
	static const int speeds[] = { 32000, 40000, 62500 };

	start("panel=%s spi-hz=%d000", _i % 2 ? "st7789" : "ili9341", speeds[_i % 3]);
	open_page((struct page){ .header = _i < 6 ? 200 : 20, .footer = _i < 6 ? 0 : 10 });
	scroll(7 + 5 * _i, 3);
	page.header = _i < 6 ? 0 : 120;
	page.footer = _i < 6 ? 150 : 100;
	scroll(7, 30);
	ck_assert_double_lt(scroll(7, 3), 0.07);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(video_after_scrolling_does_not_tear)
{
	start("panel=st7789 spi-hz=%d", _i ? 40000000 : 32000000);
	open_page((struct page){ .header = 24, .footer = 24 });
	scroll(50, 3);
	for (int i = 0; i < 30; i++) {
		scene_show_noise(&rig);
		settle(&rig);
	}
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	expect_picture(&rig);
}
END_TEST

static void set_partial(struct rect rows)
{
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_PARTIAL, rows }), 0);
}

static void interrupt(int how)
{
	if (how < 3) {
		set_power(&rig, (enum power_mode)(POWER_SCREEN_OFF + how));
		set_power(&rig, POWER_ON);
	} else if (how == 3 && !rig_stats(&rig).is_paced) {
		/* With neither TE nor MISO, a reset would go unnoticed. */
		inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
		rig_run_for(&rig, 3 * SECOND);
	} else if (how <= 4) {
		ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	} else if (how == 5) {
		set_partial((struct rect){ 0, 0, 1, rig.backend->info.height });
		scroll(5, 1);
		set_partial((struct rect){ 0 });
	} else if (how == 6) {
		inject(&rig, SIM_FAULT_BUS_ERROR, 12 * MS);
		page.position += 5;
		show();
	} else {
		ck_assert_int_eq(
			ask(&(struct backend_request){ REQUEST_WRITE_REGISTER, .index = 0x13 }), 0);
	}
	settle(&rig);
	expect_picture(&rig);
}

#define N_INTERRUPTIONS 8

START_TEST(scrolling_goes_on_after_an_interruption)
{
	start("panel=st7789-135x240 sim-supply=yes");
	open_page((struct page){ .header = 16 });
	scroll(11, 3);
	interrupt(_i);
	ck_assert_double_lt(scroll(11, 3), 0.1);
}
END_TEST

START_TEST(scrolling_adds_no_frame_to_a_sleep)
{
	uint64_t bytes[2];

	for (int scrolls = 0; scrolls < 2; scrolls++) {
		stop();
		start("panel=st7789-135x240 scroll=%s", scrolls ? "auto" : "no");
		open_page((struct page){ .header = 120 });
		for (int i = 0; i < 4; i++) {
			scroll(30, 1);
			interrupt(_i);
		}
		bytes[scrolls] = rig_stats(&rig).bus_bytes;
	}
	ck_assert_int_lt(bytes[1], bytes[0]);
}
END_TEST

static void send_command(const uint8_t *bytes, size_t size)
{
	struct sim_spi_transfer transfer = { clock_now(), clock_now(), false, 8, bytes, NULL, 1 };

	sim_panel_spi(rig.sim, &transfer);
	transfer.dc = true;
	transfer.tx = bytes + 1;
	transfer.size = size - 1;
	sim_panel_spi(rig.sim, &transfer);
	sim_panel_deselect(rig.sim);
}

START_TEST(a_panel_that_was_left_scrolled_is_taken_over)
{
	launch("panel=st7789 sim-running=yes scroll=%s", _i ? "no" : "auto");
	send_command((const uint8_t[]){ 0x33, 0, 20, 1, 34, 0, 10 }, 7);
	send_command((const uint8_t[]){ 0x37, 0, 77 }, 3);
	settle(&rig);
	ck_assert_int_eq(rig_report(&rig).resets, 0);
	expect_picture(&rig);
}
END_TEST

static void (*destroy_sim_bus)(struct dbi_bus *bus);
static bool was_inspected;
/* At the exit: the time since the last blanking began, and the verdict on all updates. */
static int64_t time_after_blank;
static uint64_t torn_at_exit;

static void inspect_and_destroy(struct dbi_bus *bus)
{
	uint8_t pointer[2] = { 0xff, 0xff };

	ck_assert_int_eq(sim_panel_get_register(rig.sim, 0x37, pointer, sizeof(pointer)), 2);
	ck_assert_int_eq(pointer[0] | pointer[1], 0);
	if (rig_report(&rig).lit)
		expect_picture(&rig);
	time_after_blank = clock_now() - sim_panel_next_blank(rig.sim, clock_now()) +
			   (int64_t)(SECOND / rig.backend->info.refresh_hz);
	torn_at_exit = rig_report(&rig).torn_updates;
	was_inspected = true;
	destroy_sim_bus(bus);
}

static int create_inspected_bus(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
				struct error *error)
{
	static struct dbi_bus_ops ops;
	int result = sim_bus_create(setup, bus, error);

	ck_assert_int_eq(result, 0);
	ops = *(*bus)->ops;
	destroy_sim_bus = ops.destroy;
	ops.destroy = inspect_and_destroy;
	(*bus)->ops = &ops;
	return result;
}

START_TEST(an_exit_leaves_the_pointer_at_zero_and_the_picture_intact)
{
	rig.create_bus = create_inspected_bus;
	rig_start(&rig, loop,
		  _i == 1 ? "panel=st7789-240x280 sim-te=no sim-miso=no" : "panel=st7789-240x280");
	open_page((struct page){ .header = 16 });
	ck_assert_double_lt(scroll(11, 3), 0.1);
	if (_i >= 2)
		set_power(&rig, _i == 2 ? POWER_SLEEP : POWER_SCREEN_OFF);
	was_inspected = false;
	stop();
	ck_assert(was_inspected);
}
END_TEST

START_TEST(the_end_of_scrolling_does_not_tear)
{
	static const int32_t steps[] = { 1, 4, 12, 16, -4, -12 };

	rig.create_bus = create_inspected_bus;
	rig_start(&rig, loop, _i % 2 ? "panel=st7789" : "panel=st7789 sim-te=no");
	open_page((struct page){ .header = _i % 3 ? 0 : 16 });
	ck_assert_double_lt(scroll(steps[_i / 2 % 6], 10), 0.2);
	rig_run_for(&rig, 5 * SECOND);
	if (_i >= 12) {
		double hz = rig.backend->info.refresh_hz;

		set_partial((struct rect){ 0, 0, 1, rig.backend->info.height });
		rig_run_for(&rig, SECOND);
		ck_assert_double_eq_tol(rig.backend->info.refresh_hz, hz, 1);
	}
	stop();
	ck_assert_uint_eq(torn_at_exit, 0);
}
END_TEST

START_TEST(an_exit_sets_the_pointer_outside_the_blanking)
{
	rig.create_bus = create_inspected_bus;
	rig_start(&rig, loop, "panel=st7789 spi-hz=80000000 refresh=60");
	open_page((struct page){ .header = 16 });
	scroll(4, 3);
	/* The area remains, but the picture need not be sent again. */
	if (_i)
		scroll(-4, 3);
	rig_run_for(&rig, _i * MS);
	stop();
	/* 24 of 344 lines are blank, and the last two commands take less than 0.2 ms. */
	ck_assert_int_gt(time_after_blank, SECOND / 60 * 24 / 344 + MS / 5);
}
END_TEST

static void change_at_random(uint64_t *seed, bool may_interrupt)
{
	int32_t height = rig.backend->info.height;
	int choice = random_between(seed, !may_interrupt, 19);

	if (choice == 0) {
		interrupt(random_between(seed, 0, N_INTERRUPTIONS - 1));
	} else if (choice == 1) {
		scene_show_noise(&rig);
	} else if (choice < 6) {
		rig_update(&rig, rig_random_rect(&rig));
	} else if (choice == 6) {
		page.header = random_between(seed, 0, height / 3);
		page.footer = random_between(seed, 0, height / 3);
		page.has_scroll_bar = random_one_in(seed, 2);
		page.overlay = (struct rect){ 20, random_between(seed, -40, height), 50, 30 };
		scene_show_page(&rig, &page);
	} else {
		page.position += choice == 7 ? random_between(seed, -height, height)
					     : random_between(seed, -12, 20);
		scene_show_page(&rig, &page);
	}
	settle(&rig);
	expect_picture(&rig);
}

START_TEST(any_run_ends_exact_and_costs_no_more_than_not_scrolling)
{
	static const char *const cases[] = {
		"panel=st7789-135x240",
		"panel=st7789-135x240 sim-te=no sim-miso=no",
		"panel=st7789-135x240 spi-hz=8000000",
		"panel=st7789-170x320 sync=none",
		"panel=st7789-170x320 spi-hz=62500000 sim-te=no",
	};
	struct backend_stats stats[2];

	for (int scrolls = 0; scrolls < 2; scrolls++) {
		uint64_t seed = _i;

		stop();
		rig.seed = _i;
		rig.transform = _i % N_TRANSFORMS;
		start("%s scroll=%s", cases[_i % ARRAY_SIZE(cases)], scrolls ? "auto" : "no");
		open_page((struct page){ 0 });
		for (int i = 0; i < 50; i++)
			change_at_random(&seed, true);
		stats[scrolls] = rig_stats(&rig);
	}
	ck_assert_double_le((double)stats[1].bus_bytes, 1.01 * (double)stats[0].bus_bytes);
	ck_assert_double_le((double)stats[1].bus_busy_time, 1.01 * (double)stats[0].bus_busy_time);
}
END_TEST

START_TEST(with_te_no_run_of_scrolls_and_edits_tears)
{
	static const char *const panels[] = { "st7789", "ili9341", "st7789-240x280" };
	static const int speeds[] = { 32000, 40000, 62500, 80000 };
	uint64_t seed = rig.seed = _i;

	rig.transform = _i % N_TRANSFORMS;
	virtual_set_jitter(_i % 5 * 50 * NS_PER_US, _i);
	start("panel=%s spi-hz=%d000 sim-seed=%d sim-drift-ppm=%d", panels[_i % 3], speeds[_i % 4],
	      _i, random_between(&seed, -100000, 100000));
	open_page((struct page){ 0 });
	for (int i = 0; i < 50; i++) {
		rig_run_for(&rig, random_between(&seed, 0, 20 * MS));
		change_at_random(&seed, false);
	}
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_test(tests, the_commands_are_those_of_the_datasheet);
	tcase_add_loop_test(tests, a_list_scrolls_cheaply_and_without_a_tear, 0, 12);
	tcase_add_test(tests, a_step_that_would_tear_is_sent_whole);
	tcase_add_loop_test(tests, scrolling_needs_the_panel_file_and_the_config, 0, 7);
	tcase_add_loop_test(tests, another_layout_gets_its_own_area, 0, 12);
	tcase_add_loop_test(tests, video_after_scrolling_does_not_tear, 0, 2);
	tcase_add_loop_test(tests, scrolling_goes_on_after_an_interruption, 0, N_INTERRUPTIONS);
	tcase_add_loop_test(tests, scrolling_adds_no_frame_to_a_sleep, 0, 3);
	tcase_add_loop_test(tests, a_panel_that_was_left_scrolled_is_taken_over, 0, 2);
	tcase_add_loop_test(tests, an_exit_leaves_the_pointer_at_zero_and_the_picture_intact, 0, 4);
	tcase_add_loop_test(tests, the_end_of_scrolling_does_not_tear, 0, 24);
	tcase_add_loop_test(tests, an_exit_sets_the_pointer_outside_the_blanking, 0, 18);
	tcase_add_loop_test(tests, with_te_no_run_of_scrolls_and_edits_tears, 0, 12);
	tcase_add_loop_test(tests, any_run_ends_exact_and_costs_no_more_than_not_scrolling, 0, 20);
}
