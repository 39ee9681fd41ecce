/* What becomes of the events that the kernel's drivers send, faults of real panels included. */
#include <linux/input-event-codes.h>
#include <stdio.h>
#include <string.h>

#include "common/clock.h"
#include "server/input/decoder.h"
#include "server/input/switches.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"

#define PERIOD (5 * NS_PER_MS)

static struct decoder decoder;
static int64_t now;
/* All that was reported, as text, and the newest position in the device's units. */
static char heard[16384];
static struct position last;
static int n_motions;

static char *end_of_heard(void)
{
	return heard + MIN(strlen(heard), sizeof(heard) - 64);
}

static void note_touch(void *data, const struct touch_report *report)
{
	static const char *const phases[] = { "down", "move", "up", "cancel" };

	last = (struct position){ report->position.x * decoder.x_range.max,
				  report->position.y * decoder.y_range.max };
	n_motions += report->phase == TOUCH_MOTION;
	snprintf(end_of_heard(), 64, "%s%u %.0f,%.0f;", phases[report->phase], report->finger,
		 last.x, last.y);
}

static void note_key(void *data, uint32_t code, bool pressed, int64_t time)
{
	snprintf(end_of_heard(), 64, "key %u %d;", code, pressed);
}

static void note_steps(void *data, int32_t steps, int64_t time)
{
	snprintf(end_of_heard(), 64, "%+d;", steps);
}

static void note_cancel(void *data)
{
	snprintf(end_of_heard(), 64, "cancel all;");
}

static void open_device(enum touch_kind kind, int32_t x_max, int32_t y_max)
{
	static const struct input_sink sink = { note_touch, note_key, note_steps, note_cancel };

	decoder = (struct decoder){ .sink = &sink,
				    .touch_kind = kind,
				    .x_range = { 0, x_max },
				    .y_range = { 0, y_max },
				    .has_touch_button = true,
				    .uses_filter = kind == TOUCH_KIND_SINGLE,
				    .min_pressure = 1,
				    .relative_axis = NO_AXIS,
				    .absolute_axis = NO_AXIS };
	heard[0] = '\0';
	n_motions = 0;
}

static void feed(uint16_t type, uint16_t code, int32_t value)
{
	decoder_feed(&decoder, type, code, value, now);
}

static void end_frame(void)
{
	feed(EV_SYN, SYN_REPORT, 0);
	now += PERIOD;
}

/* A pressure of 0 lifts the pen. */
static void pen(int32_t x, int32_t y, int32_t pressure)
{
	feed(EV_KEY, BTN_TOUCH, pressure > 0);
	feed(EV_ABS, ABS_X, x);
	feed(EV_ABS, ABS_Y, y);
	feed(EV_ABS, ABS_PRESSURE, pressure);
	end_frame();
}

static void finger(int32_t slot, int32_t id, int32_t x, int32_t y)
{
	feed(EV_ABS, ABS_MT_SLOT, slot);
	feed(EV_ABS, ABS_MT_TRACKING_ID, id);
	feed(EV_ABS, ABS_MT_POSITION_X, x);
	feed(EV_ABS, ABS_MT_POSITION_Y, y);
	end_frame();
}

/* As in libts/tslib#38: the pressure falls from 260 to 130, and the position jumps. */
START_TEST(samples_with_a_dip_in_pressure_do_not_move_the_touch)
{
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	for (int i = 0; i < 60; i++) {
		bool is_loose = i % 12 >= 6 && i % 12 <= 6 + _i;

		pen(1500 + (is_loose ? 370 : 0), 1000 + 6 * i + (is_loose ? 90 : 0),
		    is_loose ? 130 : 260);
		if (i > 0)
			ck_assert_double_eq_tol(last.x, 1500, 0.5);
	}
	ck_assert_double_eq_tol(last.y, 1000 + 6 * 59, 30);
}
END_TEST

START_TEST(a_spike_at_steady_pressure_is_dropped_at_rest_and_in_a_drag)
{
	int speed = 100 * _i;

	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	for (int i = 0; i < 14; i++) {
		pen(i == 0 || i == 7 ? 2300 : 2000, 500 + speed * i, 200);
		if (heard[0])
			ck_assert_double_eq_tol(last.x, 2000, 0.5);
	}
	ck_assert_double_eq_tol(last.y, 500 + speed * 13, 0.5);
}
END_TEST

START_TEST(a_resting_finger_is_still_and_a_drag_is_not_held_back)
{
	static const int speeds[] = { 3, 10, 30, 80, 150, 300 };
	uint64_t random = _i;

	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	for (int i = 0; i < 200; i++)
		pen(400 + random_between(&random, -12, 12), 2000 + random_between(&random, -12, 12),
		    200 + random_between(&random, -20, 20));
	ck_assert_int_le(n_motions, 2);
	/* 34 units are 2 pixels of 240. Only the start of a fast flick waits, for one sample. */
	for (int i = 1; i <= 12; i++) {
		pen(400 + i * speeds[_i], 2000, 200);
		if (i > 1 || speeds[_i] < 150)
			ck_assert_double_eq_tol(last.x, 400 + i * speeds[_i], 34);
	}
}
END_TEST

