/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * An amd64 kernel has no device tree. This is included before the source of a DRM panel driver,
 * and makes its three device tree calls read the properties of the rig's software node.
 */
#include <drm/drm_modes.h>
#include <linux/backlight.h>
#include <linux/of.h>
#include <linux/property.h>

static inline u32 node_number(struct device *dev, const char *name)
{
	u32 value = 0;

	device_property_read_u32(dev, name, &value);
	return value;
}

/* panel-mipi-dbi takes the back porches as the offsets, and wants all other timings to be 0. */
static inline int node_mode(struct device *dev, struct drm_display_mode *mode)
{
	*mode = (struct drm_display_mode){ .width_mm = node_number(dev, "width-mm"),
					   .height_mm = node_number(dev, "height-mm") };
	mode->hdisplay = mode->hsync_start = mode->hsync_end = node_number(dev, "hactive");
	mode->vdisplay = mode->vsync_start = mode->vsync_end = node_number(dev, "vactive");
	mode->htotal = mode->hdisplay + node_number(dev, "hback-porch");
	mode->vtotal = mode->vdisplay + node_number(dev, "vback-porch");
	drm_mode_set_name(mode);
	return 0;
}

/* It lasts as long as the rig, which also owns the panel's SPI device. */
static inline struct backlight_device *rig_backlight(void)
{
	struct backlight_device *backlight = backlight_device_get_by_name("rig-backlight");

	if (backlight)
		put_device(&backlight->dev);
	return backlight;
}

/* Each caller has its device in a variable called `dev`. */
#define of_get_drm_panel_display_mode(node, mode, flags) node_mode(dev, mode)
#define of_property_read_string_index(node, name, index, text) \
	device_property_read_string(dev, name, text)
#define devm_of_find_backlight(device) rig_backlight()
