/* Updates with no signal from the panel, and on a bus whose speed changes. On the virtual clock. */
#include "tests/unit/dbi/fixture.h"
#include "tests/unit/dbi/scenes.h"

#define BLIND "sim-te=no sim-miso=no"

/* Each at another phase of the scan. Returns how many tore. */
static int count_tears(const struct rect *windows, int n_windows, int n_updates)
{
	uint64_t before = rig_report(&rig).torn_updates;

	for (int i = 0; i < n_updates; i++) {
		int64_t period = rig_report(&rig).period;
		int64_t blank = sim_panel_next_blank(rig.sim, clock_now());

		rig_run_for(&rig, blank + period + period * i / n_updates - clock_now());
		for (int j = 0; j < n_windows; j++)
			rig_update(&rig, windows[j]);
		settle(&rig);
	}
	expect_picture(&rig);
	return (int)(rig_report(&rig).torn_updates - before);
}

static int count_torn_frames(int n_updates)
{
	struct rect whole = image_rect(&rig.picture);

	return count_tears(&whole, 1, n_updates);
}

START_TEST(few_whole_frames_tear)
{
	static const char *const wirings[] = {
		"panel=st7789 spi-hz=62500000",		"panel=st7789 spi-hz=80000000",
		"panel=st7789-240x240 spi-hz=62500000", "panel=st7789-135x240 spi-hz=40000000",
		"panel=st7789-135x240 spi-hz=80000000",
	};

	rig.transform = _i % 4;
	start("%s " BLIND " sim-drift-ppm=%d", wirings[_i / 2], _i % 2 ? 30000 : -30000);
	ck_assert(rig_stats(&rig).is_paced);
	ck_assert_str_eq(rig_stats(&rig).sync, "none");
	ck_assert_int_le(count_torn_frames(50), 3);
}
END_TEST

START_TEST(pacing_tears_no_more_often_than_sending_at_once)
{
	static const int speeds[] = { 40000, 62500, 80000 };
	uint64_t seed = _i;
	int drift = random_between(&seed, -100000, 100000), tears[2];
	struct rect windows[3];

	for (int is_paced = 0; is_paced < 2; is_paced++) {
		stop();
		rig.seed = _i;
		rig.transform = _i % N_TRANSFORMS;
		start("panel=st7789-135x240 refresh=60 spi-hz=%d000 " BLIND
		      " sim-drift-ppm=%d sync=%s",
		      speeds[_i % 3], drift, is_paced ? "auto" : "none");
		ck_assert_int_eq(rig_stats(&rig).is_paced, is_paced);
		for (size_t i = 0; i < ARRAY_SIZE(windows); i++)
			windows[i] = rig_random_rect(&rig);
		tears[is_paced] = count_tears(windows, 1 + _i / 3 % 3, 40);
	}
	/* The phases are a fortieth of a period apart, so equal chances may differ by one. */
	ck_assert_int_le(tears[1], tears[0] + 1);
	ck_assert_int_le(tears[1], MAX(tears[0] / 2, 7));
}
END_TEST

START_TEST(a_small_paced_update_is_prompt)
{
	start("panel=st7789 spi-hz=%d " BLIND, _i ? 40000000 : 62500000);
	for (int i = 0; i < 20; i++) {
		int64_t began;

		rig_run_for(&rig, 30 * MS);
		began = clock_now();
		rig_update(&rig, (struct rect){ 10 * i, 14 * i, 32, 32 });
		settle(&rig);
		ck_assert_int_le(rig.shown_at - began, 3 * MS);
	}
}
END_TEST

START_TEST(the_estimate_of_torn_frames_is_near_the_truth)
{
	static const char *const cases[] = { "spi-hz=62500000", "spi-hz=40000000",
					     "spi-hz=16000000", "spi-hz=62500000 sync=none" };
	int torn;

	watch.hides_verdict = true;
	start("panel=st7789 " BLIND " sim-drift-ppm=15000 %s", cases[_i]);
	torn = count_torn_frames(50);
	ck_assert_int_gt(rig_stats(&rig).torn_frames, 0);
	ck_assert_double_eq_tol((double)rig_stats(&rig).torn_frames, torn, 2.5);
}
END_TEST

