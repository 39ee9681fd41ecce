/* Faults, and two panels on one bus. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit/dbi/fixture.h"

#define CHECK_PERIOD (2 * SECOND)
/* Reset, sleep-out, finding the scan and a frame. */
#define INIT_TIME (450 * MS)

#define ROUNDS 100

static struct rig sub;

static void start_pair(const char *main_settings, const char *sub_settings)
{
	launch("sim-bus=shared %s", main_settings);
	sub = (struct rig){ .name = "sub", .seed = 7 };
	rig_start(&sub, loop, sub_settings);
	settle(&rig);
	settle(&sub);
}

START_TEST(a_panel_that_has_reset_is_back_within_a_check_period)
{
	static const char *const wirings[] = { "", "sim-te=no", "sim-miso=no", "sim-reset=no" };

	start("panel=st7789 %s", wirings[_i % 4]);
	rig_run_for(&rig, random_between(&rig.seed, 0, CHECK_PERIOD) + _i * 170 * MS);
	inject(&rig, _i / 4 % 2 ? SIM_FAULT_POWER_LOSS : SIM_FAULT_RESET_GLITCH, MS);
	rig_run_for(&rig, CHECK_PERIOD + INIT_TIME);
	expect_picture(&rig);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 1);
}
END_TEST

START_TEST(stuck_te_gets_one_hardware_reset)
{
	start("panel=st7789 sim-reset=%s", _i ? "yes" : "no");
	inject(&rig, SIM_FAULT_TE_STUCK, TIME_NEVER);
	rig_run_for(&rig, 600 * SECOND);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 1);
	ck_assert_str_eq(rig_stats(&rig).te, _i ? "ok" : "silent");
	expect_picture(&rig);
}
END_TEST

START_TEST(unwired_signals_cause_no_reset_loop)
{
	static const char *const wirings[] = { "sim-miso=no", "sim-miso=low", "sim-te=no",
					       "sim-te=no sim-miso=no",
					       "sim-reset=no sim-miso=no" };

	launch("panel=st7789 %s", wirings[_i]);
	/* A TE line that is configured, but leads nowhere. */
	if (_i == 4)
		inject(&rig, SIM_FAULT_TE_STUCK, TIME_NEVER);
	rig_run_for(&rig, 600 * SECOND);
	ck_assert_int_eq(rig_report(&rig).resets, 1);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_panel_that_keeps_failing_is_tried_ever_less_often)
{
	start("panel=st7735");
	for (int i = 0; i < 6000; i++) {
		inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
		rig_run_for(&rig, 20 * MS);
		ck_assert(!rig_report(&rig).lit);
	}
	ck_assert_int_ge(rig_stats(&rig).recoveries, 6);
	ck_assert_int_le(rig_stats(&rig).recoveries, 13);
	ck_assert(rig_run_until(&rig, rig_is_settled, 33 * SECOND));
	expect_picture(&rig);
}
END_TEST

START_TEST(a_panel_that_is_unplugged_comes_back)
{
	start("panel=st7789 %s", _i ? "sim-miso=no" : "");
	inject(&rig, SIM_FAULT_UNPLUGGED, 20 * SECOND);
	rig_run_for(&rig, 10 * SECOND);
	ck_assert_int_eq(rig.backend->status.phase == PHASE_ABSENT, !_i);
	rig_update(&rig, rig_random_rect(&rig));
	rig_run_for(&rig, _i ? 40 * SECOND : 12 * SECOND);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_brief_bus_error_costs_no_reset)
{
	start("panel=st7789");
	rig_run_for(&rig, SECOND);
	rig_update(&rig, image_rect(&rig.picture));
	sim_panel_inject(rig.sim, SIM_FAULT_BUS_ERROR, clock_now() + 25 * MS, 2 * MS);
	settle(&rig);
	ck_assert_int_ge(rig_stats(&rig).bus_errors, 1);
	ck_assert_int_eq(rig_report(&rig).resets, 1);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_device_that_vanishes_mid_frame_is_picked_up_again)
{
	struct backend_request reinit = { REQUEST_REINIT };

	start("panel=st7789");
	watch.writes_left = 4;
	rig_update(&rig, (struct rect){ 0, 0, 9, 9 });
	rig_update(&rig, (struct rect){ 200, 200, 9, 9 });
	rig_run_for(&rig, 5 * SECOND);
	ck_assert_int_eq(rig.backend->status.phase, PHASE_ABSENT);
	ck_assert_int_eq(rig.n_not_shown, 1);
	ck_assert_int_eq(watch.n_warnings, 1);
	ck_assert_int_eq(ask(&reinit), -ENODEV);
	ck_assert_str_eq(reinit.error.text, "no such device");

	watch.is_gone = false;
	settle(&rig);
	ck_assert_str_eq(rig.backend->status.problem.text, "");
	expect_picture(&rig);
}
END_TEST

