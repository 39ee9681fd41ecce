/* On a host that is far slower than the engine expects, every picture still arrives. */
#include <stdio.h>

#include "tests/unit/dbi/fixture.h"

/* The slowest host here needs a few seconds to start a panel. */
#define LONG_ENOUGH (60 * SECOND)
#define HOSTS 25

static const char *small_panel(int32_t width, int32_t height)
{
	char lines[64];

	snprintf(lines, sizeof(lines), "size = %dx%d\noffset = 7,9", width, height);
	return panel_like("st7789", lines);
}

static int64_t stall_after_the_first(void)
{
	return rig_stats(&rig).frames ? 3 * MS : 0;
}

static int64_t stall_at_random(void)
{
	return random_one_in(&rig.seed, 4) ? 0 : 1 << random_between(&rig.seed, 16, 24);
}

/* The later frames are so short beside the stalls that they tell nothing of the bus's speed. */
START_TEST(a_slow_first_frame_is_timed_again_only_once)
{
	watch.claimed_hz = 32000000;
	watch.stall = stall_after_the_first;
	start("panel=%s spi-hz=32000000 sim-call-us=100 %s", small_panel(61, 45),
	      _i ? "sim-te=no sim-miso=no" : "");
	ck_assert_int_eq(rig_stats(&rig).frames, 2);
	expect_picture(&rig);
}
END_TEST

static void expect_to_settle(struct rig *which, const char *settings)
{
	ck_assert_msg(rig_run_until(which, rig_is_settled, LONG_ENOUGH),
		      "stuck in phase %d after %d frames: %s", which->backend->status.phase,
		      (int)rig_stats(which).frames, settings);
	ck_assert_msg(rig_report(which).lit && rig_count_wrong_pixels(which) == 0,
		      "a wrong picture: %s", settings);
}

static void use_panels(struct rig *const *rigs, int count, const char *settings)
{
	for (int round = 0; round < 8; round++) {
		for (int i = 0; i < count; i++)
			expect_to_settle(rigs[i], settings);
		for (int i = 0; i < count; i++)
			rig_update(rigs[i], round % 2 ? image_rect(&rigs[i]->picture)
						      : rig_random_rect(rigs[i]));
	}
	for (int i = 0; i < count; i++) {
		uint64_t frames;

		expect_to_settle(rigs[i], settings);
		frames = rig_stats(rigs[i]).frames;
		rig_run_for(&rig, 5 * SECOND);
		ck_assert_msg(rig_stats(rigs[i]).frames == frames, "never idle: %s", settings);
	}
}

START_TEST(slow_calls_and_late_wake_ups_stop_nothing)
{
	static const char *const wirings[] = { "", "sim-te=no", "sim-miso=no",
					       "sim-te=no sim-miso=no", "sim-te=broken" };
	uint64_t seed = _i;

	for (int host = 0; host < HOSTS; host++) {
		int32_t width = random_between(&seed, 8, 80), height = random_between(&seed, 8, 80);
		int call_us = 1 << random_between(&seed, 3, 12);
		int64_t jitter = INT64_C(1) << random_between(&seed, 14, 26);
		struct rig sub = { .name = "sub", .seed = 7 };
		int count = random_one_in(&seed, 2) ? 1 : 2;
		char settings[200];

		snprintf(settings, sizeof(settings), "sim-bus=shared panel=%s sim-call-us=%d %s",
			 small_panel(width, height), call_us, wirings[_i % ARRAY_SIZE(wirings)]);
		watch.claimed_hz = random_one_in(&seed, 2) ? 32000000 : 0;
		watch.stall = random_one_in(&seed, 2) ? stall_at_random : NULL;
		rig.seed = seed;
		virtual_set_jitter(jitter, seed);
		launch("%s", settings);
		if (count == 2)
			rig_start(&sub, loop, settings);
		use_panels((struct rig *[]){ &rig, &sub }, count, settings);
		if (count == 2)
			rig_stop(&sub);
		stop();
	}
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, a_slow_first_frame_is_timed_again_only_once, 0, 2);
	tcase_add_loop_test(tests, slow_calls_and_late_wake_ups_stop_nothing, 0, 10);
}
