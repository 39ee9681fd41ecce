/* Updates against the scan, on the virtual clock. The simulated panel counts the tears. */
#include <stdlib.h>
#include <string.h>

#include "tests/unit/dbi/fixture.h"

static void update_at_random(void)
{
	rig_run_for(&rig, random_between(&rig.seed, 0, 20 * MS));
	if (random_one_in(&rig.seed, 50))
		rig_run_for(&rig, 10 * SECOND);
	if (random_one_in(&rig.seed, 12))
		rig_update(&rig, image_rect(&rig.picture));
	for (int n = random_between(&rig.seed, 1, 6); n > 0; n--)
		rig_update(&rig, rig_random_rect(&rig));
}

/* Returns the longest time from a change to its last byte. */
static int64_t run_updates(int count)
{
	int64_t longest = 0;

	while (count--) {
		int64_t began;

		update_at_random();
		began = clock_now();
		settle(&rig);
		longest = MAX(longest, rig.shown_at - began);
	}
	return longest;
}

static void draw_everything(struct rig *which)
{
	rig_update(which, image_rect(&which->picture));
}

/* Returns frames a second. */
static double run_video(int64_t duration)
{
	int64_t began = clock_now();
	int shown = rig.n_shown;

	rig.animate = draw_everything;
	draw_everything(&rig);
	rig_run_for(&rig, duration);
	rig.animate = NULL;
	settle(&rig);
	return (rig.n_shown - shown) * 1e9 / (double)(clock_now() - began);
}

