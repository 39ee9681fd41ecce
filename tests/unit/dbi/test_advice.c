/* What the log and the status advise about a slow bus, and that following it helps. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/dbi/fixture.h"

#define N_FRAMES 60

static char logged[600];

static void note_advice(const char *message)
{
	if (strstr(message, "large updates tear"))
		snprintf(logged, sizeof(logged), "%s", message);
}

/* Returns how many of them tore. The pauses vary the phase of the scan. */
static int draw_whole_frames(int count)
{
	uint64_t torn = rig_report(&rig).torn_updates;

	for (int i = 0; i < count; i++) {
		rig_run_for(&rig, random_between(&rig.seed, 0, 30 * MS));
		rig_update(&rig, image_rect(&rig.picture));
		settle(&rig);
	}
	return (int)(rig_report(&rig).torn_updates - torn);
}

START_TEST(the_advised_clock_cures_tearing_and_the_log_agrees)
{
	static const char *const cases[] = { "panel=st7789", "panel=ili9341 sim-te=no",
					     "panel=st7789 refresh=60",
					     "panel=st7789 sim-te=no sim-miso=no",
					     "panel=st7789-240x240 sim-te=no sim-miso=no" };
	bool is_paced = _i >= 3;
	struct backend_stats stats;
	const char *clock;

	logged[0] = '\0';
	watch.read_log = note_advice;
	start("%s spi-hz=16000000", cases[_i]);
	stats = rig_stats(&rig);
	ck_assert_int_gt(draw_whole_frames(6), 3);
	ck_assert_str_eq((is_paced ? logged : watch.warning) + strlen("main: "), stats.advice);
	ck_assert_int_eq(strstr(stats.advice, "tear-free") != NULL, !is_paced);
	clock = strstr(stats.advice, "spi-hz = ");
	ck_assert_ptr_nonnull(clock);

	stop();
	start("%s spi-hz=%ld", cases[_i], strtol(clock + strlen("spi-hz = "), NULL, 10));
	ck_assert_int_le(draw_whole_frames(is_paced ? N_FRAMES : 10), is_paced ? N_FRAMES / 10 : 0);
	stats = rig_stats(&rig);
	ck_assert_str_eq(stats.advice, "");
}
END_TEST

START_TEST(no_clock_beyond_the_controllers_limit_is_named)
{
	static const char *const cases[] = { "panel=ili9488", "panel=ili9488 sim-te=no sim-miso=no",
					     "panel=ili9488 refresh=60",
					     "panel=st7789 refresh=119 sim-te=no sim-miso=no" };
	struct backend_stats stats;

	start("%s spi-hz=32000000", cases[_i]);
	stats = rig_stats(&rig);
	ck_assert_ptr_nonnull(strstr(stats.advice, "at 32.0 MHz"));
	ck_assert_ptr_nonnull(strstr(stats.advice, "No clock"));
	ck_assert_ptr_null(strstr(strstr(stats.advice, "MHz") + 1, "MHz"));
	ck_assert_ptr_null(strstr(stats.advice, "spi-hz"));
}
END_TEST

START_TEST(a_clock_that_drops_gets_no_higher_clock_advised)
{
	struct backend_stats stats;

	start("panel=st7789 spi-hz=%s", _i ? "62500000" : "40000000 refresh=60");
	inject(&rig, SIM_FAULT_SLOW_CLOCK, TIME_NEVER);
	draw_whole_frames(6);
	stats = rig_stats(&rig);
	ck_assert_msg(strstr(stats.advice, "core_freq_min") && strstr(stats.advice, "only 6") &&
			      !strstr(stats.advice, "spi-hz"),
		      "%s", stats.advice);
	sim_panel_heal(rig.sim, clock_now());
	draw_whole_frames(6);
	stats = rig_stats(&rig);
	ck_assert_str_eq(stats.advice, "");
}
END_TEST

START_TEST(there_is_no_advice_where_a_clock_is_not_the_cause)
{
	static const char *const cases[] = { "panel=st7789", "panel=ssd1306",
					     "panel=st7789 sync=none spi-hz=16000000" };
	struct backend_stats stats;

	start("%s", cases[_i]);
	draw_whole_frames(2);
	stats = rig_stats(&rig);
	ck_assert_str_eq(stats.advice, "");
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, the_advised_clock_cures_tearing_and_the_log_agrees, 0, 5);
	tcase_add_loop_test(tests, no_clock_beyond_the_controllers_limit_is_named, 0, 4);
	tcase_add_loop_test(tests, a_clock_that_drops_gets_no_higher_clock_advised, 0, 2);
	tcase_add_loop_test(tests, there_is_no_advice_where_a_clock_is_not_the_cause, 0, 3);
}
