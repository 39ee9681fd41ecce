/* The backlight, whether a device dims it, the controller does, or a simulated bus. */
#include <errno.h>

#include "backends/bus/trace.h"
#include "backends/dbi/device.h"
#include "common/clock.h"

int brightness_init(struct dbi_device *device, const struct settings *settings, struct error *error)
{
	struct brightness *brightness = &device->brightness;
	const struct panel *panel = device->config.candidates[0];
	int result = backlight_create(settings, &brightness->backlight, error);
	enum backlight_kind kind;

	if (result < 0)
		return result;
	kind = backlight_kind(brightness->backlight);
	if (kind == BACKLIGHT_PANEL && !panel->backlight.size) {
		error_format(error, "the file of panel '%s' declares no backlight register.",
			     panel->name);
		settings_blame(settings, "backlight", error);
		return -EINVAL;
	}
	if (kind == BACKLIGHT_AUTO && !device->bus->ops->set_backlight)
		kind = panel->backlight.size ? BACKLIGHT_PANEL : BACKLIGHT_NONE;
	brightness->exists = kind != BACKLIGHT_NONE;
	brightness->uses_register = kind == BACKLIGHT_PANEL;
	brightness->level = -1;
	return 0;
}

static uint8_t scaled(const struct brightness *brightness, uint8_t level)
{
	return backlight_scale(brightness->backlight, level, BACKLIGHT_FULL);
}

/* backlight_write() logs a failure itself, and the picture carries on. */
static void write_devices(struct dbi_device *device, uint8_t level)
{
	struct brightness *brightness = &device->brightness;

	if (!brightness->exists || level == brightness->level)
		return;
	brightness->level = level;
	backlight_write(brightness->backlight, level);
	if (device->bus->ops->set_backlight)
		device->bus->ops->set_backlight(device->bus, scaled(brightness, level));
	trace_backlight(device->trace, clock_now(), level);
}

/* The parameters that a user last gave the contrast command, or NULL. */
static const uint8_t *chosen_contrast(const struct dbi_device *device,
				      const struct dialect_command *contrast)
{
	for (size_t i = device->regcache.count; i-- > 0;) {
		const struct regcache_command *cached = &device->regcache.commands[i];

		if (cached->command == contrast->command && cached->size == contrast->size)
			return cached->data;
	}
	return NULL;
}

static int write_register(struct dbi_device *device, uint8_t level)
{
	const struct panel *panel = device->panel;
	struct dialect_commands commands;

	if (!device->brightness.uses_register)
		return 0;
	level = scaled(&device->brightness, level);
	dialect_backlight(panel, level, &commands);
	if (panel->backlight.control[0])
		dialect_contrast(panel, chosen_contrast(device, commands.list), level, &commands);
	return sequencer_send_all(&device->sequencer, &commands);
}

void brightness_cut(struct dbi_device *device)
{
	device->brightness.fade = (struct fade){ 0 };
	write_devices(device, 0);
}

int brightness_restore(struct dbi_device *device)
{
	return device->brightness.level < 0 ? 0 : write_register(device, device->brightness.level);
}

static void start_fade(struct brightness *brightness, uint8_t level, int64_t asked)
{
	/* A backlight that was found on has an unknown level. A fade from 0 would blink. */
	bool can_fade = brightness->exists && brightness->level >= 0;

	fade_start(&brightness->fade, level, clock_now(),
		   can_fade ? backlight_fade_time(brightness->backlight, asked) : 0);
}

void brightness_fade(struct dbi_device *device, uint8_t level)
{
	device->brightness.levels_seen = device->desired.levels;
	start_fade(&device->brightness, level, -1);
}

void brightness_follow_desired(struct dbi_device *device)
{
	if (device->brightness.levels_seen != device->desired.levels)
		start_fade(&device->brightness, device->desired.level, device->desired.fade_time);
	device->brightness.levels_seen = device->desired.levels;
}

int64_t brightness_step(struct dbi_device *device)
{
	int64_t now = clock_now();
	uint8_t level = fade_level(&device->brightness.fade, now);
	int result = level == device->brightness.level ? 0 : write_register(device, level);

	write_devices(device, level);
	return result < 0 ? result : fade_next_step(&device->brightness.fade, now);
}
