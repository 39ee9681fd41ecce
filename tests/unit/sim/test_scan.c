#include "tests/support/random.h"
#include "tests/unit/sim/bench.h"

#define RUNNING ((struct sim_options){ .running = true })
#define PERIOD 16666667
#define LINES (320 + 24)

static bool is_torn(int64_t after_blank, uint16_t pixel, size_t count, int64_t duration)
{
	uint64_t before = verdict().torn_updates;

	now = sim_panel_next_blank(panel, now) + after_blank;
	sim_panel_begin_update(panel);
	command("2C");
	send_pixels(pixel, count, duration);
	sim_panel_end_update(panel);
	return verdict().torn_updates > before;
}

/* At 60 Hz a full frame has 13 ms to start in at 62.5 MHz, 2 ms at 40 MHz and none at 32 MHz. */
static const struct {
	const char *setup;
	int64_t hz;
	int clean_ms;
} speeds[] = {
	{ "36 00", 62500000, 13 }, { "36 00", 40000000, 2 },
	{ "36 00", 32000000, 0 },  { "C6 19", 32000000, 5 },
	{ "36 D0", 40000000, 2 },  { "36 80", 62500000, 0 },
	{ "36 10", 62500000, 0 },  { "36 20 | 2A 00 00 01 3F | 2B 00 00 00 EF", 62500000, 0 },
};

START_TEST(full_frames_have_the_interval_that_theory_gives)
{
	int64_t step = NS_PER_MS / 4, clean = 0;
	uint16_t pixel = 0;

	plug_in("st7789", RUNNING);
	command(speeds[_i].setup);
	for (int64_t start = 0; start < verdict().period; start += step)
		if (!is_torn(start, ++pixel, 240 * 320, NS_PER_S * 240 * 320 * 16 / speeds[_i].hz))
			clean += step;
	ck_assert_int_le(llabs(clean - speeds[_i].clean_ms * NS_PER_MS),
			 speeds[_i].clean_ms ? 3 * step : 0);
}
END_TEST

START_TEST(a_row_tears_just_as_its_line_is_read)
{
	int64_t read_at = (int64_t)PERIOD * (24 + 100) / LINES;

	plug_in("st7789", RUNNING);
	command("2B 00 64 00 64");
	ck_assert(!is_torn(read_at - 1010, 1, 240, 1000));
	ck_assert(is_torn(read_at - 990, 2, 240, 1000));
	ck_assert(is_torn(read_at - 10, 3, 240, 1000));
	ck_assert(!is_torn(read_at + 10, 4, 240, 1000));
	ck_assert_uint_eq(verdict().updates, 4);
}
END_TEST

START_TEST(only_changes_that_are_seen_can_tear)
{
	plug_in("st7789-240x240", RUNNING);
	ck_assert(!is_torn(0, 0, 240 * 320, 4 * PERIOD));
	ck_assert(is_torn(0, 1, 240 * 320, 4 * PERIOD));
	command("2B 00 F0 01 3F");
	ck_assert(!is_torn(0, 2, 240 * 80, 4 * PERIOD));
	command("2B 00 00 01 3F | 28");
	ck_assert(!is_torn(0, 3, 240 * 320, 4 * PERIOD));
}
END_TEST

static const struct {
	const char *module, *command;
	int drift_ppm;
	double hz;
} rates[] = {
	{ "st7789", "C6 0F", 100000, 66 },    { "st7789", "C6 0F", -100000, 54 },
	{ "st7789", "C6 00", 0, 119 },	      { "st7789", "C6 0F", 10000, 60.6 },
	{ "ili9341", "B1 00 10", 0, 118.63 }, { "ili9341", "B1 00 1F", 0, 61.23 },
	{ "ili9341", "B1 02 10", 0, 29.66 },  { "ili9488", "B1 70 11", 0, 45 },
};

START_TEST(te_follows_the_rate_register)
{
	int64_t times[20];

	plug_in(rates[_i].module,
		(struct sim_options){ .running = true, .drift_ppm = rates[_i].drift_ppm });
	command(rates[_i].command);
	ck_assert_uint_eq(sim_panel_take_te(panel, now += NS_PER_S, times, 20), 0);
	command("35 00");
	ck_assert_uint_eq(sim_panel_take_te(panel, now += 86400 * NS_PER_S, times, 20), 16);
	ck_assert_double_eq_tol(15e9 / (double)(times[15] - times[0]), rates[_i].hz, 0.01);
	ck_assert_int_eq(times[15] + verdict().period, sim_panel_next_blank(panel, now));
	command("10");
	ck_assert_uint_eq(sim_panel_take_te(panel, now += NS_PER_S, times, 20), 0);
	ck_assert_int_eq(sim_panel_next_blank(panel, now), TIME_NEVER);
}
END_TEST

START_TEST(the_oscillator_wanders_within_bounds)
{
	int64_t least = INT64_MAX, most = 0;

	plug_in("st7789", (struct sim_options){ .running = true, .wander_ppm = 1000 });
	for (int second = 0; second < 30; second++, now += NS_PER_S) {
		int64_t period = verdict().period;

		least = MIN(least, period);
		most = MAX(most, period);
	}
	ck_assert_double_eq_tol((double)(most - least) / PERIOD, 0.002, 0.0001);
}
END_TEST