START_TEST(random_updates_never_tear)
{
	static const char *const panels[] = { "st7789", "ili9341", "st7789-240x240" };
	static const char *const mirrors[] = { "", "mirror-y = yes", "mirror-x = no" };
	static const int speeds[] = { 32000, 40000, 62500, 80000, 50000 };
	const char *path = panel_like(panels[_i % 3], mirrors[_i / 3 % 3]);
	uint64_t seed = rig.seed = _i;
	int32_t drift = random_between(&seed, -40000, 40000);

	rig.transform = _i % N_TRANSFORMS;
	virtual_set_jitter(_i % 4 * 100 * NS_PER_US, _i);
	start("panel=%s sim-module=%s spi-hz=%d000 sync=%s sim-seed=%d sim-drift-ppm=%d "
	      "sim-wander-ppm=2000 "
	      "sim-te-jitter-us=%d sim-call-us=%d",
	      path, path, speeds[_i % 5], _i % 7 < 2 ? "scanline" : "te", _i, drift,
	      random_between(&seed, 0, 200), 5 + _i % 11 * 9);
	/* After a change of rate, the first update has to find the scan again. */
	run_updates(1);
	/* One period of waiting, and two of writing, at the flicker floor. */
	ck_assert_int_lt(run_updates(100), 3 * SECOND / 37);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_int_eq(rig.n_not_shown, 0);
	ck_assert_msg(watch.n_warnings == 0, "%s", watch.warning);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_vendors_te_line_does_not_shift_the_scan)
{
	start("panel=%s sync=te",
	      panel_like("st7789", "[init]\ninherit = yes\ncommand = 44 00 A0"));
	run_updates(40);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(without_sync_the_same_judge_sees_tears)
{
	start("panel=st7789 sync=none");
	run_updates(60);
	ck_assert_int_gt(rig_report(&rig).torn_updates, 15);
	ck_assert_str_eq(rig_stats(&rig).sync, "none");
	ck_assert_int_eq(watch.n_warnings, 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(video_fills_the_bus_without_a_tear)
{
	static const int speeds[] = { 32000, 40000, 62500, 80000 };
	double limit = speeds[_i % 4] * 1000.0 / (240 * 320 * 16);

	start("panel=%s spi-hz=%d000", _i / 4 ? "st7789" : "ili9341", speeds[_i % 4]);
	ck_assert_double_ge(run_video(2 * SECOND), 0.85 * limit);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_int_eq(rig.most_in_flight, 2);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_small_update_goes_at_once_unless_the_scan_is_on_it)
{
	int prompt = 0;

	start("panel=st7789");
	for (int i = 0; i < 100; i++) {
		int64_t began;

		rig_run_for(&rig, random_between(&rig.seed, 17 * MS, 57 * MS));
		began = clock_now();
		rig_update(&rig, (struct rect){ 100, 100, 32, 32 });
		settle(&rig);
		prompt += rig.shown_at - began < 700 * NS_PER_US;
	}
	ck_assert_int_ge(prompt, 75);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(a_slow_bus_tears_and_says_once_what_would_cure_it)
{
	const char *advice;
	int mhz;

	watch.hides_verdict = true;
	start("panel=st7789 spi-hz=20000000 refresh=60");
	run_video(SECOND / 2);
	ck_assert_int_gt(rig_report(&rig).torn_updates, 5);
	ck_assert_int_eq(rig_stats(&rig).torn_frames, rig_report(&rig).torn_updates);
	ck_assert_int_eq(watch.n_warnings, 1);
	expect_picture(&rig);

	advice = strstr(watch.warning, "About ");
	ck_assert_ptr_nonnull(advice);
	mhz = (int)strtol(advice + strlen("About "), NULL, 10);
	ck_assert_int_le(mhz, 42);
	stop();
	start("panel=st7789 spi-hz=%d000000 refresh=60", mhz);
	run_video(SECOND / 2);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(the_rate_is_the_nearest_or_the_best_above_the_floor)
{
	static const struct {
		const char *settings;
		double lowest, highest;
	} cases[] = {
		{ "refresh=45.2", 45, 45 },    { "refresh=1000", 119, 119 },
		{ "spi-hz=32000000", 44, 48 }, { "spi-hz=32000000 sim-te=no", 44, 48 },
		{ "spi-hz=16000000", 60, 60 }, { "spi-hz=32000000 sync=none", 60, 60 },
		{ "spi-hz=27500000", 39, 41 }, { "spi-hz=32000000 sim-te=no sim-miso=no", 39, 39 },
	};
	double hz;

	start("panel=st7789 sim-drift-ppm=0 sim-wander-ppm=0 %s", cases[_i].settings);
	hz = 1e9 / (double)rig_report(&rig).period;
	ck_assert_double_ge(hz, cases[_i].lowest - 0.01);
	ck_assert_double_le(hz, cases[_i].highest + 0.01);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, hz, 0.3);
}
END_TEST

START_TEST(the_rate_allows_for_a_fast_oscillator)
{
	start("panel=st7789 sim-drift-ppm=90000");
	run_video(SECOND / 2);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, 1e9 / rig_report(&rig).period, 0.3);
}
END_TEST

START_TEST(a_bus_slower_than_it_claims_is_measured)
{
	watch.claimed_hz = 40000000;
	start("panel=st7789 spi-hz=31250000 sim-call-us=50");
	ck_assert_double_eq_tol(rig_stats(&rig).full_frame_time, 39.3 * MS + 38 * 0.05 * MS,
				0.3 * MS);
	ck_assert_double_gt(run_video(SECOND), 20);
	run_updates(50);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(waking_too_late_costs_a_period_and_starves_nothing)
{
	int64_t longest = 0;

	start("panel=st7789 refresh=57");
	virtual_set_jitter(_i ? 8 * MS : 2 * MS, 1);
	for (int i = 0; i < 60; i++) {
		int64_t began;

		rig_run_for(&rig, random_between(&rig.seed, 0, 20 * MS));
		began = clock_now();
		draw_everything(&rig);
		settle(&rig);
		longest = MAX(longest, rig.shown_at - began);
	}
	/* Three intervals are tried, and then the frame goes all the same. */
	ck_assert_int_lt(longest, 7 * SECOND / 55);
	if (_i)
		ck_assert_int_gt(rig_report(&rig).torn_updates, 0);
	else
		ck_assert_int_le(rig_report(&rig).torn_updates, 1);
	expect_picture(&rig);
}
END_TEST

START_TEST(lost_and_bouncing_edges_do_no_harm)
{
	start("panel=st7789 sync=te");
	inject(&rig, _i ? SIM_FAULT_TE_BOUNCING : SIM_FAULT_TE_MISSING, TIME_NEVER);
	run_updates(100);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 0);
}
END_TEST

START_TEST(bad_te_degrades_with_one_warning_and_recovers)
{
	bool has_miso = _i / 2;
	uint64_t torn;

	start("panel=st7789 health-check-ms=0 sim-miso=%s", has_miso ? "yes" : "no");
	for (int episode = 0; episode < 2; episode++) {
		inject(&rig, _i % 2 ? SIM_FAULT_TE_LATE : SIM_FAULT_TE_STUCK, TIME_NEVER);
		rig_run_for(&rig, SECOND);
		torn = rig_report(&rig).torn_updates;
		run_video(SECOND);
		ck_assert_str_eq(rig_stats(&rig).sync, has_miso ? "scanline" : "none");
		ck_assert(!has_miso || rig_report(&rig).torn_updates == torn);
		expect_picture(&rig);

		sim_panel_heal(rig.sim, clock_now());
		rig_run_for(&rig, SECOND);
		torn = rig_report(&rig).torn_updates;
		run_video(SECOND / 2);
		ck_assert_str_eq(rig_stats(&rig).sync, "te");
		ck_assert_int_eq(rig_report(&rig).torn_updates, torn);
	}
	ck_assert_int_eq(watch.n_warnings, 1);
}
END_TEST

static void draw_a_dot(struct rig *which)
{
	rig_update(which, (struct rect){ 5, 5, 1, 1 });
}

START_TEST(with_no_source_a_timer_paces_updates)
{
	start("panel=st7789 refresh=60 sim-te=no sim-miso=%s", _i ? "low" : "no");
	rig.animate = draw_a_dot;
	draw_a_dot(&rig);
	rig_run_for(&rig, 2 * SECOND);
	ck_assert_int_ge(rig.n_shown, 118);
	ck_assert_int_le(rig.n_shown, 122);
	ck_assert_int_eq(watch.n_warnings, 1);
	ck_assert_ptr_nonnull(strstr(watch.warning, "unsynchronised"));
}
END_TEST

START_TEST(an_idle_panel_wakes_nobody_but_its_health_check)
{
	uint64_t wakeups;

	start("panel=st7789 health-check-ms=%d", _i * 2000);
	run_updates(3);
	virtual_run_for(SECOND);
	wakeups = virtual_wakeups();
	virtual_run_for(60 * SECOND);
	ck_assert_int_eq(virtual_wakeups() - wakeups, _i * 30);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, random_updates_never_tear, 0, 40);
	tcase_add_test(tests, a_vendors_te_line_does_not_shift_the_scan);
	tcase_add_test(tests, without_sync_the_same_judge_sees_tears);
	tcase_add_loop_test(tests, video_fills_the_bus_without_a_tear, 0, 8);
	tcase_add_test(tests, a_small_update_goes_at_once_unless_the_scan_is_on_it);
	tcase_add_test(tests, a_slow_bus_tears_and_says_once_what_would_cure_it);
	tcase_add_loop_test(tests, the_rate_is_the_nearest_or_the_best_above_the_floor, 0, 8);
	tcase_add_test(tests, the_rate_allows_for_a_fast_oscillator);
	tcase_add_test(tests, a_bus_slower_than_it_claims_is_measured);
	tcase_add_loop_test(tests, waking_too_late_costs_a_period_and_starves_nothing, 0, 2);
	tcase_add_loop_test(tests, lost_and_bouncing_edges_do_no_harm, 0, 2);
	tcase_add_loop_test(tests, bad_te_degrades_with_one_warning_and_recovers, 0, 4);
	tcase_add_loop_test(tests, with_no_source_a_timer_paces_updates, 0, 2);
	tcase_add_loop_test(tests, an_idle_panel_wakes_nobody_but_its_health_check, 0, 2);
}