/* As in raspberrypi/linux#2254. */
START_TEST(coordinates_at_and_just_before_a_lift_are_not_used)
{
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	pen(1000, 1000, 200);
	pen(1000, 1000, 200);
	pen(1100, 1060, 90);
	pen(3000, 200, 180);
	pen(4095, 0, 0);
	ck_assert_str_eq(heard, "down0 1000,1000;up0 1000,1000;");
	open_device(TOUCH_KIND_MULTI, 799, 479);
	finger(0, 7, 100, 200);
	finger(0, -1, 640, 12);
	ck_assert_str_eq(heard, "down0 100,200;up0 100,200;");
}
END_TEST

START_TEST(a_single_sample_is_a_tap_or_becomes_a_press_in_time)
{
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	pen(1000, 2000, 200);
	pen(0, 0, 0);
	ck_assert_str_eq(heard, "down0 1000,2000;up0 1000,2000;");
	ck_assert_int_eq(decoder_deadline(&decoder), TIME_NEVER);
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	pen(300, 400, 200);
	ck_assert_int_le(decoder_deadline(&decoder), now + 15 * NS_PER_MS);
	decoder_expire(&decoder, decoder_deadline(&decoder));
	ck_assert_str_eq(heard, "down0 300,400;");
	ck_assert_int_eq(decoder_deadline(&decoder), TIME_NEVER);
}
END_TEST

START_TEST(a_light_touch_does_not_press_and_a_lighter_one_does_not_lift)
{
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	decoder.min_pressure = 50;
	pen(500, 500, 30);
	pen(500, 500, 40);
	pen(500, 500, 0);
	ck_assert_str_eq(heard, "");
	for (int i = 0; i < 20; i++)
		pen(i < 2 ? 900 : 1000, 900, i < 2 ? 60 : 45);
	ck_assert_str_eq(heard, "down0 900,900;");
}
END_TEST

START_TEST(pressure_may_be_missing_or_the_only_sign_of_contact)
{
	open_device(TOUCH_KIND_SINGLE, 4095, 4095);
	decoder.has_touch_button = _i;
	for (int touching = 1; touching >= 0; touching--) {
		feed(EV_ABS, ABS_X, 70);
		feed(_i ? EV_KEY : EV_ABS, _i ? BTN_TOUCH : ABS_PRESSURE, touching);
		end_frame();
	}
	ck_assert_str_eq(heard, "down0 70,0;up0 70,0;");
}
END_TEST

/* As in raspberrypi/linux#4749. */
START_TEST(ghost_touches_in_the_corner_and_outside_the_panel_are_dropped)
{
	open_device(TOUCH_KIND_MULTI, 799, 479);
	finger(0, 1, 799, 479);
	finger(0, -1, 799, 479);
	finger(0, 2, 499, -3616);
	finger(0, 3, 100, 100);
	finger(1, 4, 799, 479);
	finger(1, -1, 799, 479);
	finger(0, 3, 799, 479);
	finger(0, 3, 790, 470);
	finger(0, 3, 799, 479);
	ck_assert_str_eq(heard, "down0 100,100;move0 790,470;move0 799,479;");
}
END_TEST

START_TEST(slots_keep_their_values_and_a_new_id_is_a_new_finger)
{
	open_device(TOUCH_KIND_MULTI, 799, 479);
	decoder.fingers[2] =
		(struct finger){ .tracking_id = 9, .is_touching = true, .is_ignored = true };
	finger(2, 9, 5, 5);
	finger(1, 10, 10, 20);
	feed(EV_ABS, ABS_MT_POSITION_Y, 25);
	feed(EV_ABS, ABS_X, 700);
	feed(EV_KEY, BTN_TOUCH, 1);
	end_frame();
	finger(1, 11, 30, 40);
	finger(DECODER_MAX_FINGERS, 12, 1, 1);
	finger(2, 13, 6, 6);
	ck_assert_str_eq(heard, "down1 10,20;move1 10,25;up1 10,25;down1 30,40;down2 6,6;");
}
END_TEST

START_TEST(a_lift_that_was_lost_cancels_the_touch)
{
	open_device(TOUCH_KIND_MULTI, 799, 479);
	finger(0, 1, 10, 20);
	feed(EV_SYN, SYN_DROPPED, 0);
	finger(0, 2, 30, 40);
	finger(0, -1, 30, 40);
	ck_assert_str_eq(heard, "down0 10,20;cancel0 10,20;down0 30,40;up0 30,40;");
}
END_TEST

