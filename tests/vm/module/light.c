// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A backlight class device and a PWM chip, whose state the kernel itself keeps and shows. */
#include <linux/backlight.h>
#include <linux/module.h>
#include <linux/pwm.h>
#include <linux/version.h>

#include "rig.h"

#define PWM_CHANNELS 2

static bool has_line;

static int get_brightness(struct backlight_device *backlight)
{
	return backlight_get_brightness(backlight);
}

static int update_status(struct backlight_device *backlight)
{
	if (has_line)
		rig_gpio_drive(RIG_BACKLIGHT, backlight_get_brightness(backlight) > 0);
	return 0;
}

static const struct backlight_ops backlight_operations = {
	.get_brightness = get_brightness,
	.update_status = update_status,
};

static int apply(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	return 0;
}

static const struct pwm_ops pwm_operations = { .apply = apply };

static int add_pwm(struct device *dev)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 9, 0)
	struct pwm_chip *chip = devm_pwmchip_alloc(dev, PWM_CHANNELS, 0);

	if (IS_ERR(chip))
		return PTR_ERR(chip);
#else
	struct pwm_chip *chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;
	chip->dev = dev;
	chip->npwm = PWM_CHANNELS;
#endif
	chip->ops = &pwm_operations;
	return devm_pwmchip_add(dev, chip);
}

int rig_add_light(struct device *dev, bool drives_line)
{
	struct backlight_properties properties = { .type = BACKLIGHT_RAW, .max_brightness = 1000 };
	struct backlight_device *backlight;

	has_line = drives_line;
	if (drives_line) {
		properties.brightness = properties.max_brightness;
		properties.power = FB_BLANK_POWERDOWN;
	}
	backlight = devm_backlight_device_register(dev, "rig-backlight", dev, NULL,
						   &backlight_operations, &properties);
	return PTR_ERR_OR_ZERO(backlight) ?: add_pwm(dev);
}
