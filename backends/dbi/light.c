/* The backlight, whether a device dims it, the controller does, or a simulated bus. */
#include <errno.h>

#include "backends/dbi/bus/trace.h"
#include "backends/dbi/unit.h"
#include "common/clock.h"

int light_init(struct unit *unit, const struct settings *settings, struct error *error)
{
	struct light *light = &unit->light;
	const struct panel *panel = unit->config.candidates[0];
	int result = backlight_create(settings, &light->backlight, error);
	enum backlight_kind kind;

	if (result < 0)
		return result;
	kind = backlight_kind(light->backlight);
	if (kind == BACKLIGHT_PANEL && !panel->backlight.size) {
		error_format(error, "the file of panel '%s' declares no backlight register.",
			     panel->name);
		settings_blame(settings, "backlight", error);
		return -EINVAL;
	}
	if (kind == BACKLIGHT_AUTO && !unit->bus->ops->set_backlight)
		kind = panel->backlight.size ? BACKLIGHT_PANEL : BACKLIGHT_NONE;
	light->exists = kind != BACKLIGHT_NONE;
	light->uses_register = kind == BACKLIGHT_PANEL;
	light->level = -1;
	return 0;
}

static uint8_t scaled(const struct light *light, uint8_t level)
{
	return backlight_scale(light->backlight, level, BACKLIGHT_FULL);
}

/* A device that fails has said so itself, and is no reason to give up the picture. */
static void write_devices(struct unit *unit, uint8_t level)
{
	struct light *light = &unit->light;

	if (!light->exists || level == light->level)
		return;
	light->level = level;
	backlight_write(light->backlight, level);
	if (unit->bus->ops->set_backlight)
		unit->bus->ops->set_backlight(unit->bus, scaled(light, level));
	trace_backlight(unit->trace, clock_now(), level);
}

static int write_register(struct unit *unit, uint8_t level)
{
	struct dialect_commands commands = { 0 };

	if (unit->light.uses_register)
		dialect_backlight(unit->panel, scaled(&unit->light, level), &commands);
	return sequencer_send_all(&unit->sequencer, &commands);
}

void light_cut(struct unit *unit)
{
	unit->light.fade = (struct fade){ 0 };
	write_devices(unit, 0);
}

int light_restore(struct unit *unit)
{
	return unit->light.level < 0 ? 0 : write_register(unit, unit->light.level);
}

static void start_fade(struct light *light, uint8_t level, int64_t asked)
{
	/* A light that was found burning is at an unknown level, and 0 would be a flash. */
	bool can_fade = light->exists && light->level >= 0;

	fade_start(&light->fade, level, clock_now(),
		   can_fade ? backlight_fade_time(light->backlight, asked) : 0);
}

void light_fade(struct unit *unit, uint8_t level)
{
	unit->light.wishes_seen = unit->wishes.levels;
	start_fade(&unit->light, level, -1);
}

void light_follow_wishes(struct unit *unit)
{
	if (unit->light.wishes_seen != unit->wishes.levels)
		start_fade(&unit->light, unit->wishes.level, unit->wishes.fade_time);
	unit->light.wishes_seen = unit->wishes.levels;
}

int64_t light_step(struct unit *unit)
{
	int64_t now = clock_now();
	uint8_t level = fade_level(&unit->light.fade, now);
	int result = level == unit->light.level ? 0 : write_register(unit, level);

	write_devices(unit, level);
	return result < 0 ? result : fade_next_step(&unit->light.fade, now);
}
