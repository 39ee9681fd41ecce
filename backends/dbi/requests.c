/* Serves requests for partial mode, engineering controls and raw registers. */
#include <errno.h>
#include <string.h>

#include "backends/dbi/device.h"

struct backend_request *requests_waiting(const struct dbi_device *device)
{
	return device->desired.requests != device->report.requests_done ? device->desired.request
									: NULL;
}

void requests_answer(struct dbi_device *device, int result)
{
	device->desired.request->result = result;
	device->report.requests_done++;
	device->has_news = true;
}

int requests_restore(struct dbi_device *device)
{
	/* A cached command may move the address window. */
	if (device->regcache.count)
		device->update.window = (struct rect){ 0 };
	return regcache_send_all(&device->regcache, &device->sequencer);
}

static int check_register(const struct dbi_device *device, struct backend_request *request,
			  bool is_awake)
{
	const struct dialect_ops *dialect = dialect_info(device->panel->dialect);
	struct error *error = &request->error;

	if (request->index >> 8 * dialect->word_size || request->size > BACKEND_REQUEST_MAX_BYTES)
		return error_set(
			error, -ERANGE, "panel '%s' has %d-bit registers of up to %d bytes.",
			device->panel->name, 8 * dialect->word_size, BACKEND_REQUEST_MAX_BYTES);
	/* These need waits, and an order with the backlight, that only the power machine keeps. */
	if (regcache_changes_power(device->panel, request->index))
		return error_set(error, -EINVAL,
				 "command %02X changes the panel's power state. Use displayctl's "
				 "sleep, wake or reinit instead.",
				 (unsigned int)request->index);
	if (device->report.phase == PHASE_ABSENT)
		return error_set(error, -ENODEV, "no panel has answered: %.400s",
				 device->report.problem.text);
	if (!is_awake)
		return error_set(error, -EAGAIN,
				 "the panel is asleep. Run 'displayctl wake' first.");
	if (request->kind == REQUEST_READ_REGISTER && reads_check_request(device, error) < 0)
		return -ENOTSUP;
	if (request->kind == REQUEST_READ_REGISTER && request->size == 0)
		return error_set(error, -EINVAL, "a read takes at least one byte.");
	if (request->kind == REQUEST_WRITE_REGISTER && request->size % dialect->word_size)
		return error_set(error, -EINVAL, "panel '%s' takes values of %d bytes each.",
				 device->panel->name, dialect->word_size);
	return 0;
}

static int prepare(struct dbi_device *device, struct backend_request *request, bool is_awake)
{
	bool is_raw =
		request->kind == REQUEST_READ_REGISTER || request->kind == REQUEST_WRITE_REGISTER;
	int result = is_raw ? check_register(device, request, is_awake) : 0;

	if (result < 0 || request->kind == REQUEST_READ_REGISTER)
		return result;
	return regcache_store(&device->regcache, device->panel, request);
}

static int send_newest(struct dbi_device *device, const struct backend_request *request)
{
	int result = regcache_send_newest(&device->regcache, &device->sequencer);

	/* Any register may turn out to set the address window, the rate or a status bit. */
	device->update.window = (struct rect){ 0 };
	refresh_restart_sync(device);
	/* A new contrast is the value for the full level, and the present level may be lower. */
	if (result == 0 && request->kind == REQUEST_CONTROL &&
	    device->panel->backlight.control[0] && device->brightness.level < BACKLIGHT_FULL)
		result = brightness_restore(device);
	if (request->kind != REQUEST_WRITE_REGISTER)
		return result;
	health_note_raw_write(device);
	if (request->index == dialect_write_command(device->panel)) {
		regcache_drop_newest(&device->regcache);
		device->gram_is_known = false;
	}
	return result;
}

static int talk(struct dbi_device *device, struct backend_request *request)
{
	if (request->kind == REQUEST_READ_REGISTER)
		return device->bus->ops->read(device->bus, request->index, request->bytes,
					      request->size);
	return send_newest(device, request);
}

int requests_serve(struct dbi_device *device, bool controller_is_awake)
{
	struct backend_request *request = requests_waiting(device);
	int result = prepare(device, request, controller_is_awake), failure = 0;

	/* Partial mode ends scrolling, and so may any raw write. */
	if (result == 0 && controller_is_awake &&
	    (request->kind == REQUEST_PARTIAL || request->kind == REQUEST_WRITE_REGISTER))
		failure = frames_end_scrolling(device);
	if (result == 0 && failure == 0 && controller_is_awake)
		failure = talk(device, request);
	/* What is cached reaches the panel with the recovery that follows. */
	if (failure < 0 && request->kind == REQUEST_READ_REGISTER)
		result = error_set(&request->error, failure, "the bus failed: %s.",
				   strerror(-failure));
	requests_answer(device, result);
	return failure;
}
