/* A vendor's frame buffer driver behind ioctl(), with a plain file for its memory. */
#pragma once

#include <linux/fb.h>

#include "tests/unit/drm/fixture.h"

#define FAKE_PERIOD (NS_PER_S / 40)

struct fake_fb {
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
	enum {
		NO_VSYNC,
		VSYNC_THAT_LIES,
		VSYNC_IOCTL,
		PAN_WAITS
	} vsync;
	int fd, blank;
	/* The panel's own memory, which only a pan refreshes, and how much the last one sent. */
	uint32_t glass[HEIGHT][WIDTH];
	struct rect sent;
	uint16_t palette[3][256];
};

extern struct fake_fb fb;

/* RGB565 with padded rows and room for two pages, as "device=@/fb". */
void fake_fb_set_up(void);
void fake_fb_tear_down(void);
