/* The stages from a closed device to a lit picture. */
#include "backends/bus/trace.h"
#include "backends/dbi/stages.h"
#include "common/clock.h"
#include "common/log.h"

int64_t start_connect(struct dbi_device *device)
{
	struct error problem;

	if (running_has_request(device))
		return running_serve_request(device, false);
	if (device->desired.power != POWER_ON)
		brightness_cut(device);
	if (clock_now() < device->retry_at)
		return device->retry_at;
	if (dbi_device_connect(device, device->panel, &problem) < 0)
		return recovery_go_absent(device, &problem, 0);
	shared_lines_attach(&device->lines);
	dbi_device_adopt(device, device->panel);
	device->power.is_identified = !device->config.reads_id;
	stage_go(device, STAGE_PROBE);
	/* Others on these wires connect before anyone pulses a reset that they may share. */
	return clock_now();
}

static int identify(struct dbi_device *device)
{
	int result = 0;

	for (size_t i = 0; i < device->config.n_candidates && !device->power.is_identified; i++) {
		const struct panel *candidate = device->config.candidates[i];

		/* A candidate may need wires that are not configured. */
		if (dbi_device_connect(device, candidate, NULL) < 0)
			continue;
		result = health_is_panel(device, candidate);
		if (result <= 0)
			continue;
		log_debug("%s: found panel %s", device->name, candidate->name);
		trace_describe(device->trace, candidate);
		dbi_device_adopt(device, candidate);
		reads_note_id(device);
		device->power.is_identified = true;
	}
	if (device->power.is_identified)
		return 0;
	return result < 0 ? result : dbi_device_connect(device, device->panel, NULL);
}

/* All that the init sequence does not set, or that a wake may have lost. */
int64_t start_set_up(struct dbi_device *device)
{
	/* Another program may have left the picture scrolled. */
	bool is_taken_over = device->display_is_on && update_can_scroll(&device->update);
	struct dialect_commands commands;
	int result;

	dialect_setup(device->panel, device->report.format, &commands);
	result = device->power.has_slept ? 0 : sequencer_send_all(&device->sequencer, &commands);
	if (result == 0 && (device->update.scroll.bottom || is_taken_over))
		result = frames_reset_scroll(device);
	if (result == 0)
		result = refresh_restore(device);
	if (result == 0)
		result = requests_restore(device);
	/* Last, because a cached contrast is the value for the full level. */
	if (result == 0)
		result = brightness_restore(device);
	refresh_restart_sync(device);
	device->update.window = (struct rect){ 0 };
	device->gram_is_known = false;
	return result < 0 ? result : stage_go(device, STAGE_VERIFY);
}

static uint64_t fingerprint(const struct dbi_device *device)
{
	return dbi_config_fingerprint(&device->config, device->panel);
}

int64_t start_after_init(struct dbi_device *device)
{
	init_record_write(&device->init_record, fingerprint(device));
	return start_set_up(device);
}

static int64_t take_over(struct dbi_device *device)
{
	int result = shared_lines_set(&device->lines, DBI_PIN_SUPPLY, true);

	if (result == 0)
		result = shared_lines_set(&device->lines, DBI_PIN_ENABLE, true);
	log_info("%s: taking over the running panel %s without a reset. 'displayctl reinit' runs "
		 "its init sequence.",
		 device->name, device->panel->name);
	init_record_write(&device->init_record, fingerprint(device));
	sequencer_assume_awake(&device->sequencer);
	/* The program that started it may have set any rate, so a known one is sent. */
	device->refresh.rate = panel_nearest_rate(device->panel, device->panel->refresh.hz);
	device->power.may_take_over = false;
	device->display_is_on = true;
	return result < 0 ? result : start_set_up(device);
}

/* Signals into a panel without supply would feed it through its protection diodes. */
static bool is_supplied(const struct dbi_device *device, enum dbi_pin pin)
{
	struct dbi_bus *bus = device->bus;

	if (!bus->info.has_pin[pin])
		return true;
	return bus->ops->is_pin_active ? bus->ops->is_pin_active(bus, pin)
				       : device->config.take_over == TAKE_OVER_YES;
}

static bool is_held_in_reset(const struct dbi_device *device)
{
	struct dbi_bus *bus = device->bus;

	return bus->info.has_pin[DBI_PIN_RESET] && bus->ops->is_pin_active &&
	       bus->ops->is_pin_active(bus, DBI_PIN_RESET);
}

/* take-over=yes promises no reset, and a module that fails the test would need one. */
static bool may_test_reads_first(const struct dbi_device *device)
{
	return reads_want_test(device) &&
	       (device->config.take_over != TAKE_OVER_YES || device->config.reads_id ||
		device->bus->info.miso == DBI_MISO_SDA);
}