START_TEST(the_blind_rate_suits_the_bus)
{
	static const struct {
		const char *settings;
		double hz;
	} cases[] = {
		{ "spi-hz=62500000", 46 },	     { "spi-hz=40000000", 39 },
		{ "spi-hz=125000000", 60 },	     { "spi-hz=16000000", 60 },
		{ "spi-hz=62500000 sync=none", 60 }, { "spi-hz=62500000 refresh=50", 50 },
	};

	start("panel=st7789 " BLIND " sim-drift-ppm=0 sim-wander-ppm=0 %s", cases[_i].settings);
	ck_assert_double_eq_tol(1e9 / (double)rig_report(&rig).period, cases[_i].hz, 0.01);
}
END_TEST

START_TEST(the_synced_rate_is_the_highest_that_is_nearly_best)
{
	start("panel=st7789 spi-hz=40000000");
	/* Writes of middling length must not make the bus seem unsteady. */
	for (int i = 0; i < 8; i++) {
		rig_update(&rig, (struct rect){ 0, 0, 240, 4 + 2 * i });
		settle(&rig);
	}
	rig.n_shown = 0;
	rig.animate = scene_show_noise;
	scene_show_noise(&rig);
	rig_run_for(&rig, 2 * SECOND);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, 60, 0.3);
	ck_assert_int_ge(rig.n_shown, 59);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(a_step_of_the_bus_clock_tears_two_frames_at_most)
{
	static const char *const cases[] = { "panel=ili9341", "panel=ili9341 refresh=50",
					     "panel=st7789", "panel=st7789 sim-te=no" };
	uint64_t seed = _i;

	start("%s spi-hz=62500000", cases[_i]);
	rig.animate = scene_show_noise;
	scene_show_noise(&rig);
	for (int step = 0; step < 6; step++) {
		int64_t duration = 400 * MS + random_between(&seed, 0, 50 * MS);
		uint64_t torn = rig_report(&rig).torn_updates;
		int shown = rig.n_shown;

		if (step % 2)
			inject(&rig, SIM_FAULT_SLOW_CLOCK, duration);
		rig_run_for(&rig, duration);
		ck_assert_int_le(rig_report(&rig).torn_updates - torn, 2);
		ck_assert_int_ge(rig.n_shown - shown, 8);
	}
}
END_TEST

START_TEST(a_rate_that_was_lowered_for_a_slow_bus_comes_back)
{
	struct rect half = { 0, 0, 240, 160 };
	double usual;

	start("panel=st7789 spi-hz=62500000 " BLIND);
	usual = rig.backend->info.refresh_hz;
	inject(&rig, SIM_FAULT_SLOW_CLOCK, TIME_NEVER);
	count_tears(&half, 1, 4);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, 39, 0.1);
	sim_panel_heal(rig.sim, clock_now());
	count_tears(&half, 1, 4);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, 39, 0.1);
	rig_run_for(&rig, 61 * SECOND);
	count_tears(&half, 1, 1);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, usual, 0.1);
}
END_TEST

static void draw_an_icon(struct rig *which)
{
	rig_update(which, (struct rect){ 100, 100, 48, 24 });
}

START_TEST(no_pixel_is_written_twice_between_two_scans)
{
	static const char *const wirings[] = { "", "sim-te=no", BLIND };
	int shown;

	start("panel=st7789 refresh=40 sim-drift-ppm=0 %s", wirings[_i]);
	shown = rig.n_shown;
	for (int i = 0; i < 120; i++) {
		draw_an_icon(&rig);
		rig_run_for(&rig, SECOND / 60);
	}
	ck_assert_int_ge(rig.n_shown - shown, 78);
	ck_assert_int_le(rig.n_shown - shown, 81);
	settle(&rig);
	expect_picture(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, few_whole_frames_tear, 0, 10);
	tcase_add_loop_test(tests, pacing_tears_no_more_often_than_sending_at_once, 0, 36);
	tcase_add_loop_test(tests, a_small_paced_update_is_prompt, 0, 2);
	tcase_add_loop_test(tests, the_estimate_of_torn_frames_is_near_the_truth, 0, 4);
	tcase_add_loop_test(tests, the_blind_rate_suits_the_bus, 0, 6);
	tcase_add_test(tests, the_synced_rate_is_the_highest_that_is_nearly_best);
	tcase_add_loop_test(tests, a_step_of_the_bus_clock_tears_two_frames_at_most, 0, 4);
	tcase_add_test(tests, a_rate_that_was_lowered_for_a_slow_bus_comes_back);
	tcase_add_loop_test(tests, no_pixel_is_written_twice_between_two_scans, 0, 3);
}
