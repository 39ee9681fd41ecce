/* Supply and reset lines that two panels share although their buses are separate. */
#include <stdio.h>

#include "backends/controller/shared_lines.h"
#include "common/clock.h"
#include "common/loop.h"
#include "tests/support/test_main.h"
#include "tests/support/virtual_runtime.h"

static struct side {
	struct dbi_bus bus;
	struct arbiter_user wires;
	struct shared_lines lines;
	int steps;
} first, second;

static struct loop *loop;
static bool lines[N_DBI_PINS];

static int set_line(struct dbi_bus *bus, enum dbi_pin pin, bool active)
{
	lines[pin] = active;
	return 0;
}

static int64_t count_step(void *data)
{
	((struct side *)data)->steps++;
	return TIME_NEVER;
}

static void detach(void *data)
{
	shared_lines_detach(&((struct side *)data)->lines);
}

static void plug_in(struct side *side, const char *shared_name)
{
	static const struct dbi_bus_ops ops = { .set_pin = set_line };

	*side = (struct side){ .bus.ops = &ops,
			       .wires = { count_step, detach, side },
			       .lines = { &side->bus, &side->wires } };
	for (int pin = 0; pin < N_DBI_PINS; pin++) {
		side->bus.info.has_pin[pin] = true;
		snprintf(side->bus.pin_names[pin], sizeof(side->bus.pin_names[pin]), "%d", pin);
	}
	ck_assert_int_eq(arbiter_join(&side->wires, loop, shared_name), 0);
	shared_lines_attach(&side->lines);
	shared_lines_set(&side->lines, DBI_PIN_SUPPLY, true);
	ck_assert(shared_lines_use(&side->lines));
}

static void set_up(void)
{
	loop = loop_create();
	plug_in(&first, "spi0");
	plug_in(&second, "spi1");
	virtual_run_for(NS_PER_MS);
	first.steps = second.steps = 0;
}

static void tear_down(void)
{
	arbiter_leave(&first.wires);
	arbiter_leave(&second.wires);
	loop_destroy(loop);
}

START_TEST(the_last_to_need_a_supply_cuts_it)
{
	shared_lines_set(&first.lines, DBI_PIN_RESET, true);
	shared_lines_set(&first.lines, DBI_PIN_SUPPLY, false);
	ck_assert(lines[DBI_PIN_SUPPLY] && !lines[DBI_PIN_RESET]);
	shared_lines_set(&second.lines, DBI_PIN_SUPPLY, false);
	ck_assert(!lines[DBI_PIN_SUPPLY]);
}
END_TEST

START_TEST(one_pulse_waits_for_both_and_serves_both)
{
	ck_assert_int_eq(shared_lines_ask_reset(&first.lines, false), RESET_WAIT);
	virtual_run_for(NS_PER_MS);
	ck_assert_int_eq(second.steps, 1);
	ck_assert(!shared_lines_use(&second.lines));
	ck_assert_int_eq(shared_lines_ask_reset(&second.lines, false), RESET_WAIT);
	virtual_run_for(NS_PER_MS);
	ck_assert_int_eq(first.steps, 1);

	ck_assert_int_eq(shared_lines_ask_reset(&first.lines, false), RESET_PULSE);
	shared_lines_set(&first.lines, DBI_PIN_RESET, true);
	ck_assert(lines[DBI_PIN_RESET]);
	shared_lines_set(&first.lines, DBI_PIN_RESET, false);
	shared_lines_end_reset(&first.lines);
	ck_assert_int_eq(shared_lines_ask_reset(&second.lines, false), RESET_SKIP);
	ck_assert(shared_lines_use(&first.lines) && shared_lines_use(&second.lines));
}
END_TEST

START_TEST(a_panel_that_leaves_blocks_nobody)
{
	ck_assert_int_eq(shared_lines_ask_reset(&first.lines, false), RESET_WAIT);
	arbiter_leave(&second.wires);
	ck_assert_int_eq(shared_lines_ask_reset(&first.lines, false), RESET_PULSE);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, the_last_to_need_a_supply_cuts_it);
	tcase_add_test(tests, one_pulse_waits_for_both_and_serves_both);
	tcase_add_test(tests, a_panel_that_leaves_blocks_nobody);
}
