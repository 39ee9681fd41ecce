/* Opens, sets up, pans and blanks a frame buffer device. */
#include "backends/fbdev/screen.h"

#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "backends/fbdev/console.h"
#include "backends/hw/devnode.h"
#include "backends/scanout/scanout.h"
#include "common/worker.h"

#define PALETTE_SIZE 256

static int call(const struct screen *screen, unsigned long request, void *argument)
{
	while (ioctl(screen->fd, request, argument) < 0)
		if (errno != EINTR || worker_is_stopping())
			return -errno;
	return 0;
}

int screen_explain(const struct screen *screen, int code, const char *doing, struct error *error)
{
	if (code == -ENODEV)
		return error_set(error, code, "%s is gone. It will be used again when it returns.",
				 screen->path);
	if (code == -EBUSY)
		return error_set(error, code,
				 "%s is busy; a desktop or boot splash may be DRM master of its "
				 "card. Stop it.",
				 screen->path);
	if (code == -ESTALE)
		return error_set(error, code, "the mode of %s was changed; starting it again.",
				 screen->path);
	return error_set(error, code, "%s cannot %s: %s. The kernel's log (dmesg) may say why.",
			 screen->path, doing, strerror(-code));
}

static int read_info(struct screen *screen)
{
	int result = call(screen, FBIOGET_VSCREENINFO, &screen->var);

	if (result == 0)
		result = call(screen, FBIOGET_FSCREENINFO, &screen->fix);
	if (!screen->fix.line_length)
		screen->fix.line_length =
			screen->var.xres_virtual * (screen->var.bits_per_pixel / 8);
	return result;
}

/* A driver may refuse, or change the request, so the result is read back. */
static void try_var(struct screen *screen, struct fb_var_screeninfo var)
{
	var.activate = FB_ACTIVATE_NOW;
	screen->has_changed_var |= call(screen, FBIOPUT_VSCREENINFO, &var) == 0;
	read_info(screen);
}

static int set_depth(struct screen *screen, uint32_t bits, struct error *error)
{
	struct fb_var_screeninfo var = screen->var;
	bool is_deep = bits == 32;

	if (!bits || var.bits_per_pixel == bits)
		return 0;
	var.bits_per_pixel = bits;
	var.red = is_deep ? (struct fb_bitfield){ 16, 8 } : (struct fb_bitfield){ 11, 5 };
	var.green = is_deep ? (struct fb_bitfield){ 8, 8 } : (struct fb_bitfield){ 5, 6 };
	var.blue = (struct fb_bitfield){ 0, is_deep ? 8 : 5 };
	var.transp = (struct fb_bitfield){ 0 };
	var.grayscale = var.nonstd = 0;
	try_var(screen, var);
	if (screen->var.bits_per_pixel == bits)
		return 0;
	return error_set(error, -EINVAL, "%s refuses %u bits a pixel. Leave 'format' out.",
			 screen->path, bits);
}

static bool has_rows(const struct screen *screen, uint32_t rows)
{
	return (uint64_t)rows * screen->fix.line_length <= screen->fix.smem_len;
}

static void count_pages(struct screen *screen, int max_pages)
{
	struct fb_var_screeninfo var = screen->var;
	uint32_t step = screen->fix.ypanstep, rows;

	screen->n_pages = 1;
	if (max_pages < 2 || !step || screen->is_deferred)
		return;
	screen->page_rows = ROUND_UP(var.yres, step);
	rows = screen->page_rows + var.yres;
	if (var.yres_virtual < rows) {
		var.yres_virtual = rows;
		try_var(screen, var);
	}
	screen->n_pages += screen->var.yres_virtual >= rows && has_rows(screen, rows);
}

static int check_layout(struct screen *screen, struct error *error)
{
	const struct fb_var_screeninfo *var = &screen->var;

	if (!layout_read(&screen->fix, var, &screen->layout))
		return error_set(error, -ENOTSUP,
				 "%s has %u-bit pixels of a kind that displayd cannot draw. Set "
				 "'format' to rgb565 or xrgb8888, if its driver has one of them.",
				 screen->path, var->bits_per_pixel);
	if (!var->xres || !var->yres || MAX(var->xres, var->yres) > IMAGE_MAX_SIDE ||
	    screen->fix.line_length < var->xres * screen->layout.bytes ||
	    !has_rows(screen, var->yres))
		return error_set(
			error, -EINVAL,
			"%s reports %ux%u pixels, rows of %u bytes and %u bytes of memory, "
			"which cannot be used. Set a mode with fbset.",
			screen->path, var->xres, var->yres, screen->fix.line_length,
			screen->fix.smem_len);
	return 0;
}

static uint16_t ramp(uint32_t value, struct fb_bitfield field)
{
	uint32_t top = (1U << field.length) - 1;

	return top ? MIN(value, top) * UINT16_MAX / top : 0;
}

/* One palette of 3-3-2 colours, or for direct colour a straight ramp for each channel. */
static int load_palette(struct screen *screen)
{
	const struct layout *layout = &screen->layout;
	const struct fb_bitfield fields[] = { layout->red, layout->green, layout->blue };
	bool is_direct = screen->fix.visual == FB_VISUAL_DIRECTCOLOR;
	uint16_t channels[3][PALETTE_SIZE];
	struct fb_cmap palette = { 0, PALETTE_SIZE, channels[0], channels[1], channels[2] };

	if (screen->fix.visual == FB_VISUAL_TRUECOLOR)
		return 0;
	for (uint32_t i = 0; i < PALETTE_SIZE; i++)
		for (int c = 0; c < 3; c++)
			channels[c][i] = ramp(is_direct ? i
							: i >> fields[c].offset &
								  ((1U << fields[c].length) - 1),
					      fields[c]);
	if (is_direct)
		palette.len = MIN(1U << layout->green.length, PALETTE_SIZE);
	return call(screen, FBIOPUTCMAP, &palette);
}

