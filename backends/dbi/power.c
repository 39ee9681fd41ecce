/* Runs the power machine. Only this file changes a device's stage. */
#include "backends/dbi/stages.h"
#include "common/clock.h"
#include "common/log.h"

/* Nothing is started this close to another panel's turn on the bus. */
#define ROOM_WHILE_LIT NS_PER_MS
#define ROOM_FOR_A_SEQUENCE (5 * NS_PER_MS)

#define NO_JOB (-1)
#define TO(stage) (1U << STAGE_##stage)

/* The bus can fail at any time, so every stage may also go to STAGE_DISCONNECTED. */
static const struct stage_info {
	const char *name;
	int64_t (*run)(struct dbi_device *device);
	/* The sequencer plays this job to its end before `run` is called. */
	int job;
	/* The stages that `run` may ask for. */
	unsigned int next;
} stages[N_STAGES] = {
	[STAGE_DISCONNECTED] = { "disconnected", start_connect, NO_JOB, TO(PROBE) },
	[STAGE_PROBE] = { "probe", start_probe, NO_JOB, TO(AWAIT_RESET) | TO(VERIFY) },
	[STAGE_AWAIT_RESET] = { "await-reset", start_await_reset, NO_JOB,
				TO(POWER_UP) | TO(SOFT_POWER_UP) },
	[STAGE_POWER_UP] = { "power-up", start_after_reset, JOB_POWER_UP,
			     TO(INIT) | TO(AWAIT_RESET) },
	[STAGE_SOFT_POWER_UP] = { "soft-power-up", start_after_reset, JOB_POWER_UP_SOFTLY,
				  TO(INIT) | TO(AWAIT_RESET) },
	[STAGE_INIT] = { "init", start_after_init, JOB_INIT, TO(VERIFY) },
	[STAGE_VERIFY] = { "verify", start_verify, NO_JOB, TO(FIRST_FRAME) | TO(AWAIT_RESET) },
	[STAGE_FIRST_FRAME] = { "first-frame", start_first_frame, NO_JOB,
				TO(DISPLAY_ON) | TO(LIT) | TO(DIM) | TO(SCREEN_OFF) |
					TO(AWAIT_RESET) },
	[STAGE_DISPLAY_ON] = { "display-on", start_light_up, JOB_ON, TO(LIT) | TO(AWAIT_RESET) },
	[STAGE_LIT] = { "lit", running_lit, NO_JOB, TO(DIM) | TO(AWAIT_RESET) },
	[STAGE_DIM] = { "dim", running_dim, NO_JOB, TO(DISPLAY_OFF) },
	[STAGE_DISPLAY_OFF] = { "display-off", running_after_display_off, JOB_OFF, TO(SCREEN_OFF) },
	[STAGE_SCREEN_OFF] = { "screen-off", running_screen_off, NO_JOB,
			       TO(VERIFY) | TO(SLEEP_IN) | TO(AWAIT_RESET) },
	[STAGE_SLEEP_IN] = { "sleep-in", running_after_sleep_in, JOB_SLEEP, TO(ASLEEP) },
	[STAGE_ASLEEP] = { "asleep", running_asleep, NO_JOB,
			   TO(SLEEP_OUT) | TO(POWER_DOWN) | TO(AWAIT_RESET) },
	[STAGE_SLEEP_OUT] = { "sleep-out", start_set_up, JOB_WAKE, TO(VERIFY) },
	[STAGE_POWER_DOWN] = { "power-down", running_after_power_down, JOB_POWER_DOWN,
			       TO(UNPOWERED) },
	[STAGE_UNPOWERED] = { "unpowered", running_unpowered, NO_JOB, TO(AWAIT_RESET) },
};

const char *power_stage_name(enum stage stage)
{
	return stages[stage].name;
}

bool power_allows(enum stage from, enum stage to)
{
	return to == STAGE_DISCONNECTED || (stages[from].next >> to & 1);
}

static bool takes_frames(enum stage stage)
{
	return stage == STAGE_LIT || stage == STAGE_FIRST_FRAME;
}

static void enter_next_stage(struct dbi_device *device)
{
	enum stage from = device->stage, to = device->power.next_stage;

	/* The panel's state is then unknown, so the only safe way on is to start again. */
	if (!power_allows(from, to)) {
		struct error problem;

		error_format(&problem,
			     "a bug in displayd: stage %s may not lead to %s. Please report it.",
			     stages[from].name, stages[to].name);
		recovery_go_absent(device, &problem, 0);
		to = device->power.next_stage;
	}
	log_debug("%s: stage %s -> %s", device->name, stages[from].name, stages[to].name);
	device->stage = to;
	if (stages[to].job != NO_JOB)
		sequencer_begin(&device->sequencer, (enum sequencer_job)stages[to].job);
	frames_accept(device, takes_frames(to), to == STAGE_FIRST_FRAME);
}

static int64_t run_stage(struct dbi_device *device)
{
	const struct stage_info *stage = &stages[device->stage];
	int64_t room = device->stage == STAGE_LIT ? ROOM_WHILE_LIT : ROOM_FOR_A_SEQUENCE;
	int result;

	if (frames_are_waiting(device) && !takes_frames(device->stage) && !device->has_frame)
		frames_refuse(device);
	if (arbiter_free_until(&device->arbiter) - room < clock_now())
		return TIME_NEVER;
	result = stage->job == NO_JOB ? 0 : sequencer_run(&device->sequencer);
	if (result)
		return result < 0 ? result : device->sequencer.due;
	return stage->run(device);
}

int64_t power_step(void *data)
{
	struct dbi_device *device = data;
	uint64_t frames = device->report.stats.frames;
	int64_t due = AT_ONCE;

	dbi_device_read_desired(device);
	if (!device->desired.may_start)
		return TIME_NEVER;
	/* After each update, the other panels on this bus get their turn. */
	while (due == AT_ONCE && device->report.stats.frames == frames) {
		due = run_stage(device);
		if (due < 0)
			due = recovery_lose_bus(device, (int)due);
		if (device->power.next_stage != device->stage)
			enter_next_stage(device);
	}
	dbi_device_publish(device);
	return due;
}
