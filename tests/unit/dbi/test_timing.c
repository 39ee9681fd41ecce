/* The scan model, the cost model and the tear-free interval, against figures worked by hand. */
#include <math.h>

#include "backends/dbi/cost_meter.h"
#include "backends/dbi/plan/scan.h"
#include "backends/dbi/plan/schedule.h"
#include "common/clock.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"

#define MS ((double)NS_PER_MS)
#define NOMINAL (1e9 / 60)
#define EPOCH (5000 * NS_PER_S)

static const struct rect whole = { 0, 0, 240, 320 };
static struct schedule schedule;

/* An ST7789 on a bus without the cost of calls. */
static struct schedule_rules rules_at(double mhz, double hz)
{
	return (struct schedule_rules){ .period = 1e9 / hz,
					.rows = 320,
					.blank_lines = 24,
					.cost = { .byte = 8000 / mhz },
					.bytes_per_pixel = 2,
					.address_commands = 2 };
}

static void arrange(const struct schedule_rules *rules, const struct rect *windows, int count)
{
	struct plan plan = { .count = count, .align_x = 1, .align_y = 1 };

	for (int i = 0; i < count; i++)
		plan.windows[i] = windows[i];
	schedule_arrange(&schedule, &plan, rules);
}

START_TEST(a_full_frame_has_one_period_and_a_scan_less_its_own_time)
{
	static const struct {
		double mhz, hz, room_ms;
	} cases[] = { { 62.5, 60, 12.46 }, { 40, 60, 1.40 }, { 32, 60, -6.28 }, { 32, 45, 4.43 } };
	struct schedule_rules rules = rules_at(cases[_i].mhz, cases[_i].hz);

	arrange(&rules, &whole, 1);
	ck_assert_int_eq(schedule.count, 1);
	ck_assert_double_eq_tol(schedule.margin / MS, cases[_i].room_ms, 0.01);
	ck_assert_double_eq_tol(schedule.earliest, 24 * rules.period / 344, 1);
}
END_TEST

START_TEST(waiting_between_corners_widens_their_interval)
{
	const struct rect corners[] = { { 224, 304, 16, 16 }, { 0, 0, 16, 16 } };
	struct schedule_rules rules = rules_at(40, 60);

	arrange(&rules, corners, 2);
	ck_assert_int_eq(schedule.bookings[0].window.y, 0);
	ck_assert_double_gt(schedule.latest - schedule.earliest, 15 * MS);
}
END_TEST

START_TEST(a_thin_column_is_cut_to_follow_the_scan)
{
	struct schedule_rules rules = rules_at(40, 60);

	rules.guard = 0.7 * MS;
	arrange(&rules, &(struct rect){ 7, 0, 1, 320 }, 1);
	ck_assert_int_eq(schedule.count, 2);
	ck_assert_double_gt(schedule.margin, 7 * MS);
}
END_TEST

START_TEST(columns_side_by_side_take_turns)
{
	const struct rect columns[] = { { 0, 0, 70, 320 },
					{ 85, 0, 70, 320 },
					{ 170, 0, 70, 320 } };
	struct schedule_rules rules = rules_at(40, 60);

	arrange(&rules, columns, 3);
	ck_assert_double_gt(schedule.margin, 1.5 * MS);
}
END_TEST

START_TEST(the_slowest_byte_is_where_the_interval_closes)
{
	struct schedule_rules rules = rules_at(20, 60);

	rules.guard = 0.2 * MS;
	rules.cost.byte = schedule_slowest_byte(whole, &rules) * 0.999;
	ck_assert_double_eq_tol(schedule_frame_rate(whole, &rules, 0), 30, 0.6);
	rules.cost.byte *= 1.002;
	ck_assert_double_eq(schedule_frame_rate(whole, &rules, 0), 0);
}
END_TEST

static double distance_to_blank(const struct scan *scan, int64_t blank)
{
	return fabs(remainder((double)(blank - scan->blank), scan->period));
}

enum trouble {
	STEADY,
	JITTER,
	LOST,
	LATE,
	ECHO,
	N_TROUBLES
};

static void add_troubled_edge(struct scan_edges *edges, int64_t time, enum trouble trouble,
			      uint64_t *seed)
{
	bool is_hit = random_one_in(seed, 3);

	if (trouble == JITTER || (trouble == LATE && is_hit))
		time += random_between(seed, 0, trouble == LATE ? 3000000 : 300000);
	if (trouble != LOST || !is_hit)
		scan_add_edge(edges, time, NOMINAL);
	if (trouble == ECHO && is_hit)
		scan_add_edge(edges, time + random_between(seed, 1000, 2000000), NOMINAL);
}

