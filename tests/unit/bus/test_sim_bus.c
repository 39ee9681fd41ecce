#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "backends/bus/trace.h"
#include "backends/sim/sim_bus.h"
#include "common/text.h"
#include "tests/support/random.h"
#include "tests/support/virtual_runtime.h"
#include "tests/unit/bus/rig.h"

static struct sim_report report_of(struct dbi_bus *bus)
{
	struct sim_report report;

	sim_panel_report(sim_bus_panel(bus), clock_now(), &report);
	return report;
}

static const char *const interfaces[] = {
	"4-wire",      "3-wire",     "3-wire spi-9-bit=packed",
	"16-bit",      "start-byte", "i2c",
	"parallel-8",  "parallel-9", "parallel-16",
	"parallel-18",
};

START_TEST(a_window_arrives_over_every_interface)
{
	uint8_t rows[30][128], id[3];
	struct dbi_write write = { 0x2c, true, rows[0], 3 * 38, 30, 128 };
	uint64_t state = _i;
	struct dbi_bus *bus;
	struct image glass;
	char keys[96];

	snprintf(keys, sizeof(keys), "sim-running=yes sim-bufsiz=%d interface=%s",
		 _i % 2 ? 4096 : 37, interfaces[_i / 2]);
	bus = rig_sim(rig_setup("st7789", keys));
	random_fill(&state, rows, sizeof(rows));
	rig_write(bus, 0x3a, false, "66");
	rig_write(bus, 0x2a, false, "00 07 00 2C");
	rig_write(bus, 0x2b, false, "01 00 01 1D");
	ck_assert_int_eq(bus->ops->write(bus, &write, 1), 0);
	image_init(&glass, FORMAT_XRGB8888, 240, 320);
	ck_assert_int_eq(bus->ops->read_glass(bus, &glass), 0);
	for (int y = 0; y < 30; y++)
		for (int i = 0; i < 3 * 38; i++)
			ck_assert_int_eq(image_pixel(&glass, 7 + i / 3, 256 + y)[2 - i % 3] >> 2,
					 rows[y][i] >> 2);
	image_finish(&glass);
	if (bus->info.can_read) {
		ck_assert_int_eq(bus->ops->read(bus, 0x04, id, 3), 0);
		ck_assert_mem_eq(id, "\x85\x85\x52", 3);
	}
	ck_assert_str_eq(report_of(bus).last_violation, "");
}
END_TEST

START_TEST(a_frame_costs_its_clocks_and_its_calls)
{
	static uint8_t frame[240 * 320 * 2];
	struct dbi_bus *bus = rig_sim(rig_setup("st7789", "sim-running=yes"));
	struct dbi_write write = { 0x2c, true, frame, 480, 320, 480 };

	ck_assert_int_eq(bus->ops->write(bus, &write, 1), 0);
	/* The command at 10 MHz, the pixels at 40, and calls for it, for D/C and for 38 messages.
	 */
	ck_assert_int_eq(write.ended - write.started, 800 + 30720000 + 40 * 20000);
	ck_assert_int_eq(clock_now(), write.ended);
	ck_assert_uint_eq(bus->bytes_sent, 1 + sizeof(frame));
}
END_TEST

static const struct {
	const char *keys, *id;
} answers[] = {
	{ "", "00 93 41" },
	{ "sim-miso=no", "FF FF FF" },
	{ "sim-miso=low", "00 00 00" },
	{ "sim-cs=no", "FF FF FF" },
	{ "sim-module=none", "FF FF FF" },
	{ "sim-module=st7789", "00 00 00" },
};

START_TEST(the_wiring_and_the_module_decide_the_answer)
{
	struct dbi_bus *bus = rig_sim(rig_setup("ili9341", answers[_i].keys));
	struct bytes expected = hex(answers[_i].id);
	uint8_t id[3];

	ck_assert_int_eq(bus->ops->read(bus, 0xd3, id, 3), 0);
	ck_assert_mem_eq(id, expected.data, 3);
	ck_assert_uint_eq(report_of(bus).violations, 0);
}
END_TEST

START_TEST(a_floating_miso_gives_every_byte)
{
	struct dbi_bus *bus =
		rig_sim(rig_setup("st7789", "sim-running=yes sim-miso=noise miso=yes"));
	bool was_seen[256] = { 0 };
	uint8_t answer;

	for (int i = 0; i < 4000; i++) {
		ck_assert_int_eq(bus->ops->read(bus, 0x0a, &answer, 1), 0);
		was_seen[answer] = true;
	}
	ck_assert_ptr_null(memchr(was_seen, false, sizeof(was_seen)));
}
END_TEST

START_TEST(a_slow_clock_stretches_transfers_while_it_lasts)
{
	static uint8_t frame[240 * 320 * 2];
	struct dbi_bus *bus = rig_sim(
		rig_setup("st7789", "sim-running=yes sim-call-us=0 sim-faults=slow-clock+60"));
	struct dbi_write write = { 0x2c, true, frame, 480, 320, 480 };

	ck_assert_int_eq(bus->ops->write(bus, &write, 1), 0);
	ck_assert_int_eq(write.ended - write.started, (800 + 30720000) / 5 * 8);
	virtual_run_for(20 * NS_PER_MS);
	ck_assert_int_eq(bus->ops->write(bus, &write, 1), 0);
	ck_assert_int_eq(write.ended - write.started, 800 + 30720000);
}
END_TEST

