/*
 * Tells a panel that has lost its state from one whose MISO or TE is merely not wired.
 * A signal counts only after it has been seen to work, and a reading only if it is steady.
 */
#include "backends/dbi/device.h"
#include "common/clock.h"

#define FIRST_BACK_OFF (250 * NS_PER_MS)
/* Doublings: to 32 s after proof of a fault, and to 256 s without proof. */
#define MOST_DOUBLINGS 7
#define MOST_DOUBLINGS_IN_DOUBT 10
#define WELL_AFTER_CHECKS 3

#define DCS_READ_PIXEL_FORMAT 0x0c
#define DEPTH_BITS 0x07
#define DEPTH_AFTER_RESET 0x06
/* In the power mode: normal or partial, and none of the bits that a panel asleep keeps clear. */
#define MODE_BITS 0x28
#define NORMAL_MODE_BIT 0x08
#define AWAKE_BITS 0x53

enum status {
	STATUS_RIGHT,
	STATUS_MUTE,
	STATUS_ASLEEP,
	STATUS_WRONG,
	/* The readings differ from each other. */
	STATUS_NOISE,
};

static bool has_status(const struct dbi_device *device)
{
	return device->bus->info.can_read && device->panel->health.size;
}

static enum status classify(const struct dbi_device *device, const struct panel_reading *right,
			    const uint8_t *answer)
{
	if (panel_reading_matches(right, answer))
		return STATUS_RIGHT;
	if (reads_is_undriven(answer, right->size))
		return STATUS_MUTE;
	if (device->panel->dialect == DIALECT_DCS && right->command == DCS_READ_POWER_MODE &&
	    answer[0] & MODE_BITS && !(answer[0] & AWAKE_BITS))
		return STATUS_ASLEEP;
	return STATUS_WRONG;
}

/* One reading is enough only where it changes nothing. Any other must be confirmed. */
static int read_status(struct dbi_device *device, bool display_on, bool *is_driven)
{
	struct panel_reading right =
		dialect_health(device->panel, display_on, device->regcache.is_partial);
	uint8_t answer[PANEL_MAX_ID_BYTES] = { 0 };
	int result = device->bus->ops->read(device->bus, right.command, answer, right.size);
	enum status status;

	if (result < 0)
		return result;
	/* Scrolling is a mode of its own, so a controller may clear the bit for normal mode. */
	if (device->update.scroll_sent.bottom && right.command == DCS_READ_POWER_MODE)
		right.mask[0] &= ~NORMAL_MODE_BIT;
	status = classify(device, &right, answer);
	if (status == STATUS_RIGHT ? device->health.trusts_status
				   : status == STATUS_MUTE && !device->health.has_answered)
		return status;
	result = reads_confirm(device, right.command, answer, right.size);
	if (result <= 0)
		return result < 0 ? result : STATUS_NOISE;
	*is_driven = !reads_is_undriven(answer, right.size);
	return classify(device, &right, answer);
}

static int judge_status(struct dbi_device *device, bool display_on)
{
	struct health *health = &device->health;
	bool is_driven = false, was_trusted = health->trusts_status;
	int status;

	if (!has_status(device))
		return VERDICT_WELL;
	status = read_status(device, display_on, &is_driven);
	if (status < 0)
		return status;
	health->trusts_status = status == STATUS_RIGHT;
	health->has_answered |= health->trusts_status && is_driven;
	if (status == STATUS_MUTE && health->has_answered && (was_trusted || !display_on))
		return VERDICT_MUTE;
	return status == STATUS_ASLEEP || (status == STATUS_WRONG && was_trusted) ? VERDICT_RESET
										  : VERDICT_WELL;
}

int health_is_panel(struct dbi_device *device, const struct panel *panel)
{
	const struct panel_reading *id =
		device->bus->info.width > 1 ? &panel->id : &panel->serial_id;
	uint8_t answer[PANEL_MAX_ID_BYTES] = { 0 };
	int result;

	if (!reads_may_identify(device) || !id->size)
		return 0;
	result = device->bus->ops->read(device->bus, id->command, answer, id->size);
	if (result < 0 || reads_is_undriven(answer, id->size) || !panel_reading_matches(id, answer))
		return MIN(result, 0);
	result = reads_confirm(device, id->command, answer, id->size);
	return result <= 0 ? result : panel_reading_matches(id, answer);
}

int health_is_running(struct dbi_device *device)
{
	bool is_driven = false;
	int status = has_status(device) ? read_status(device, true, &is_driven) : STATUS_MUTE;

	return status < 0 ? status : status == STATUS_RIGHT && is_driven;
}

void health_note_reset(struct dbi_device *device)
{
	device->health.trusts_status = device->health.can_read_format = false;
	device->health.has_seen_te = false;
}

void health_distrust_status(struct dbi_device *device)
{
	device->health.trusts_status = false;
}

void health_note_raw_write(struct dbi_device *device)
{
	device->health.trusts_status = device->health.can_read_format = false;
}

