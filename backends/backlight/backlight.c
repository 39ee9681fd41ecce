/* Reads the backlight keys, and sets the class device, PWM and GPIO line that they name. */
#include "backends/backlight/backlight.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "backends/backlight/dimmer.h"
#include "backends/hw/gpio.h"
#include "common/clock.h"
#include "common/log.h"

#define LEVEL_UNKNOWN (-1)

const struct setting_key backlight_keys[] = {
	{ "backlight", SETTING_TEXT, .words = "auto|none|panel", .fallback = "auto" },
	{ "backlight-pwm", SETTING_TEXT },
	{ "backlight-pwm-hz", SETTING_INTEGER, 1, 10000000, .fallback = "10000" },
	{ "backlight-gpio", SETTING_TEXT },
	{ "backlight-min", SETTING_INTEGER, 0, BACKLIGHT_FULL, .fallback = "1" },
	{ "backlight-max", SETTING_INTEGER, 1, BACKLIGHT_FULL, .fallback = "255" },
	{ "backlight-default", SETTING_INTEGER, 0, BACKLIGHT_FULL, .fallback = "255" },
	{ "backlight-fade-ms", SETTING_INTEGER, 0, 60000, .fallback = "0" },
	{ 0 },
};

struct backlight {
	enum backlight_kind kind;
	uint8_t min, max, default_level;
	int64_t fade_time;
	/* Empty unless a class device dims the light. */
	char class_folder[DIMMER_PATH_MAX];
	struct pwm_address pwm;
	/* NULL unless a line switches the light, alone or beside a dimmer. */
	char *line;

	struct dimmer dimmer;
	struct gpio *gpio;
	int written_level;
	/* The last failure, which is not logged again. */
	struct error complaint;
};

static enum backlight_kind choose_kind(const struct settings *settings)
{
	if (settings_is(settings, "backlight", "none"))
		return BACKLIGHT_NONE;
	if (settings_is(settings, "backlight", "panel"))
		return BACKLIGHT_PANEL;
	if (!settings_is(settings, "backlight", "auto"))
		return BACKLIGHT_SYSFS;
	if (settings_has(settings, "backlight-pwm"))
		return BACKLIGHT_PWM;
	return settings_has(settings, "backlight-gpio") ? BACKLIGHT_GPIO : BACKLIGHT_AUTO;
}

static int refuse(const struct settings *settings, const char *key, const char *why,
		  struct error *error)
{
	error_format(error, "'%s' cannot be '%.80s'. %s", key, settings_text(settings, key), why);
	settings_blame(settings, key, error);
	return -EINVAL;
}

static int read_devices(struct backlight *light, const struct settings *settings,
			struct error *error)
{
	const char *pwm = settings_text(settings, "backlight-pwm");
	const char *line = settings_text(settings, "backlight-gpio");

	if (light->kind == BACKLIGHT_NONE)
		return 0;
	if (pwm && light->kind != BACKLIGHT_PWM)
		return refuse(settings, "backlight",
			      "'backlight-pwm' dims the light already; remove one of them.", error);
	if (pwm && !dimmer_parse_pwm(pwm, &light->pwm))
		return refuse(settings, "backlight-pwm",
			      "It takes CHIP:CHANNEL, as in pwmchip0:1, and perhaps 'active-low'.",
			      error);
	if (light->kind == BACKLIGHT_SYSFS &&
	    !dimmer_parse_class(settings_text(settings, "backlight"), light->class_folder))
		return refuse(settings, "backlight", "It takes a name in /sys/class/backlight.",
			      error);
	if (line && !(light->line = strdup(line)))
		return error_no_memory(error);
	return gpio_check_setting(settings, "backlight-gpio", error);
}

int backlight_create(const struct settings *settings, struct backlight **backlight,
		     struct error *error)
{
	struct backlight *light = malloc(sizeof(*light));
	int result;

