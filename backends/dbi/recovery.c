/* What happens when a panel loses its state, stops answering, or its bus fails. */
#include <errno.h>
#include <string.h>

#include "backends/dbi/stages.h"
#include "common/clock.h"
#include "common/log.h"

#define FIRST_RETRY (200 * NS_PER_MS)
#define PROBE_PERIOD NS_PER_S
#define RECOVERIES_LOGGED 3

void recovery_end_reinit(struct dbi_device *device, int result)
{
	if (device->power.is_reinitialising)
		requests_answer(device, result);
	device->power.is_reinitialising = false;
}

static void go_dark(struct dbi_device *device)
{
	brightness_cut(device);
	frames_refuse(device);
	device->display_is_on = device->gram_is_known = device->power.has_slept = false;
	device->power.may_take_over = false;
}

int64_t recovery_restart(struct dbi_device *device, bool spares_others)
{
	go_dark(device);
	if (device->report.phase != PHASE_ABSENT)
		dbi_device_set_phase(device, PHASE_STARTING);
	device->power.spares_others = spares_others;
	return stage_go(device, STAGE_AWAIT_RESET);
}

int64_t recovery_go_absent(struct dbi_device *device, const struct error *problem, int64_t wait)
{
	bool is_new = device->report.phase != PHASE_ABSENT;
	bool differs = strcmp(problem->text, device->report.problem.text) != 0;

	if (is_new)
		log_warning("%s: %s", device->name, problem->text);
	else if (differs && !device->is_connected)
		log_info("%s: %s", device->name, problem->text);
	device->has_news |= differs;
	device->report.problem = *problem;
	if (device->power.is_reinitialising)
		device->desired.request->error = *problem;
	recovery_end_reinit(device, -ENODEV);
	/* Until the device has been open once, a panel behind it may be lit and running. */
	if (device->is_connected || !device->power.may_take_over)
		go_dark(device);
	dbi_device_disconnect(device);
	dbi_device_set_phase(device, PHASE_ABSENT);
	device->power.spares_others = !wait;
	device->retry_at = clock_now() + (wait ? wait : is_new ? FIRST_RETRY : PROBE_PERIOD);
	return stage_go(device, STAGE_DISCONNECTED);
}

int64_t recovery_lose_bus(struct dbi_device *device, int failure)
{
	struct error problem;

	device->report.stats.bus_errors++;
	error_format(&problem, "the bus failed: %s. Check the panel's wiring and its device.",
		     strerror(-failure));
	return recovery_go_absent(device, &problem, 0);
}

static const char *describe_silence(const struct dbi_device *device)
{
	if (device->power.is_identified)
		return "the panel no longer answers. Check its supply, its wiring and MISO.";
	if (device->reads.state == READS_SDA_UNUSED)
		return "the module answers on SDA, not on MISO. Set 'miso = sda', or name the "
		       "panel with 'panel'.";
	if (!reads_may_identify(device))
		return "the module's ID cannot be read with this wiring. Name the panel with "
		       "'panel'.";
	return "no panel answers with a known ID. Check its supply, its wiring and MISO, or name "
	       "the panel with 'panel'.";
}

int64_t recovery_lose_answer(struct dbi_device *device)
{
	struct error problem;

	error_format(&problem, "%s", describe_silence(device));
	return recovery_go_absent(device, &problem, 0);
}

int64_t recovery_recover(struct dbi_device *device, enum verdict verdict)
{
	int64_t wait = health_back_off(device);
	struct error problem;

	device->report.stats.recoveries++;
	if (device->health.failures <= RECOVERIES_LOGGED)
		log_warning("%s: %s; initialising it again", device->name,
			    verdict == VERDICT_RESET  ? "the panel has lost its state"
			    : verdict == VERDICT_MUTE ? "the panel has stopped answering"
						      : "the panel's TE has fallen silent");
	/* The back-off for this verdict has already passed, with the picture lit. */
	if (verdict == VERDICT_TE_STILL_LOST)
		return recovery_restart(device, true);
	if (wait < PROBE_PERIOD) {
		device->retry_at = clock_now() + wait;
		return recovery_restart(device, false);
	}
	error_format(&problem,
		     "the panel keeps losing its state. Check its supply and reset line.");
	return recovery_go_absent(device, &problem, wait);
}
