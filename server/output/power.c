/* Passes power requests to the backend, and puts an idle output to sleep. */
#include "server/output/power.h"

#include "server/ipc/pending_reply.h"
#include "server/output/output.h"

static void answer_waiting(struct power *power)
{
	list_for_each_safe(struct pending_reply, reply, &power->waiting, link)
		pending_reply_send(reply, 0, NULL);
}

static void arm_idle_timer(struct power *power)
{
	bool runs = power->idle_timeout > 0 && power->wanted == POWER_ON;

	loop_arm(power->timer, runs ? power->last_activity + power->idle_timeout : TIME_NEVER);
}

void power_want(struct output *output, enum power_mode mode)
{
	struct power *power = &output->power;

	if (mode != power->wanted)
		answer_waiting(power);
	power->wanted = mode;
	power->sleeps_for_idle = false;
	power->last_activity = clock_now();
	arm_idle_timer(power);
}

static bool has_reached_given(const struct output *output)
{
	const struct backend_status *status = &output->backend->status;
	enum power_mode given = output->power.given;

	return status->phase == PHASE_ABSENT ||
	       (status->power == given &&
		status->phase == (given == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP));
}

bool power_is_settled(const struct output *output)
{
	return output->power.given == output->power.wanted && has_reached_given(output);
}

enum power_phase power_phase(const struct output *output)
{
	enum power_phase phase = output->backend->status.phase;

	return phase == PHASE_ASLEEP && output->power.given == POWER_ON ? PHASE_STARTING : phase;
}

enum power_phase power_coming_phase(const struct output *output)
{
	enum power_phase phase = output->backend->status.phase;

	if (phase == PHASE_ABSENT)
		return phase;
	if (output->power.wanted != POWER_ON)
		return PHASE_ASLEEP;
	return power_is_settled(output) ? PHASE_AWAKE : PHASE_STARTING;
}

void power_update(struct output *output)
{
	struct power *power = &output->power;

	/* A panel that keeps failing to start must still be able to go dark. */
	if (power->given != power->wanted &&
	    (has_reached_given(output) || output->backend->status.phase == PHASE_STARTING)) {
		power->given = power->wanted;
		/* First, so that a trace shows no traffic under `sleep`. */
		if (power_phase(output) == PHASE_STARTING)
			output_set_state(output, STATE_INITIAL);
		output->backend->ops->set_power(output->backend, power->given);
	}
	if (power_is_settled(output))
		answer_waiting(power);
}

void power_note_activity(struct output *output)
{
	if (output->power.sleeps_for_idle)
		power_want(output, POWER_ON);
	else if (output->power.idle_timeout > 0)
		output->power.last_activity = clock_now();
}

/* Activity only notes the time, so the timer may find that it is early. */
static void idle_timer_fired(void *data)
{
	struct output *output = data;
	struct power *power = &output->power;

	if (router_is_held(&output->router) || input_manager_is_calibrating(output))
		power->last_activity = clock_now();
	if (clock_now() < power->last_activity + power->idle_timeout) {
		arm_idle_timer(power);
		return;
	}
	power_want(output, POWER_SLEEP);
	power->sleeps_for_idle = true;
	output_update(output);
}

void power_configure(struct output *output)
{
	struct power *power = &output->power;

	power->idle_timeout =
		(int64_t)(settings_real(output->config->settings, "idle-timeout-s") * NS_PER_S);
	power->last_activity = clock_now();
	arm_idle_timer(power);
}

void power_forget_backend(struct output *output)
{
	output->power.given = POWER_ON;
	answer_waiting(&output->power);
}

bool power_init(struct output *output)
{
	list_init(&output->power.waiting);
	output->power.timer = loop_add_timer(output->server->loop, idle_timer_fired, output);
	return output->power.timer;
}

void power_finish(struct power *power)
{
	loop_remove(power->timer);
}