void health_forget_failures(struct dbi_device *device)
{
	device->health.failures = 0;
}

static int depth_code(const struct dbi_device *device)
{
	return wire_format_info(device->report.format)->colmod & DEPTH_BITS;
}

static int has_our_format(struct dbi_device *device)
{
	uint8_t answer = 0;
	int result = device->bus->ops->read(device->bus, DCS_READ_PIXEL_FORMAT, &answer, 1);

	/* A misread must not cause a reset. */
	if (result == 0 && (answer & DEPTH_BITS) != depth_code(device))
		result = reads_confirm(device, DCS_READ_PIXEL_FORMAT, &answer, 1);
	return result < 0 ? result
			  : !reads_is_undriven(&answer, 1) &&
				    (answer & DEPTH_BITS) == depth_code(device);
}

bool health_can_verify_wake(const struct dbi_device *device)
{
	return device->health.can_read_format || device->health.has_seen_te;
}

static int listen_for_te(struct dbi_device *device)
{
	int result = sync_listen(&device->sync);

	if (device->sync.last_edge)
		device->health.has_seen_te = device->health.has_ever_seen_te = true;
	return result;
}

/* Asleep, a panel's status is the same as after a reset. Its pixel format and TE are not. */
static int judge_wake(struct dbi_device *device)
{
	if (device->health.can_read_format) {
		int result = has_our_format(device);

		return result < 0 ? result : result ? VERDICT_WELL : VERDICT_RESET;
	}
	if (!device->health.has_seen_te || device->sync.last_edge)
		return VERDICT_WELL;
	return clock_now() < sync_silent_at(&device->sync) ? VERDICT_PENDING : VERDICT_RESET;
}

static int learn_format(struct dbi_device *device)
{
	int result = 0;

	if (device->health.trusts_status && device->panel->dialect == DIALECT_DCS &&
	    depth_code(device) != DEPTH_AFTER_RESET && !device->health.can_read_format) {
		result = has_our_format(device);
		device->health.can_read_format = result > 0;
	}
	return MIN(result, 0);
}

int health_verify(struct dbi_device *device)
{
	int verdict = listen_for_te(device);

	if (verdict < 0 || !device->config.check_period)
		return verdict;
	if (device->power.has_slept)
		verdict = judge_wake(device);
	if (verdict == VERDICT_WELL)
		verdict = judge_status(device, device->display_is_on);
	/* A panel that pulses TE is there, and it is MISO that has failed. */
	if (verdict == VERDICT_MUTE && device->sync.last_edge)
		verdict = VERDICT_WELL;
	return verdict == VERDICT_WELL ? learn_format(device) : verdict;
}

static int64_t back_off(int failures, int most_doublings)
{
	return failures ? FIRST_BACK_OFF << MIN(failures - 1, most_doublings) : 0;
}

static int judge_te(struct dbi_device *device, int64_t now)
{
	struct health *health = &device->health;
	int64_t silent_at = sync_silent_at(&device->sync);

	if (now < silent_at) {
		if (health->has_seen_te &&
		    now - device->sync.last_edge > 2 * device->sync.scan.period)
			health->check_at = MIN(health->check_at, silent_at);
		return VERDICT_WELL;
	}
	if (health->has_seen_te)
		return VERDICT_TE_LOST;
	if (!health->has_ever_seen_te || health->trusts_status)
		return VERDICT_WELL;
	return now < health->failed_at + back_off(health->failures, MOST_DOUBLINGS_IN_DOUBT)
		       ? VERDICT_PENDING
		       : VERDICT_TE_STILL_LOST;
}

int health_check(struct dbi_device *device)
{
	struct health *health = &device->health;
	int64_t period = device->config.check_period, now = clock_now();
	bool can_tell = has_status(device) || sync_has_te(&device->sync);
	int verdict;

	health->check_at = period && can_tell ? now + period : TIME_NEVER;
	if (health->check_at == TIME_NEVER)
		return VERDICT_WELL;
	verdict = judge_status(device, true);
	if (verdict == VERDICT_WELL)
		verdict = listen_for_te(device);
	if (verdict == VERDICT_WELL)
		verdict = judge_te(device, now);
	if (verdict == VERDICT_WELL && (health->trusts_status || health->has_seen_te) &&
	    now > health->failed_at + back_off(health->failures, MOST_DOUBLINGS) +
			    WELL_AFTER_CHECKS * MAX(period, NS_PER_S))
		health->failures = 0;
	return verdict == VERDICT_PENDING ? VERDICT_WELL : verdict;
}

int64_t health_back_off(struct dbi_device *device)
{
	struct health *health = &device->health;
	int64_t wait = back_off(health->failures, MOST_DOUBLINGS);

	health->failures = MIN(health->failures + 1, MOST_DOUBLINGS_IN_DOUBT + 1);
	health->failed_at = clock_now();
	return wait;
}
