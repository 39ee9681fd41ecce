/* Partial mode, engineering controls and raw registers. */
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

static int send_cached(struct dbi_device *device, size_t first)
{
	int result = 0;

	/* One of them may move the address window. */
	if (first < device->regcache.count)
		device->update.window = (struct rect){ 0 };
	for (size_t i = first; i < device->regcache.count && result == 0; i++) {
		const struct regcache_command *regcache = &device->regcache.commands[i];

		result = sequencer_send(&device->sequencer, regcache->command, regcache->data,
					regcache->size);
	}
	return result;
}

int requests_restore(struct dbi_device *device)
{
	return send_cached(device, 0);
}

static int refuse_more(struct backend_request *request)
{
	return error_set(&request->error, -ENOSPC,
			 "%d settings are kept already. Move them to the panel file's init "
			 "sequence, and restart displayd.",
			 REGCACHE_MAX_COMMANDS);
}

static int keep(struct dbi_device *device, struct backend_request *request, uint32_t index,
		const struct dialect_commands *commands)
{
	struct regcache_key key = { request->kind, index };

	if (!regcache_replace(&device->regcache, key, commands->count))
		return refuse_more(request);
	for (size_t i = 0; i < commands->count; i++)
		regcache_add(&device->regcache, key, commands->list[i].command,
			     commands->list[i].data, commands->list[i].size);
	return 0;
}

static struct rect round_rows(const struct panel *panel, struct rect rows)
{
	int32_t step = panel->partial_align, top = MAX(rows.y, 0) / step * step;
	struct rect whole = { 0, 0, panel->width, panel->height };

	if (rows.height <= 0)
		return (struct rect){ 0 };
	return rect_intersect(whole, (struct rect){ 0, top, panel->width,
						    ROUND_UP(rows.y + rows.height, step) - top });
}

static int keep_partial(struct dbi_device *device, struct backend_request *request)
{
	struct dialect_commands commands;
	int result;

	if (!device->panel->has_partial_mode)
		return error_set(&request->error, -ENOTSUP, "panel '%s' has no partial mode.",
				 device->panel->name);
	request->rows = round_rows(device->panel, request->rows);
	dialect_partial(device->panel, request->rows, &commands);
	result = keep(device, request, 0, &commands);
	if (result == 0)
		device->regcache.is_partial = !rect_is_empty(request->rows);
	return result;
}

static int keep_control(struct dbi_device *device, struct backend_request *request)
{
	struct dialect_commands commands;

	if (request->index >= device->panel->n_controls)
		return error_set(&request->error, -ENOENT, "panel '%s' has no such control.",
				 device->panel->name);
	dialect_control(device->panel, &device->panel->controls[request->index], request->values,
			&commands);
	return keep(device, request, request->index, &commands);
}

/* These have waits, or an order with the backlight, that only the state machine keeps. */
static bool changes_power(const struct dialect_ops *dialect, int32_t command)
{
	return command == dialect->soft_reset || command == dialect->sleep_in ||
	       command == dialect->sleep_out || command == dialect->display_on ||
	       command == dialect->display_off;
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
	if (changes_power(dialect, (int32_t)request->index))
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
	if (request->kind == REQUEST_READ_REGISTER && !device->bus->info.can_read)
		return error_set(error, -ENOTSUP, "this bus is wired for writing only.");
	if (request->kind == REQUEST_READ_REGISTER && request->size == 0)
		return error_set(error, -EINVAL, "a read takes at least one byte.");
	if (request->kind == REQUEST_WRITE_REGISTER && request->size % dialect->word_size)
		return error_set(error, -EINVAL, "panel '%s' takes values of %d bytes each.",
				 device->panel->name, dialect->word_size);
	return 0;
}

static int keep_register(struct dbi_device *device, struct backend_request *request)
{
	struct regcache_key key = { request->kind, request->index };

	if (!regcache_replace(&device->regcache, key, 1))
		return refuse_more(request);
	regcache_add(&device->regcache, key, request->index, request->bytes, request->size);
	return 0;
}

static int prepare(struct dbi_device *device, struct backend_request *request, bool is_awake)
{
	int result;

	if (request->kind == REQUEST_PARTIAL)
		return keep_partial(device, request);
	if (request->kind == REQUEST_CONTROL)
		return keep_control(device, request);
	result = check_register(device, request, is_awake);
	if (result < 0 || request->kind == REQUEST_READ_REGISTER)
		return result;
	return keep_register(device, request);
}

/* The commands that prepare() has kept stand last. */
static int send_newest(struct dbi_device *device, const struct backend_request *request)
{
	struct regcache *regcache = &device->regcache;
	size_t first = regcache->count;
	int result;

	while (first > 0 && regcache->commands[first - 1].key.kind == request->kind &&
	       (request->kind == REQUEST_PARTIAL ||
		regcache->commands[first - 1].key.index == request->index))
		first--;
	result = send_cached(device, first);
	/* Any register may turn out to set the rate, or a status bit. */
	refresh_restart_sync(device);
	if (request->kind != REQUEST_WRITE_REGISTER)
		return result;
	device->health.trusts_status = device->health.can_read_format = false;
	if (request->index == dialect_write_command(device->panel)) {
		regcache->count = first;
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

	if (result == 0 && controller_is_awake)
		failure = talk(device, request);
	/* What is kept reaches the panel with the recovery that follows. */
	if (failure < 0 && request->kind == REQUEST_READ_REGISTER)
		result = error_set(&request->error, failure, "the bus failed: %s.",
				   strerror(-failure));
	requests_answer(device, result);
	return failure;
}
