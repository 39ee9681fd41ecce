/* Turns users' requests into cached commands, and replays them. */
#include "backends/controller/regcache.h"

#include <errno.h>
#include <string.h>

_Static_assert(DIALECT_MAX_PARAMETERS <= BACKEND_REQUEST_MAX_BYTES, "a control must fit");

void regcache_clear(struct regcache *regcache)
{
	regcache->count = regcache->newest = 0;
	regcache->is_partial = false;
}

bool regcache_changes_power(const struct panel *panel, uint32_t command)
{
	const struct dialect_ops *dialect = dialect_info(panel->dialect);
	int64_t code = command;

	return code == dialect->soft_reset || code == dialect->sleep_in ||
	       code == dialect->sleep_out || code == dialect->display_on ||
	       code == dialect->display_off;
}

static bool is_set_by(const struct regcache_command *cached, enum backend_request_kind kind,
		      uint32_t index)
{
	return cached->kind == kind && (kind == REQUEST_PARTIAL || cached->index == index);
}

static void remove_at(struct regcache *regcache, size_t at)
{
	regcache->count--;
	memmove(&regcache->commands[at], &regcache->commands[at + 1],
		(regcache->count - at) * sizeof(regcache->commands[0]));
}

/* Whether a later entry, or @request, sets the same thing as the entry @at. */
static bool is_outdated(const struct regcache *regcache, size_t at,
			const struct backend_request *request)
{
	const struct regcache_command *cached = &regcache->commands[at];

	for (size_t i = at + 1; cached->kind == REQUEST_WRITE_REGISTER && i < regcache->count; i++)
		if (is_set_by(&regcache->commands[i], cached->kind, cached->index))
			return true;
	return is_set_by(cached, request->kind, request->index);
}

/*
 * A raw write may select a register page or unlock the writes after it. So an outdated raw
 * write stays in its place, unless it is the last entry or its room is needed.
 */
static int make_room(struct regcache *regcache, struct backend_request *request, size_t n_new)
{
	size_t needed = n_new;

	for (size_t i = 0; i < regcache->count; i++)
		needed += !is_outdated(regcache, i, request);
	if (needed > REGCACHE_MAX_COMMANDS)
		return error_set(&request->error, -ENOSPC,
				 "%d settings are kept already. Move them to the panel file's init "
				 "sequence, and restart displayd.",
				 REGCACHE_MAX_COMMANDS);
	for (size_t i = regcache->count; i-- > 0;)
		if (is_set_by(&regcache->commands[i], request->kind, request->index) &&
		    (request->kind != REQUEST_WRITE_REGISTER || i + 1 == regcache->count))
			remove_at(regcache, i);
	for (size_t i = 0; regcache->count + n_new > REGCACHE_MAX_COMMANDS;) {
		if (is_outdated(regcache, i, request))
			remove_at(regcache, i);
		else
			i++;
	}
	regcache->newest = regcache->count;
	return 0;
}

static void add(struct regcache *regcache, const struct backend_request *request, uint16_t command,
		const uint8_t *data, size_t size)
{
	struct regcache_command *added = &regcache->commands[regcache->count++];

	*added = (struct regcache_command){ request->kind, request->index, command, size };
	memcpy(added->data, data, size);
}

static int store_commands(struct regcache *regcache, struct backend_request *request,
			  const struct dialect_commands *commands)
{
	int result = make_room(regcache, request, commands->count);

	for (size_t i = 0; result == 0 && i < commands->count; i++)
		add(regcache, request, commands->list[i].command, commands->list[i].data,
		    commands->list[i].size);
	return result;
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

static int store_partial(struct regcache *regcache, const struct panel *panel,
			 struct backend_request *request)
{
	struct dialect_commands commands;
	int result;

	if (!panel->has_partial_mode)
		return error_set(&request->error, -ENOTSUP, "panel '%s' has no partial mode.",
				 panel->name);
	request->rows = round_rows(panel, request->rows);
	dialect_partial(panel, request->rows, &commands);
	result = store_commands(regcache, request, &commands);
	if (result == 0)
		regcache->is_partial = !rect_is_empty(request->rows);
	return result;
}

static int store_control(struct regcache *regcache, const struct panel *panel,
			 struct backend_request *request)
{
	struct dialect_commands commands;

	if (request->index >= panel->n_controls)
		return error_set(&request->error, -ENOENT, "panel '%s' has no such control.",
				 panel->name);
	dialect_control(panel, &panel->controls[request->index], request->values, &commands);
	return store_commands(regcache, request, &commands);
}

int regcache_store(struct regcache *regcache, const struct panel *panel,
		   struct backend_request *request)
{
	int result;

	if (request->kind == REQUEST_PARTIAL)
		return store_partial(regcache, panel, request);
	if (request->kind == REQUEST_CONTROL)
		return store_control(regcache, panel, request);
	result = make_room(regcache, request, 1);
	if (result == 0)
		add(regcache, request, request->index, request->bytes, request->size);
	return result;
}

bool regcache_has_command(const struct regcache *regcache, uint32_t command)
{
	for (size_t i = 0; i < regcache->count; i++)
		if (regcache->commands[i].command == command)
			return true;
	return false;
}

void regcache_drop_newest(struct regcache *regcache)
{
	regcache->count = regcache->newest;
}

static int send_from(const struct regcache *regcache, size_t first, struct sequencer *sequencer)
{
	int result = 0;

	for (size_t i = first; i < regcache->count && result == 0; i++) {
		const struct regcache_command *cached = &regcache->commands[i];

		result = sequencer_send(sequencer, cached->command, cached->data, cached->size);
	}
	return result;
}

int regcache_send_newest(const struct regcache *regcache, struct sequencer *sequencer)
{
	return send_from(regcache, regcache->newest, sequencer);
}

int regcache_send_all(const struct regcache *regcache, struct sequencer *sequencer)
{
	return send_from(regcache, 0, sequencer);
}
