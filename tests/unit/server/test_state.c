/* Walks the state table cell by cell, beside the rules of docs/architecture.md spelled out anew. */
#include "server/state.h"
#include "tests/support/test_main.h"

static const struct {
	/* Awake; awake with a commit waiting; asleep. */
	const char *awake, *waiting, *asleep;
	bool is_exclusive, is_running;
} expected[N_DRIVERS] = {
	[DRIVER_COMMITS] = { "standby", "sw-update", "sleep" },
	[DRIVER_RING] = { "hw-update", "hw-cmd-queue", "hw-update-sleep", false, true },
	[DRIVER_CAMERA] = { "dc-update", "dc-cmd-queue", "dc-update-sleep", false, true },
	[DRIVER_JPEG_RING] = { "jpeg-video-update", "jpeg-video-cmd-queue", "hw-update-sleep",
			       false, true },
	[DRIVER_JPEG_CAMERA] = { "jpeg-video-update", "jpeg-video-cmd-queue", "dc-update-sleep",
				 false, true },
	[DRIVER_RESERVED_RING] = { "camera-active", "camera-cmd-queue", "hw-update-sleep", true },
	[DRIVER_RESERVED_CAMERA] = { "camera-active", "camera-cmd-queue", "dc-update-sleep", true },
	[DRIVER_EXCLUSIVE_RING] = { "camera-update", "camera-cmd-queue", "hw-update-sleep", true,
				    true },
	[DRIVER_EXCLUSIVE_CAMERA] = { "camera-update", "camera-cmd-queue", "dc-update-sleep", true,
				      true },
};

static const char *expected_name(enum power_phase phase, enum driver driver, bool waiting)
{
	if (phase == PHASE_AWAKE)
		return waiting ? expected[driver].waiting : expected[driver].awake;
	if (phase == PHASE_ASLEEP)
		return expected[driver].asleep;
	return phase == PHASE_ABSENT ? "idle" : "initial";
}

static enum commit_fate expected_fate(enum power_phase phase, enum driver driver, bool is_owner)
{
	if (phase == PHASE_ABSENT || phase == PHASE_ASLEEP ||
	    (expected[driver].is_exclusive && !is_owner))
		return FATE_KEEP;
	return phase == PHASE_AWAKE && expected[driver].is_running ? FATE_RIDE : FATE_SHOW;
}

START_TEST(each_cell_has_its_states_and_fates)
{
	enum power_phase phase = _i % N_POWER_PHASES;
	enum driver driver = _i / N_POWER_PHASES;
	const struct state_cell *cell = state_cell(phase, driver);

	ck_assert_pstr_eq(state_name(cell->state), expected_name(phase, driver, false));
	ck_assert_pstr_eq(state_name(cell->waiting_state), expected_name(phase, driver, true));
	ck_assert_int_eq(cell->fate, expected_fate(phase, driver, false));
	ck_assert_int_eq(cell->owner_fate, expected_fate(phase, driver, true));
}
END_TEST

START_TEST(every_state_but_the_interrupting_one_has_a_cell)
{
	uint32_t seen = 1U << STATE_NONE | 1U << STATE_MEM_UPDATE;

	for (int i = 0; i < N_POWER_PHASES * N_DRIVERS; i++) {
		const struct state_cell *cell = state_cell(i % N_POWER_PHASES, i / N_POWER_PHASES);

		seen |= 1U << cell->state | 1U << cell->waiting_state;
	}
	ck_assert_uint_eq(seen, (1U << N_STATES) - 1);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, each_cell_has_its_states_and_fates, 0,
			    N_POWER_PHASES * N_DRIVERS);
	tcase_add_test(tests, every_state_but_the_interrupting_one_has_a_cell);
}