START_TEST(a_release_by_the_kernel_is_a_cancel_and_a_repeat_is_nothing)
{
	/* Each key value, and the value of the SYN_REPORT after it. */
	static const int32_t frames[][2] = { { 1, 0 }, { 2, 1 }, { 0, 0 }, { 1, 0 }, { 0, 1 } };

	open_device(TOUCH_KIND_NONE, 0, 0);
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		feed(EV_KEY, KEY_ENTER, frames[i][0]);
		feed(EV_SYN, SYN_REPORT, frames[i][1]);
	}
	ck_assert_str_eq(heard, "key 28 1;key 28 0;key 28 1;cancel all;key 28 0;");
}
END_TEST

START_TEST(an_absolute_encoder_rolls_over_in_both_directions)
{
	/* The kernel's driver with 24 steps declares 0 to 24, and rolls over after 23. */
	static const int32_t positions[] = { 23, 0, 1, 0, 23, 21, 24, 0 };

	open_device(TOUCH_KIND_NONE, 0, 0);
	decoder.absolute_axis = ABS_X;
	decoder.encoder_range = (struct axis_range){ 0, 24 };
	decoder.encoder_position = 22;
	for (size_t i = 0; i < ARRAY_SIZE(positions); i++)
		feed(EV_ABS, ABS_X, positions[i]);
	ck_assert_str_eq(heard, "+1;+1;+1;-1;-1;-2;+3;+1;");
}
END_TEST

START_TEST(a_bouncing_button_changes_once_and_a_glitch_not_at_all)
{
	static const int edges_ms[] = { 0, 1, 2, 4, 5, 100, 102, 200, 201, 203 };
	struct debouncer debouncer = { .period = 10 * NS_PER_MS };
	size_t next = 0;

	heard[0] = '\0';
	for (int ms = 0; ms < 300; ms++) {
		if (debouncer_expire(&debouncer, ms * NS_PER_MS))
			snprintf(end_of_heard(), 64, "%d at %d;", debouncer.settled, ms);
		if (next < ARRAY_SIZE(edges_ms) && edges_ms[next] == ms)
			debouncer_set(&debouncer, next++ % 2 == 0, ms * NS_PER_MS);
	}
	ck_assert_str_eq(heard, "1 at 15;0 at 213;");
	ck_assert_int_eq(debouncer_deadline(&debouncer), TIME_NEVER);
}
END_TEST

START_TEST(a_bouncing_encoder_counts_each_detent_once)
{
	static const bool cycle[4][2] = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } };
	int steps_per_period = 1 << _i, place = 0;
	struct quadrature quadrature;
	uint64_t random = _i;

	quadrature_init(&quadrature, steps_per_period, false, false);
	for (int detent = 0; detent < 200; detent++) {
		int direction = random_one_in(&random, 3) ? -1 : 1, steps = 0;

		for (int change = 0; change < 4 / steps_per_period; change++) {
			int bounces = 2 * random_between(&random, 0, 3);

			for (int i = 0; i <= bounces; i++) {
				const bool *levels = cycle[(place + (i % 2 ? 0 : direction)) & 3];

				steps += quadrature_set(&quadrature, levels[0], levels[1]);
			}
			place += direction;
		}
		ck_assert_int_eq(steps, direction);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, samples_with_a_dip_in_pressure_do_not_move_the_touch, 0, 2);
	tcase_add_loop_test(tests, a_spike_at_steady_pressure_is_dropped_at_rest_and_in_a_drag, 0,
			    2);
	tcase_add_loop_test(tests, a_resting_finger_is_still_and_a_drag_is_not_held_back, 0, 6);
	tcase_add_test(tests, coordinates_at_and_just_before_a_lift_are_not_used);
	tcase_add_test(tests, a_single_sample_is_a_tap_or_becomes_a_press_in_time);
	tcase_add_test(tests, a_light_touch_does_not_press_and_a_lighter_one_does_not_lift);
	tcase_add_loop_test(tests, pressure_may_be_missing_or_the_only_sign_of_contact, 0, 2);
	tcase_add_test(tests, ghost_touches_in_the_corner_and_outside_the_panel_are_dropped);
	tcase_add_test(tests, slots_keep_their_values_and_a_new_id_is_a_new_finger);
	tcase_add_test(tests, a_lift_that_was_lost_cancels_the_touch);
	tcase_add_test(tests, a_release_by_the_kernel_is_a_cancel_and_a_repeat_is_nothing);
	tcase_add_test(tests, an_absolute_encoder_rolls_over_in_both_directions);
	tcase_add_test(tests, a_bouncing_button_changes_once_and_a_glitch_not_at_all);
	tcase_add_loop_test(tests, a_bouncing_encoder_counts_each_detent_once, 0, 3);
}
