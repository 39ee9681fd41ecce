#include "server/power.h"

#include "server/output.h"
#include "server/request.h"

static void answer_waiting(struct power *power)
{
	list_for_each_safe(struct errand, errand, &power->waiting, link)
		errand_finish(errand, 0, NULL, NULL);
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
	power->is_dozing = false;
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
	if (output->power.is_dozing)
		power_want(output, POWER_ON);
	else if (output->power.idle_timeout > 0)
		output->power.last_activity = clock_now();
}

/* Activity only notes the time, so the timer may find that it is early. */
static void idle_timer_fired(void *data)
{
	struct output *output = data;
	struct power *power = &output->power;

	if (clock_now() < power->last_activity + power->idle_timeout) {
		arm_idle_timer(power);
		return;
	}
	power_want(output, POWER_SLEEP);
	power->is_dozing = true;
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

int handle_set_power(struct request *request)
{
	Displayd__Power mode = request->message->set_power->power;
	int result = request_check_range(request, mode, POWER_ON, POWER_OFF, "the power mode");
	struct output *output = request->output;
	struct errand *errand = NULL;

	if (result == 0)
		result = errand_create(request, &errand);
	if (result != 0)
		return result;
	power_want(output, (enum power_mode)mode);
	list_add(&output->power.waiting, &errand->link);
	output_update(output);
	return REQUEST_ANSWERED;
}

int handle_set_backlight(struct request *request)
{
	const Displayd__SetBacklight *message = request->message->set_backlight;
	int result = request_check_range(request, message->level, 0, 255, "the backlight level");
	struct backend *backend = request->output->backend;

	if (result == 0)
		result = request_check_range(request, message->fade_ms, 0, 3600000, "fade_ms");
	if (result < 0)
		return result;
	if (backend->status.backlight < 0)
		return error_set(&request->error, -ENOTSUP,
				 "output '%s' has no backlight. Set 'backlight' in its section of "
				 "displayd's config file.",
				 request->output->name);
	backend->ops->set_backlight(backend, (uint8_t)message->level,
				    message->has_fade_ms ? message->fade_ms * NS_PER_MS : -1);
	return 0;
}