START_TEST(a_fit_of_edges_is_within_its_own_doubt)
{
	int fitted = 0, close = 0;

	for (uint64_t round = 0; round < 200; round++) {
		uint64_t seed = round;
		double period = NOMINAL * random_between(&seed, 920, 1080) / 1000;
		int64_t later = EPOCH + (int64_t)(26 * period);
		struct scan_edges edges = { 0 };
		struct scan scan;

		for (int i = 0; i < 24; i++)
			add_troubled_edge(&edges, EPOCH + (int64_t)(i * period), _i, &seed);
		if (!scan_fit_edges(&edges, NOMINAL, &scan))
			continue;
		fitted++;
		close += scan_doubt(&scan, later) < 0.5 * MS;
		ck_assert_double_le(distance_to_blank(&scan, later), scan_doubt(&scan, later));
	}
	ck_assert_int_ge(fitted, 195);
	ck_assert_int_ge(close, 180);
}
END_TEST

START_TEST(edges_far_from_the_expected_rate_are_believed)
{
	static const double rates[] = { 30, 42, 80, 119 };
	struct scan_edges edges = { 0 };
	struct scan scan;

	for (int i = 0; i < 8; i++)
		scan_add_edge(&edges, EPOCH + (int64_t)(i * 1e9 / rates[_i]), NOMINAL);
	ck_assert(scan_fit_edges(&edges, NOMINAL, &scan));
	ck_assert_double_eq_tol(1e9 / scan.period, rates[_i], 0.01);
}
END_TEST

START_TEST(noise_gives_no_fit)
{
	int fitted = 0;

	for (uint64_t round = 0; round < 100; round++) {
		struct scan_edges edges = { 0 };
		uint64_t seed = round;
		int64_t time = EPOCH;
		struct scan scan;

		for (int i = 0; i < 24; i++)
			scan_add_edge(&edges, time += random_between(&seed, 1, 30000000), NOMINAL);
		fitted += scan_fit_edges(&edges, NOMINAL, &scan);
	}
	ck_assert_int_le(fitted, 2);
}
END_TEST

static struct scan_reading reading_at(int64_t time, double period)
{
	double line = floor(fmod((double)(time - EPOCH), period) / period * 344);

	return (struct scan_reading){ time, (line + 0.5) / 344, 0.08 * MS };
}

START_TEST(a_few_readings_find_the_period)
{
	double period = NOMINAL * (0.8 + 0.05 * _i);
	struct scan_follower follower;
	int64_t time = EPOCH + 1234567, later = EPOCH + (int64_t)(12 * period);
	int readings = 0;

	scan_follow_begin(&follower, NOMINAL);
	for (; time; time = scan_next_reading(&follower), readings++) {
		struct scan_reading reading = reading_at(time, period);

		ck_assert(scan_follow(&follower, &reading));
	}
	ck_assert_int_le(readings, 4);
	ck_assert_double_le(distance_to_blank(&follower.scan, later),
			    scan_doubt(&follower.scan, later));
}
END_TEST

START_TEST(a_line_that_stands_still_is_not_a_scan)
{
	struct scan_reading reading = { EPOCH, 0, 0.08 * MS };
	struct scan_follower follower;

	scan_follow_begin(&follower, NOMINAL);
	ck_assert(scan_follow(&follower, &reading));
	reading.time = scan_next_reading(&follower);
	ck_assert(!scan_follow(&follower, &reading));
}
END_TEST

START_TEST(costs_follow_the_bus_and_ignore_a_stall)
{
	struct dbi_bus_info bus = { 1, 40000000, 8, 4096, 0 };
	struct cost_meter meter;

	cost_guess(&meter, &bus);
	ck_assert_double_eq(meter.cost.byte, 200);
	for (int i = 0; i < 5; i++) {
		int64_t stall = i == 4 ? 9000000 : 0;
		struct dbi_write writes[] = {
			{ .ended = 71000 + stall },
			{ .is_pixels = true,
			  .row_size = 1000,
			  .n_rows = 100,
			  .ended = 71000 + 70000 + 25600000 + 2 * stall },
		};

		cost_measure(&meter, writes, 2, 1000);
	}
	ck_assert_double_eq(meter.cost.command, 70000);
	ck_assert_double_eq_tol(meter.cost.byte, 256, 0.1);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_full_frame_has_one_period_and_a_scan_less_its_own_time, 0, 4);
	tcase_add_test(tests, waiting_between_corners_widens_their_interval);
	tcase_add_test(tests, a_thin_column_is_cut_to_follow_the_scan);
	tcase_add_test(tests, columns_side_by_side_take_turns);
	tcase_add_test(tests, the_slowest_byte_is_where_the_interval_closes);
	tcase_add_loop_test(tests, a_fit_of_edges_is_within_its_own_doubt, 0, N_TROUBLES);
	tcase_add_loop_test(tests, edges_far_from_the_expected_rate_are_believed, 0, 4);
	tcase_add_test(tests, noise_gives_no_fit);
	tcase_add_loop_test(tests, a_few_readings_find_the_period, 0, 9);
	tcase_add_test(tests, a_line_that_stands_still_is_not_a_scan);
	tcase_add_test(tests, costs_follow_the_bus_and_ignore_a_stall);
}
