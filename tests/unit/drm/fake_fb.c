/* Answers the frame buffer ioctls as a vendor's driver does. */
#include "tests/unit/drm/fake_fb.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PIXEL_OFFSET 64

struct fake_fb fb;

static void wait_for_vsync(void)
{
	clock_sleep_until(ROUND_UP(clock_now() + 1, FAKE_PERIOD));
}

/* As sc8810fb does, it looks for a window in the stored settings, never in a pan's. */
static int pan(uint32_t yoffset)
{
	const uint32_t *window = fb.var.reserved;
	uint32_t bytes = fb.var.bits_per_pixel / 8;

	if (yoffset + HEIGHT > fb.var.yres_virtual || (yoffset && yoffset % fb.fix.ypanstep))
		return -EINVAL;
	fb.var.yoffset = yoffset;
	fb.sent = (struct rect){ 0, 0, WIDTH, HEIGHT };
	if (window[0] == 0x6f766572)
		fb.sent = (struct rect){ window[1] % 65536, window[1] / 65536, window[2] % 65536,
					 window[2] / 65536 };
	if (fb.vsync == PAN_WAITS)
		wait_for_vsync();
	for (int32_t y = fb.sent.y; y < fb.sent.y + fb.sent.height; y++)
		for (int32_t x = fb.sent.x; x < fb.sent.x + fb.sent.width; x++)
			if (pread(fb.fd, &fb.glass[y][x], bytes,
				  PIXEL_OFFSET + (yoffset + y) * fb.fix.line_length + x * bytes) <
			    0)
				return -EIO;
	return 0;
}

static int put_var(const struct fb_var_screeninfo *var)
{
	if (var->bits_per_pixel != fb.var.bits_per_pixel ||
	    var->yres_virtual * fb.fix.line_length > fb.fix.smem_len)
		return -EINVAL;
	if (!(var->activate & FB_ACTIVATE_FORCE) && memcmp(var, &fb.var, sizeof(*var)) == 0)
		return 0;
	fb.var = *var;
	return pan(var->yoffset);
}

static int put_palette(const struct fb_cmap *palette)
{
	memcpy(fb.palette[0], palette->red, palette->len * sizeof(uint16_t));
	memcpy(fb.palette[1], palette->green, palette->len * sizeof(uint16_t));
	memcpy(fb.palette[2], palette->blue, palette->len * sizeof(uint16_t));
	return 0;
}

static int serve(unsigned long request, void *argument)
{
	switch (request) {
	case FBIOGET_VSCREENINFO:
		*(struct fb_var_screeninfo *)argument = fb.var;
		return 0;
	case FBIOGET_FSCREENINFO:
		*(struct fb_fix_screeninfo *)argument = fb.fix;
		return 0;
	case FBIOPUT_VSCREENINFO:
		return put_var(argument);
	case FBIOPAN_DISPLAY:
		return pan(((struct fb_var_screeninfo *)argument)->yoffset);
	case FBIOPUTCMAP:
		return put_palette(argument);
	case FBIOBLANK:
		fb.blank = (int)(uintptr_t)argument;
		return 0;
	case FBIO_WAITFORVSYNC:
		if (fb.vsync >= VSYNC_IOCTL)
			wait_for_vsync();
		return fb.vsync == NO_VSYNC ? -ENOTTY : 0;
	default:
		return -ENOTTY;
	}
}

int __wrap_ioctl(int fd, unsigned long request, void *argument);
int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
	errno = -serve(request, argument);
	return errno ? -1 : 0;
}

void fake_fb_set_up(void)
{
	char path[128];

	host_set_up();
	fb = (struct fake_fb){
		.fix = { .smem_start = 0x80000000 + PIXEL_OFFSET,
			 .smem_len = 8192,
			 .visual = FB_VISUAL_TRUECOLOR,
			 .ypanstep = 8,
			 .line_length = 136 },
		.var = { WIDTH, HEIGHT, WIDTH, HEIGHT, .bits_per_pixel = 16, .red = { 11, 5 },
			 .green = { 5, 6 }, .blue = { 0, 5 } },
		.blank = FB_BLANK_POWERDOWN,
	};
	snprintf(path, sizeof(path), "%s/fb", host.folder);
	fb.fd = open(path, O_RDWR | O_CREAT, 0600);
	ck_assert_int_eq(ftruncate(fb.fd, PIXEL_OFFSET + fb.fix.smem_len), 0);
}

void fake_fb_tear_down(void)
{
	host_tear_down();
	close(fb.fd);
}