/* The mapping begins at a page boundary, which the pixels need not. */
static size_t pixel_offset(const struct screen *screen)
{
	return screen->fix.smem_start % (size_t)sysconf(_SC_PAGESIZE);
}

/* Whether the frame buffer belongs to a DRM driver whose device is on SPI or I2C. */
static bool is_drm_on_slow_bus(unsigned int number)
{
	char path[64], target[256] = "";
	const char *bus;

	snprintf(path, sizeof(path), "/sys/class/graphics/fb%u/device/drm", number);
	if (access(path, F_OK) < 0)
		return false;
	snprintf(path, sizeof(path), "/sys/class/graphics/fb%u/device/subsystem", number);
	bus = readlink(path, target, sizeof(target) - 1) > 0 ? strrchr(target, '/') : NULL;
	return bus && (strcmp(bus, "/spi") == 0 || strcmp(bus, "/i2c") == 0);
}

static int open_node(struct screen *screen, struct error *error)
{
	struct stat node = { 0 };
	int result =
		devnode_open(screen->path,
			     "Load the display's driver, or set 'device' to one of /dev/fb* or "
			     "/dev/graphics/fb*",
			     error);

	if (result < 0)
		return result;
	screen->fd = result;
	if (flock(screen->fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
		return error_set(
			error, -EBUSY,
			"another displayd or output draws on %s. Stop it, or set 'device'.",
			screen->path);
	result = read_info(screen);
	if (result == -ENOTTY || result == -EINVAL)
		return error_set(error, result,
				 "%s is not a frame buffer. Set 'device' to one of /dev/fb*.",
				 screen->path);
	if (result < 0)
		return screen_explain(screen, result, "describe itself", error);
	fstat(screen->fd, &node);
	screen->number = minor(node.st_rdev);
	screen->found_var = screen->var;
	/* fbtft's drivers are all called fb_CONTROLLER. */
	screen->is_deferred = strncmp(screen->fix.id, "fb_", 3) == 0 ||
			      (S_ISCHR(node.st_mode) && is_drm_on_slow_bus(screen->number));
	screen->has_console = console_is_on(screen->fd, screen->number);
	return 0;
}

int screen_open(struct screen *screen, uint32_t bits, int max_pages, struct error *error)
{
	int result = open_node(screen, error);

	if (result == 0)
		result = set_depth(screen, bits, error);
	if (result < 0)
		return result;
	count_pages(screen, max_pages);
	result = check_layout(screen, error);
	if (result < 0)
		return result;
	if (screen->has_console)
		screen->tty_fd = console_suspend();
	result = load_palette(screen);
	if (result < 0)
		return screen_explain(screen, result, "load a palette", error);
	result = mapping_open(&screen->mapping, screen->fd, 0,
			      pixel_offset(screen) + screen->fix.smem_len);
	return result < 0 ? screen_explain(screen, result, "be mapped", error) : 0;
}

void screen_close(struct screen *screen, bool restores)
{
	if (screen->fd < 0)
		return;
	mapping_close(&screen->mapping);
	if (restores && screen->has_changed_var) {
		screen->found_var.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
		call(screen, FBIOPUT_VSCREENINFO, &screen->found_var);
	}
	console_resume(screen->tty_fd);
	close(screen->fd);
	*screen = (struct screen){ screen->path, -1, -1 };
}

uint8_t *screen_page(const struct screen *screen, int page)
{
	return screen->mapping.data + pixel_offset(screen) +
	       (size_t)page * screen->page_rows * screen->fix.line_length;
}

int screen_flush(struct screen *screen)
{
	fsync(screen->fd);
	return mapping_is_lost(&screen->mapping) ? -ENODEV : 0;
}

int screen_pan(struct screen *screen, int page, struct rect changed)
{
	struct fb_var_screeninfo var = screen->var;
	int result;

	if (mapping_is_lost(&screen->mapping))
		return -ENODEV;
	var.xoffset = 0;
	var.yoffset = page * screen->page_rows;
	var.vmode &= ~FB_VMODE_YWRAP;
	screen->has_changed_var = true;
	/* These drivers read the stored window, and only this call stores it. It pans too. */
	if (spreadtrum_is_offered(&screen->fix)) {
		spreadtrum_set_window(&var, changed);
		var.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
		return call(screen, FBIOPUT_VSCREENINFO, &var);
	}
	/* The driver may use deferred I/O without being one of those that we know. */
	screen_flush(screen);
	/* Also with one page, because many vendors' drivers refresh the panel only on a pan. */
	var.activate = FB_ACTIVATE_VBL;
	result = call(screen, FBIOPAN_DISPLAY, &var);
	return result == -EINVAL && screen->n_pages == 1 ? 0 : result;
}

int screen_wait_for_vsync(struct screen *screen)
{
	return call(screen, FBIO_WAITFORVSYNC, &(uint32_t){ 0 });
}

int screen_blank(struct screen *screen, int level)
{
	return call(screen, FBIOBLANK, (void *)(uintptr_t)level);
}

int screen_check(struct screen *screen)
{
	struct fb_var_screeninfo var;
	int result = call(screen, FBIOGET_VSCREENINFO, &var);

	if (result < 0 || !scanout_node_is_current(screen->fd, screen->path))
		return -ENODEV;
	if (var.xres != screen->var.xres || var.yres != screen->var.yres ||
	    var.xres_virtual != screen->var.xres_virtual ||
	    var.yres_virtual != screen->var.yres_virtual ||
	    var.bits_per_pixel != screen->var.bits_per_pixel)
		return -ESTALE;
	return 0;
}