	if (!light)
		return error_no_memory(error);
	*light = (struct backlight){
		.kind = choose_kind(settings),
		.min = settings_integer(settings, "backlight-min"),
		.max = settings_integer(settings, "backlight-max"),
		.default_level = settings_integer(settings, "backlight-default"),
		.fade_time = settings_integer(settings, "backlight-fade-ms") * NS_PER_MS,
		.pwm.period = NS_PER_S / MAX(settings_integer(settings, "backlight-pwm-hz"), 1),
		.dimmer = DIMMER_CLOSED,
		.written_level = LEVEL_UNKNOWN,
	};
	if (light->min > light->max)
		result = refuse(settings, "backlight-min", "It exceeds 'backlight-max'.", error);
	else
		result = read_devices(light, settings, error);
	if (result < 0)
		backlight_destroy(light);
	else
		*backlight = light;
	return result;
}

static void release_line(struct backlight *light)
{
	gpio_close(light->gpio);
	light->gpio = NULL;
}

void backlight_destroy(struct backlight *backlight)
{
	if (!backlight)
		return;
	dimmer_close(&backlight->dimmer);
	release_line(backlight);
	free(backlight->line);
	free(backlight);
}

enum backlight_kind backlight_kind(const struct backlight *backlight)
{
	return backlight->kind;
}

uint8_t backlight_default_level(const struct backlight *backlight)
{
	return backlight->default_level;
}

int64_t backlight_fade_time(const struct backlight *backlight, int64_t asked)
{
	return asked < 0 ? backlight->fade_time : asked;
}

uint32_t backlight_scale(const struct backlight *backlight, uint8_t level, uint32_t full)
{
	const uint64_t steps = BACKLIGHT_FULL - 1, whole = steps * BACKLIGHT_FULL;
	uint64_t share;

	if (level == 0)
		return 0;
	share = backlight->min * steps + (uint64_t)(backlight->max - backlight->min) * (level - 1);
	return MAX((share * full + whole / 2) / whole, 1);
}

static int write_dimmer(struct backlight *light, uint8_t level, struct error *error)
{
	bool is_pwm = light->kind == BACKLIGHT_PWM;
	int result = 0;

	if (!is_pwm && !light->class_folder[0])
		return 0;
	if (light->dimmer.value_fd < 0)
		result = is_pwm ? dimmer_open_pwm(&light->dimmer, &light->pwm, error)
				: dimmer_open_class(&light->dimmer, light->class_folder, error);
	if (result < 0)
		return result;
	result = dimmer_set(&light->dimmer, backlight_scale(light, level, light->dimmer.full));
	if (result < 0)
		error_format(error, "%s refuses a new level: %s.",
			     is_pwm ? light->pwm.chip : light->class_folder, strerror(-result));
	return result;
}

static int write_line(struct backlight *light, bool on, struct error *error)
{
	struct gpio_request request = { "backlight-gpio", light->line, GPIO_OUTPUT_INACTIVE };
	int result = 0;

	if (!light->line)
		return 0;
	if (!light->gpio)
		result = gpio_open(&request, &light->gpio, error);
	if (result < 0)
		return result;
	result = gpio_set(light->gpio, on);
	if (result < 0)
		error_format(error, "cannot set line %s: %s.", light->line, strerror(-result));
	return result;
}

int backlight_write(struct backlight *backlight, uint8_t level)
{
	struct error error;
	int dimmed, switched;

	if (level == backlight->written_level)
		return 0;
	/* One device that fails must not keep the other from going dark. */
	dimmed = write_dimmer(backlight, level, &error);
	switched = write_line(backlight, level > 0, &error);
	if (dimmed == 0 && switched == 0) {
		backlight->written_level = level;
		backlight->complaint.text[0] = '\0';
		return 0;
	}
	if (strcmp(backlight->complaint.text, error.text) != 0)
		log_warning("backlight: %s", error.text);
	backlight->complaint = error;
	backlight->written_level = LEVEL_UNKNOWN;
	if (dimmed < 0)
		dimmer_close(&backlight->dimmer);
	if (switched < 0)
		release_line(backlight);
	return MIN(dimmed, switched);
}

bool backlight_discover(struct backlight *backlight, const char *owner, bool or_any)
{
	if (backlight->kind != BACKLIGHT_AUTO)
		return false;
	dimmer_close(&backlight->dimmer);
	backlight->written_level = LEVEL_UNKNOWN;
	backlight->class_folder[0] = '\0';
	return dimmer_find_class(owner, backlight->class_folder) ||
	       (or_any && dimmer_find_class("/sys/class/backlight", backlight->class_folder));
}