int64_t start_probe(struct dbi_device *device)
{
	/* Opening the reset line may have released it. */
	int64_t answers_at = device->connected_at + device->panel->waits.after_reset;
	int result;

	if (!device->power.may_take_over || !is_supplied(device, DBI_PIN_SUPPLY) ||
	    !is_supplied(device, DBI_PIN_ENABLE) || is_held_in_reset(device) ||
	    !shared_lines_use(&device->lines))
		return recovery_restart(device, device->power.spares_others);
	/* Testing before the reset saves a second reset if the module does not answer. */
	if (may_test_reads_first(device)) {
		if (clock_now() < answers_at)
			return answers_at;
		result = reads_test(device);
		if (result <= 0)
			return result < 0 ? result : recovery_restart(device, false);
	}
	result = identify(device);
	if (result == 0 && device->power.is_identified)
		result = device->config.take_over == TAKE_OVER_YES ? 1 : health_is_running(device);
	if (result > 0 && !init_record_differs(&device->init_record, fingerprint(device)))
		return take_over(device);
	/* A read that failed is tried again after the reset. */
	return device->is_connected ? recovery_restart(device, device->power.spares_others)
				    : result;
}

int64_t start_await_reset(struct dbi_device *device)
{
	enum reset_turn turn;

	if (clock_now() < device->retry_at) {
		shared_lines_yield(&device->lines);
		return device->retry_at;
	}
	turn = shared_lines_ask_reset(&device->lines, device->power.spares_others);
	if (turn == RESET_WAIT)
		return TIME_NEVER;
	device->power.needs_init = false;
	health_note_reset(device);
	return stage_go(device, turn == RESET_PULSE ? STAGE_POWER_UP : STAGE_SOFT_POWER_UP);
}

int64_t start_after_reset(struct dbi_device *device)
{
	int answered = reads_want_test(device) ? reads_test(device) : 1;
	int result = answered < 0 ? answered : identify(device);

	shared_lines_end_reset(&device->lines);
	if (result < 0)
		return result;
	if (!answered)
		return recovery_restart(device, false);
	return device->power.is_identified ? stage_go(device, STAGE_INIT)
					   : recovery_lose_answer(device);
}

int64_t start_verify(struct dbi_device *device)
{
	int result = sync_update(&device->sync);

	if (result < 0 || device->sync.settles_at)
		return result < 0 ? result : device->sync.settles_at;
	refresh_observe(device);
	result = health_verify(device);
	if (result < 0)
		return result;
	if (result == VERDICT_PENDING)
		return clock_now() + (int64_t)device->sync.scan.period;
	if (result == VERDICT_MUTE)
		return recovery_lose_answer(device);
	if (result != VERDICT_WELL)
		return recovery_recover(device, result);
	if (device->report.phase == PHASE_ABSENT) {
		log_info("%s: panel %s answers", device->name, device->panel->name);
		device->report.problem.text[0] = '\0';
		dbi_device_set_phase(device, PHASE_STARTING);
	}
	device->power.has_slept = false;
	return stage_go(device, STAGE_FIRST_FRAME);
}

int64_t start_light_up(struct dbi_device *device)
{
	int64_t result;

	/* Some panels report another status once the display is on. */
	health_distrust_status(device);
	device->display_is_on = true;
	result = health_check(device);
	if (result != VERDICT_WELL)
		return result < 0 ? result : recovery_recover(device, result);
	brightness_fade(device, device->desired.level);
	result = brightness_step(device);
	if (result < 0)
		return result;
	frames_answer(device, true);
	dbi_device_set_phase(device, PHASE_AWAKE);
	recovery_end_reinit(device, 0);
	return stage_go(device, STAGE_LIT);
}

static int64_t after_first_frame(struct dbi_device *device)
{
	int result;

	device->must_send = !device->display_is_on && refresh_claim_second_try(device);
	if (device->must_send)
		return AT_ONCE;
	result = refresh_settle(device);
	if (result < 0)
		return result;
	return device->display_is_on ? start_light_up(device) : stage_go(device, STAGE_DISPLAY_ON);
}

int64_t start_first_frame(struct dbi_device *device)
{
	if (!shared_lines_use(&device->lines))
		return recovery_restart(device, false);
	if (device->has_frame) {
		frames_accept(device, false, false);
		return device->must_send ? frames_send(device) : after_first_frame(device);
	}
	if (running_has_request(device))
		return running_serve_request(device, true);
	if (device->desired.power != POWER_ON)
		return device->display_is_on ? running_start_dimming(device)
					     : stage_go(device, STAGE_SCREEN_OFF);
	if (!frames_are_waiting(device))
		return TIME_NEVER;
	frames_take(device, false);
	return AT_ONCE;
}