START_TEST(a_shared_reset_line_wipes_both_panels)
{
	struct dbi_bus *first = rig_sim(rig_setup("st7789", "sim-running=yes sim-bus=x"));
	struct dbi_bus *second = rig_sim(rig_setup("ssd1788", "sim-running=yes sim-bus=x"));
	struct dbi_bus *apart = rig_sim(rig_setup("st7789", "sim-running=yes"));

	ck_assert_str_eq(first->shared_name, second->shared_name);
	ck_assert_str_ne(first->shared_name, apart->shared_name);
	ck_assert(report_of(second).lit);
	first->ops->set_pin(first, DBI_PIN_RESET, true);
	ck_assert(!report_of(first).lit && !report_of(second).lit && report_of(apart).lit);
}
END_TEST

START_TEST(faults_come_when_the_config_says)
{
	struct dbi_bus *bus = rig_sim(
		rig_setup("st7789", "sim-running=yes sim-faults=Bus_Error@10+5,reset-glitch@30"));

	ck_assert_int_eq(rig_write(bus, 0x13, false, ""), 0);
	virtual_run_for(10 * NS_PER_MS);
	ck_assert_int_eq(rig_write(bus, 0x2a, false, "00 00 00 01"), -EIO);
	virtual_run_for(10 * NS_PER_MS);
	ck_assert_int_eq(rig_write(bus, 0x13, false, ""), 0);
	ck_assert(report_of(bus).awake);
	virtual_run_for(10 * NS_PER_MS);
	ck_assert(!report_of(bus).awake);
	ck_assert_uint_eq(report_of(bus).violations, 0);
}
END_TEST

static char *trace_of(const char *panel, void (*play)(struct dbi_bus *bus, struct trace *trace))
{
	struct dbi_bus_setup *setup = rig_setup(
		panel, "sim-running=yes sim-drift-ppm=0 sim-wander-ppm=0 sim-te-jitter-us=0");
	char path[] = "/tmp/displayd-trace-XXXXXX", *text;
	size_t size;

	close(mkstemp(path));
	ck_assert_int_eq(trace_open(rig_loop, path, &setup->trace, NULL), 0);
	play(rig_sim(setup), setup->trace);
	rig_destroy_buses();
	trace_close(setup->trace);
	ck_assert_int_eq(file_read(path, 1 << 26, &text, &size, NULL), 0);
	unlink(path);
	return text;
}

static void play_everything(struct dbi_bus *bus, struct trace *trace)
{
	int64_t edge;
	uint8_t mode;

	trace_state(trace, clock_now(), "standby");
	trace_backlight(trace, clock_now(), 255);
	rig_write(bus, 0x35, false, "00");
	trace_frame(trace, clock_now(), 7);
	rig_write(bus, 0x2c, true, "F8 00");
	bus->ops->read(bus, 0x0a, &mode, 1);
	virtual_run_for(20 * NS_PER_MS);
	bus->ops->take_te(bus, &edge, 1);
	virtual_run_for(20 * NS_PER_MS);
	bus->ops->set_pin(bus, DBI_PIN_RESET, true);
	virtual_run_for(NS_PER_S);
}

START_TEST(the_trace_has_every_kind_of_line)
{
	char *text = trace_of("st7789", play_everything);

	ck_assert_str_eq(text, "# displayd-trace 1 panel=st7789 gram=240x320 blank-lines=24\n"
			       "1000000000000 blank\n"
			       "1000000000000 state standby\n"
			       "1000000000000 backlight 255\n"
			       "1000000020000 cmd 1000000061600 35 00\n"
			       "1000000061600 frame 7\n"
			       "1000000101600 cmd 1000000102400 2c\n"
			       "1000000142400 data 1000000142800 f800\n"
			       "1000000182800 read 1000000190800 0a 9c\n"
			       "1000016666667 blank\n"
			       "1000016666667 te\n"
			       "1000033333334 blank\n"
			       "1000040210800 reset 0\n");
	free(text);
}
END_TEST

static void play_long_idle(struct dbi_bus *bus, struct trace *trace)
{
	rig_write(bus, 0x20, false, "00 05");
	virtual_run_for(7200 * NS_PER_S + 5 * NS_PER_MS);
}

START_TEST(an_idle_panel_logs_every_blank_without_waking_anyone)
{
	uint64_t wakeups = virtual_wakeups();
	char *text = trace_of("ili9325", play_long_idle);
	int n_lines = 0;

	for (const char *letter = text; *letter; letter++)
		n_lines += *letter == '\n';
	ck_assert_int_eq(n_lines, 3 + 7200 * 60);
	ck_assert_ptr_nonnull(strstr(text, " 0020 0005\n"));
	ck_assert_uint_le(virtual_wakeups() - wakeups, 3);
	free(text);
}
END_TEST

void add_sim_bus_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_window_arrives_over_every_interface, 0,
			    2 * ARRAY_SIZE(interfaces));
	tcase_add_test(tests, a_frame_costs_its_clocks_and_its_calls);
	tcase_add_loop_test(tests, the_wiring_and_the_module_decide_the_answer, 0,
			    ARRAY_SIZE(answers));
	tcase_add_test(tests, a_floating_miso_gives_every_byte);
	tcase_add_test(tests, a_slow_clock_stretches_transfers_while_it_lasts);
	tcase_add_test(tests, a_shared_reset_line_wipes_both_panels);
	tcase_add_test(tests, faults_come_when_the_config_says);
	tcase_add_test(tests, the_trace_has_every_kind_of_line);
	tcase_add_test(tests, an_idle_panel_logs_every_blank_without_waking_anyone);
}