START_TEST(a_device_that_appears_late_may_still_be_taken_over)
{
	watch.is_gone = true;
	launch("panel=st7789 sim-running=yes");
	rig_run_for(&rig, 5 * SECOND);
	ck_assert_int_eq(rig.backend->status.phase, PHASE_ABSENT);
	watch.is_gone = false;
	settle(&rig);
	ck_assert_int_eq(rig_report(&rig).resets, 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(reinit_returns_once_the_picture_is_back)
{
	start("panel=ili9341");
	forget_bus();
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	expect_on_bus("light 0|", "reset 1|", "11|", "2C", "29|", "light 255|", NULL);
	expect_picture(&rig);

	set_power(&rig, POWER_SLEEP);
	forget_bus();
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	ck_assert_str_eq(watch.bus, "");
	set_power(&rig, POWER_ON);
	expect_on_bus("reset 1|", NULL);
}
END_TEST

static void draw_everything(struct rig *which)
{
	rig_update(which, image_rect(&which->picture));
}

static void draw_something(struct rig *which)
{
	rig_update(which, rig_random_rect(which));
}

START_TEST(two_panels_share_a_bus_fairly_and_neither_tears)
{
	start_pair("panel=st7789", "sim-bus=shared panel=st7735 format=rgb444 sim-seed=2");
	ck_assert_int_eq(rig_report(&rig).resets, 1);
	rig.animate = _i & 1 ? draw_everything : draw_something;
	sub.animate = _i & 2 ? draw_everything : draw_something;
	draw_something(&rig);
	draw_something(&sub);
	rig_run_for(&rig, 3 * SECOND);
	rig.animate = sub.animate = NULL;
	settle(&rig);
	settle(&sub);
	ck_assert_int_ge(MIN(rig.n_shown, sub.n_shown), 3 * 13);
	ck_assert_int_eq(rig_report(&rig).torn_updates + rig_report(&sub).torn_updates, 0);
	expect_picture(&rig);
	expect_picture(&sub);
	rig_stop(&sub);
}
END_TEST

START_TEST(resetting_one_panel_restores_both)
{
	start_pair("panel=st7789", "sim-bus=shared panel=ssd1306");
	forget_bus();
	rig_submit(&sub, &(struct backend_request){ REQUEST_REINIT });
	rig_run_for(&rig, SECOND);
	expect_on_bus("light 0|", "11|", "29|", NULL);
	expect_picture(&rig);
	expect_picture(&sub);

	set_power(&sub, POWER_SLEEP);
	inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
	rig_run_for(&rig, PATIENCE);
	ck_assert(!rig_report(&sub).lit);
	forget_bus();
	set_power(&sub, POWER_ON);
	ck_assert_ptr_null(strstr(watch.bus, "light"));
	expect_picture(&rig);
	expect_picture(&sub);
	rig_stop(&sub);
}
END_TEST

START_TEST(probing_for_a_missing_panel_leaves_the_other_alone)
{
	uint64_t resets;

	launch("sim-bus=shared panel=st7789");
	rig_start(&sub, loop, "sim-bus=shared panel=auto sim-module=none");
	settle(&rig);
	resets = rig_report(&rig).resets;
	rig_run_for(&rig, 20 * SECOND);
	ck_assert_int_eq(sub.backend->status.phase, PHASE_ABSENT);
	ck_assert_int_eq(rig_report(&rig).resets, resets);
	rig_stop(&sub);
	draw_something(&rig);
	settle(&rig);
	expect_picture(&rig);
}
END_TEST

static void do_something(struct rig *which, struct backend_request *request)
{
	static const enum backend_request_kind kinds[] = { REQUEST_REINIT, REQUEST_CONTROL,
							   REQUEST_READ_REGISTER };
	uint64_t *seed = &rig.seed;
	int choice = random_between(seed, 0, 9);

	if (choice < 4) {
		draw_something(which);
	} else if (choice < 6) {
		int mode = random_between(seed, -2, POWER_OFF);

		which->backend->ops->set_power(which->backend, MAX(mode, POWER_ON));
	} else if (choice < 8) {
		enum sim_fault fault = random_between(seed, 0, N_SIM_FAULTS - 1);
		int64_t time = clock_now() + random_between(seed, 0, 300 * MS);

		sim_panel_inject(which->sim, fault, time, 1 << random_between(seed, 16, 30));
	} else if (choice == 8) {
		which->backend->ops->set_backlight(which->backend, random_between(seed, 1, 255),
						   -1);
	} else if (!which->request_is_open) {
		*request = (struct backend_request){ kinds[random_next(seed) % ARRAY_SIZE(kinds)],
						     .size = 1 };
		request->index = request->kind == REQUEST_READ_REGISTER ? 0x0a : 0;
		rig_submit(which, request);
	}
}

static void expect_all_well(struct rig *which)
{
	ck_assert(rig_is_settled(which) && !which->request_is_open);
	ck_assert_int_le(which->most_in_flight, 2);
	expect_picture(which);
}

START_TEST(random_faults_on_two_panels_end_well)
{
	static const char *const wirings[] = { "", "sim-supply=yes backlight-fade-ms=50",
					       "sim-te=no", "sim-miso=no" };
	const char *small = "size = 32x48\ngram = 32x48\noffset = 0,0";
	struct backend_request requests[2];
	char settings[2][200];

	snprintf(settings[0], sizeof(settings[0]), "panel=%s spi-hz=2000000 %s",
		 panel_like("st7789", small), wirings[_i % 4]);
	snprintf(settings[1], sizeof(settings[1]), "sim-bus=shared %.100s format=rgb666 %s",
		 settings[0], _i / 4 ? "sim-reset=no" : "");
	rig.seed = _i;
	start_pair(settings[0], settings[1]);
	for (int round = 0; round < ROUNDS; round++) {
		for (int n = random_between(&rig.seed, 1, 30); n > 0; n--) {
			bool is_sub = random_one_in(&rig.seed, 2);

			do_something(is_sub ? &sub : &rig, &requests[is_sub]);
			rig_run_for(&rig, 1 << random_between(&rig.seed, 16, 29));
		}
		rig.backend->ops->set_power(rig.backend, POWER_ON);
		sub.backend->ops->set_power(sub.backend, POWER_ON);
		rig_run_for(&rig, 60 * SECOND);
		expect_all_well(&rig);
		expect_all_well(&sub);
	}
	rig_stop(&sub);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, a_panel_that_has_reset_is_back_within_a_check_period, 0, 16);
	tcase_add_loop_test(tests, stuck_te_gets_one_hardware_reset, 0, 2);
	tcase_add_loop_test(tests, unwired_signals_cause_no_reset_loop, 0, 5);
	tcase_add_test(tests, a_panel_that_keeps_failing_is_tried_ever_less_often);
	tcase_add_loop_test(tests, a_panel_that_is_unplugged_comes_back, 0, 2);
	tcase_add_test(tests, a_brief_bus_error_costs_no_reset);
	tcase_add_test(tests, a_device_that_vanishes_mid_frame_is_picked_up_again);
	tcase_add_test(tests, a_device_that_appears_late_may_still_be_taken_over);
	tcase_add_test(tests, reinit_returns_once_the_picture_is_back);
	tcase_add_loop_test(tests, two_panels_share_a_bus_fairly_and_neither_tears, 0, 4);
	tcase_add_test(tests, resetting_one_panel_restores_both);
	tcase_add_test(tests, probing_for_a_missing_panel_leaves_the_other_alone);
	tcase_add_loop_test(tests, random_faults_on_two_panels_end_well, 0, 8);
}
