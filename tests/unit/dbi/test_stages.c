/* The power machine's table: what it promises, and that the code takes each of its transitions. */
#include <stdio.h>
#include <string.h>

#include "backends/dbi/power.h"
#include "common/log.h"
#include "tests/unit/dbi/fixture.h"

static bool was_taken[N_STAGES][N_STAGES];
static enum stage present;

/* Whether a path leads @from one stage @to another, without entering @avoided or @also_avoided. */
static bool leads(enum stage from, enum stage to, enum stage avoided, enum stage also_avoided)
{
	bool is_reached[N_STAGES] = { false };

	is_reached[from] = true;
	for (int round = 0; round < N_STAGES; round++)
		for (enum stage a = 0; a < N_STAGES; a++)
			for (enum stage b = 0; is_reached[a] && b < N_STAGES; b++)
				is_reached[b] |=
					b != avoided && b != also_avoided && power_allows(a, b);
	return is_reached[to];
}

START_TEST(every_stage_is_reachable_and_leads_back_to_a_picture)
{
	ck_assert(leads(STAGE_DISCONNECTED, _i, N_STAGES, N_STAGES));
	ck_assert(leads(_i, STAGE_LIT, STAGE_DISCONNECTED, N_STAGES));
}
END_TEST

START_TEST(no_path_skips_a_step_that_the_panel_needs)
{
	ck_assert(!leads(STAGE_DISCONNECTED, STAGE_LIT, STAGE_FIRST_FRAME, N_STAGES));
	ck_assert(!leads(STAGE_SCREEN_OFF, STAGE_LIT, STAGE_FIRST_FRAME, N_STAGES));
	ck_assert(!leads(STAGE_ASLEEP, STAGE_FIRST_FRAME, STAGE_VERIFY, N_STAGES));
	ck_assert(!leads(STAGE_LIT, STAGE_DISPLAY_OFF, STAGE_DIM, N_STAGES));
	ck_assert(!leads(STAGE_LIT, STAGE_POWER_DOWN, STAGE_SLEEP_IN, N_STAGES));
	ck_assert(!leads(STAGE_UNPOWERED, STAGE_LIT, STAGE_INIT, STAGE_DISCONNECTED));
	ck_assert(!leads(STAGE_AWAIT_RESET, STAGE_LIT, STAGE_INIT, STAGE_DISCONNECTED));
}
END_TEST

static enum stage find_stage(const char *name)
{
	enum stage stage = 0;

	while (stage < N_STAGES - 1 && strcmp(name, power_stage_name(stage)) != 0)
		stage++;
	ck_assert_str_eq(name, power_stage_name(stage));
	return stage;
}

static void note_transition(const char *message)
{
	char from[32], to[32];

	if (sscanf(message, "main: stage %31s -> %31s", from, to) != 2)
		return;
	present = find_stage(to);
	was_taken[find_stage(from)][present] = true;
}

static void begin(const char *settings)
{
	stop();
	watch.read_log = note_transition;
	present = STAGE_DISCONNECTED;
	launch("panel=st7735 %s", settings);
}

static void run_to(enum stage stage)
{
	for (int i = 0; i < 10000 && present != stage; i++)
		rig_run_for(&rig, MS / 2);
	ck_assert_int_eq(present, stage);
}

static void reinit(void)
{
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
}

static void walk_sleep_and_wake(void)
{
	begin("sim-supply=yes");
	settle(&rig);
	for (enum power_mode mode = POWER_SCREEN_OFF; mode <= POWER_OFF; mode++) {
		set_power(&rig, mode);
		set_power(&rig, POWER_ON);
	}
	set_power(&rig, POWER_SCREEN_OFF);
	reinit();
	set_power(&rig, POWER_SLEEP);
	reinit();
	set_power(&rig, POWER_ON);
}

static void walk_faults(void)
{
	stop();
	watch.read_log = note_transition;
	/* The pause keeps the machine in display-on long enough to be seen there. */
	launch("panel=%s", panel_like("st7735", "[on]\ncommand = 29\ndelay = 20"));
	run_to(STAGE_VERIFY);
	inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
	run_to(STAGE_DISPLAY_ON);
	inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
	settle(&rig);
	reinit();
}

static void walk_take_over(void)
{
	begin("sim-running=yes");
	settle(&rig);
	begin("sim-running=yes");
	set_power(&rig, POWER_SLEEP);
	begin("sim-running=yes");
	run_to(STAGE_VERIFY);
	reinit();
}

/* The other panel's reset pulse serves this one too. */
static void walk_silent_modules(void)
{
	struct rig sub = { .name = "sub" };

	begin("sim-miso=no take-over=no");
	settle(&rig);
	begin("sim-miso=no take-over=yes sim-running=yes sim-bus=shared");
	settle(&rig);
	rig_start(&sub, loop, "panel=st7735 sim-bus=shared");
	settle(&sub);
	settle(&rig);
	rig_submit(&sub, &(struct backend_request){ REQUEST_REINIT });
	rig_run_for(&rig, SECOND);
	rig_stop(&sub);
}

START_TEST(each_declared_transition_is_taken_and_no_other)
{
	log_set_level(LOG_LEVEL_DEBUG);
	walk_sleep_and_wake();
	walk_faults();
	walk_take_over();
	walk_silent_modules();
	for (enum stage from = 0; from < N_STAGES; from++)
		for (enum stage to = STAGE_DISCONNECTED + 1; to < N_STAGES; to++)
			ck_assert_msg(was_taken[from][to] == power_allows(from, to),
				      "%s -> %s: taken %d", power_stage_name(from),
				      power_stage_name(to), was_taken[from][to]);
	log_set_level(LOG_LEVEL_INFO);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, every_stage_is_reachable_and_leads_back_to_a_picture, 0,
			    N_STAGES);
	tcase_add_test(tests, no_path_skips_a_step_that_the_panel_needs);
	tcase_add_test(tests, each_declared_transition_is_taken_and_no_other);
}
