/* Walks the state table cell by cell, beside the rules of docs/architecture.md spelled out anew. */
#include "server/output/state.h"
#include "tests/support/test_main.h"

static const struct {
	/* Awake; awake with a commit waiting; asleep. */
	const char *awake, *waiting, *asleep;
	bool is_exclusive, is_running;
} expected[N_FRAME_SOURCES] = {
	[FRAME_SOURCE_COMMITS] = { "standby", "sw-update", "sleep" },
	[FRAME_SOURCE_RING] = { "hw-update", "hw-cmd-queue", "hw-update-sleep", false, true },
	[FRAME_SOURCE_CAMERA] = { "dc-update", "dc-cmd-queue", "dc-update-sleep", false, true },
	[FRAME_SOURCE_JPEG_RING] = { "jpeg-video-update", "jpeg-video-cmd-queue", "hw-update-sleep",
				     false, true },
	[FRAME_SOURCE_JPEG_CAMERA] = { "jpeg-video-update", "jpeg-video-cmd-queue",
				       "dc-update-sleep", false, true },
	[FRAME_SOURCE_RESERVED_RING] = { "camera-active", "camera-cmd-queue", "hw-update-sleep",
					 true },
	[FRAME_SOURCE_RESERVED_CAMERA] = { "camera-active", "camera-cmd-queue", "dc-update-sleep",
					   true },
	[FRAME_SOURCE_EXCLUSIVE_RING] = { "camera-update", "camera-cmd-queue", "hw-update-sleep",
					  true, true },
	[FRAME_SOURCE_EXCLUSIVE_CAMERA] = { "camera-update", "camera-cmd-queue", "dc-update-sleep",
					    true, true },
};

static const char *expected_name(enum power_phase phase, enum frame_source frame_source,
				 bool waiting)
{
	if (phase == PHASE_AWAKE)
		return waiting ? expected[frame_source].waiting : expected[frame_source].awake;
	if (phase == PHASE_ASLEEP)
		return expected[frame_source].asleep;
	return phase == PHASE_ABSENT ? "idle" : "initial";
}

static enum commit_action expected_fate(enum power_phase phase, enum frame_source frame_source,
					bool is_owner)
{
	if (phase == PHASE_ABSENT || phase == PHASE_ASLEEP ||
	    (expected[frame_source].is_exclusive && !is_owner))
		return COMMIT_DEFER;
	return phase == PHASE_AWAKE && expected[frame_source].is_running ? COMMIT_JOIN_STREAM
									 : COMMIT_SHOW;
}

START_TEST(each_cell_has_its_states_and_fates)
{
	enum power_phase phase = _i % N_POWER_PHASES;
	enum frame_source frame_source = _i / N_POWER_PHASES;
	const struct state_cell *cell = state_cell(phase, frame_source);

	ck_assert_pstr_eq(state_name(cell->state), expected_name(phase, frame_source, false));
	ck_assert_pstr_eq(state_name(cell->waiting_state),
			  expected_name(phase, frame_source, true));
	ck_assert_int_eq(cell->action, expected_fate(phase, frame_source, false));
	ck_assert_int_eq(cell->owner_action, expected_fate(phase, frame_source, true));
}
END_TEST

START_TEST(every_state_but_the_interrupting_one_has_a_cell)
{
	uint32_t seen = 1U << STATE_NONE | 1U << STATE_MEM_UPDATE;

	for (int i = 0; i < N_POWER_PHASES * N_FRAME_SOURCES; i++) {
		const struct state_cell *cell = state_cell(i % N_POWER_PHASES, i / N_POWER_PHASES);

		seen |= 1U << cell->state | 1U << cell->waiting_state;
	}
	ck_assert_uint_eq(seen, (1U << N_STATES) - 1);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, each_cell_has_its_states_and_fates, 0,
			    N_POWER_PHASES * N_FRAME_SOURCES);
	tcase_add_test(tests, every_state_but_the_interrupting_one_has_a_cell);
}