START_TEST(scan_line_counts_from_v_sync_and_te_line_from_blanking)
{
	int64_t blank, edge;

	plug_in("st7789", RUNNING);
	command("44 00 AC | 35 00");
	blank = sim_panel_next_blank(panel, now);
	now = blank + (int64_t)PERIOD * 601 / (2 * LINES);
	ck_assert_uint_eq(ask("45", 3) >> 7, 300 - 12);
	ck_assert_uint_eq(sim_panel_take_te(panel, now, &edge, 1), 1);
	ck_assert_int_eq(edge, blank + PERIOD / 2);
}
END_TEST

/* Of 300 periods: how many edges come, and how many of them not on time. */
static const struct {
	enum sim_fault fault;
	int least, most, least_wrong;
} te_faults[] = {
	{ SIM_FAULT_TE_STUCK, 0, 0 },
	{ SIM_FAULT_TE_MISSING, 170, 230 },
	{ SIM_FAULT_TE_LATE, 300, 300, 290 },
	{ SIM_FAULT_TE_BOUNCING, 600, 900, 300 },
};

START_TEST(te_faults_spoil_edges)
{
	int count = 0, wrong = 0;
	int64_t times[16];

	plug_in("st7789", RUNNING);
	command("35 00");
	sim_panel_inject(panel, te_faults[_i].fault, now, 300 * (int64_t)PERIOD + 1);
	for (int period = 0; period <= 300; period++) {
		int64_t blank = sim_panel_next_blank(panel, now);
		size_t taken = sim_panel_take_te(panel, now = blank + PERIOD / 2, times, 16);

		for (size_t i = 0; i < taken && period < 300; i++, count++)
			wrong += times[i] != blank;
		ck_assert(period < 300 || (taken == 1 && times[0] == blank));
	}
	ck_assert(count >= te_faults[_i].least && count <= te_faults[_i].most);
	ck_assert_int_ge(wrong, te_faults[_i].least_wrong);
}
END_TEST

static const char *const modules[] = { "st7735-80x160", "hd66773r", "ssd1788", "ssd1306", "sh1106",
				       "ssd1322",	"ssd1327",  "ssd1331", "ssd1351" };

START_TEST(any_signals_are_survived)
{
	static const uint8_t likely[] = { 0x00, 0x00, 0x00, 0x01, 0x05, 0x11, 0x12, 0x15, 0x16,
					  0x17, 0x20, 0x21, 0x22, 0x29, 0x2a, 0x2b, 0x2c, 0x30,
					  0x33, 0x36, 0x37, 0x3a, 0x3c, 0x40, 0x45, 0x5c, 0x70,
					  0x72, 0x73, 0x75, 0xa0, 0xaf, 0xb1, 0xb8 };
	enum sim_interface interface = _i / ARRAY_SIZE(modules);
	uint64_t state = _i;
	uint8_t bytes[8], answer[8];
	uint32_t words[8];

	plug_in(modules[_i % ARRAY_SIZE(modules)],
		(struct sim_options){ .interface = interface, .running = true });
	sim_panel_begin_update(panel);
	for (int round = 0; round < 20000; round++, now += NS_PER_MS) {
		size_t size = random_between(&state, 1, 8);
		bool dc = random_one_in(&state, 2);

		for (size_t i = 0; i < size; i++)
			words[i] = bytes[i] =
				random_one_in(&state, 8)
					? random_next(&state)
					: likely[random_next(&state) % sizeof(likely)];
		if (interface > SIM_I2C)
			sim_panel_parallel_write(panel, now, now + 9, dc, words, size);
		else if (interface == SIM_I2C)
			sim_panel_i2c_write(panel, now, now + 9, bytes, size);
		else
			sim_panel_spi(panel, &(struct sim_spi_transfer){ now, now + 9, dc, 8, bytes,
									 round % 9 ? NULL : answer,
									 size });
		sim_panel_deselect(panel);
		if (round % 500 == 0) {
			sim_panel_end_update(panel);
			sim_panel_begin_update(panel);
		}
	}
	ck_assert_uint_gt(verdict().violations, 0);
	ck_assert_uint_le(glass_at(0, 0), 0xffffff);
}
END_TEST

void add_scan_tests(TCase *tests)
{
	tcase_add_loop_test(tests, full_frames_have_the_interval_that_theory_gives, 0,
			    ARRAY_SIZE(speeds));
	tcase_add_test(tests, a_row_tears_just_as_its_line_is_read);
	tcase_add_test(tests, only_changes_that_are_seen_can_tear);
	tcase_add_loop_test(tests, te_follows_the_rate_register, 0, ARRAY_SIZE(rates));
	tcase_add_test(tests, the_oscillator_wanders_within_bounds);
	tcase_add_test(tests, scan_line_counts_from_v_sync_and_te_line_from_blanking);
	tcase_add_loop_test(tests, te_faults_spoil_edges, 0, ARRAY_SIZE(te_faults));
	tcase_add_loop_test(tests, any_signals_are_survived, 0,
			    ARRAY_SIZE(modules) * (SIM_PARALLEL_18 + 1));
}
