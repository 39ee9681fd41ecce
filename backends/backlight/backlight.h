/*
 * A panel's light. Levels run from 0, which is off, to 255; levels 1 to 255
 * span the configured minimum to maximum of whatever dims the light.
 */
#pragma once

#include "backends/backlight/fade.h"
#include "common/error.h"
#include "common/settings.h"

#define BACKLIGHT_FULL 255

struct backlight;

enum backlight_kind {
	/* The config names none, so the backend may offer one that it knows of. */
	BACKLIGHT_AUTO,
	BACKLIGHT_NONE,
	/* The panel's own register, which the backend sets to backlight_scale(). */
	BACKLIGHT_PANEL,
	BACKLIGHT_SYSFS,
	BACKLIGHT_PWM,
	BACKLIGHT_GPIO,
};

extern const struct setting_key backlight_keys[];

/* Does no device I/O, and fails only for a mistake in the settings. */
int backlight_create(const struct settings *settings, struct backlight **backlight,
		     struct error *error);
/* Leaves the light as it is. Takes NULL. */
void backlight_destroy(struct backlight *backlight);

/* These four never change, and any thread may ask. */
enum backlight_kind backlight_kind(const struct backlight *backlight);
uint8_t backlight_default_level(const struct backlight *backlight);
/* @asked, or the configured time if that is negative. */
int64_t backlight_fade_time(const struct backlight *backlight, int64_t asked);
/* What @level is on a device that counts from 0 to @full. Only level 0 gives 0. */
uint32_t backlight_scale(const struct backlight *backlight, uint8_t level, uint32_t full);

/* The rest may block, and belongs to one worker. */

/*
 * Sets the class device, PWM and GPIO line that are configured, if any, opening
 * them as needed. Repeating a level costs nothing. A failure is logged once, with
 * its fix, and the next call tries afresh. 0 or a negative errno.
 */
int backlight_write(struct backlight *backlight, uint8_t level);

/*
 * For BACKLIGHT_AUTO: from now on drive the class device that lies in the sysfs
 * folder @owner, or else, if @or_any, the system's best. False if there is none.
 */
bool backlight_discover(struct backlight *backlight, const char *owner, bool or_any);
