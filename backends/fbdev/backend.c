/* A frame buffer device, as a scanout device. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/fbdev/screen.h"
#include "backends/scanout/scanout.h"
#include "backends/scanout/shadow.h"
#include "common/clock.h"

#define USUAL_HZ 60
/* A call that returns sooner than this, time after time, waits for no vsync. */
#define SHORTEST_PERIOD (4 * NS_PER_MS)
/* Deferred I/O sends whole memory pages, so each band of rows wastes about one, of RGB565. */
#define BAND_COST 2048

enum vsync_source {
	VSYNC_UNKNOWN,
	VSYNC_NONE,
	VSYNC_IN_PAN,
	VSYNC_BY_IOCTL,
};

struct fbdev {
	struct scanout_device base;
	char *path;
	uint32_t bits;
	int max_pages;
	double asked_hz;
	bool may_sync;

	struct screen screen;
	/* Where frames are composed if they cannot go straight into a hidden page. */
	struct image picture;
	/* Only with deferred I/O. */
	struct shadow shadow;
	enum vsync_source vsync;
	/* Image 0 is the page that was on show at the start. */
	int first_page, page_on_show;
	bool is_lit, is_dark;
};

static struct fbdev *fbdev_of(struct scanout_device *device)
{
	return CONTAINER_OF(device, struct fbdev, base);
}

static int page_of(const struct fbdev *fb, int image)
{
	return (fb->first_page + image) % fb->screen.n_pages;
}

static struct image page_image(const struct screen *screen, int page)
{
	return (struct image){ screen->layout.format,
			       (int32_t)screen->var.xres,
			       (int32_t)screen->var.yres,
			       { screen_page(screen, page) },
			       { screen->fix.line_length } };
}

static int create_images(struct fbdev *fb, struct error *error)
{
	const struct screen *screen = &fb->screen;
	struct image page = page_image(screen, 0);
	bool is_indirect = page.format == FORMAT_NONE || screen->n_pages == 1;

	if (is_indirect && image_init(&fb->picture, page.format ? page.format : FORMAT_XRGB8888,
				      page.width, page.height) < 0)
		return error_no_memory(error);
	if (screen->is_deferred &&
	    shadow_init(&fb->shadow, &fb->picture, BAND_COST, page.width) < 0)
		return error_no_memory(error);
	fb->page_on_show = fb->first_page = screen->n_pages > 1 && screen->var.yoffset > 0;
	fb->base.n_images = screen->n_pages;
	for (int i = 0; i < screen->n_pages; i++)
		fb->base.images[i] = is_indirect ? fb->picture : page_image(screen, page_of(fb, i));
	return 0;
}

static int open_device(struct scanout_device *device, struct error *error)
{
	struct fbdev *fb = fbdev_of(device);
	struct screen *screen = &fb->screen;
	int result = screen_open(screen, fb->bits, fb->max_pages, error);

	if (result < 0)
		return result;
	snprintf(device->name, sizeof(device->name), "fb%u (%.16s, %s)", screen->number,
		 screen->fix.id, screen->n_pages > 1 ? "two pages" : "one page");
	snprintf(device->sysfs_folder, sizeof(device->sysfs_folder),
		 "/sys/class/graphics/fb%u/device/backlight", screen->number);
	device->refresh_hz = fb->asked_hz ? fb->asked_hz : layout_refresh_hz(&screen->var);
	if (!device->refresh_hz)
		device->refresh_hz = USUAL_HZ;
	device->width_mm = screen->var.width;
	device->height_mm = screen->var.height;
	device->was_lit = true;
	device->is_built_in = screen->number == 0;
	/* A pan that takes long because it sends a frame would look like a wait for vsync. */
	fb->vsync = fb->may_sync && !screen->is_deferred ? VSYNC_UNKNOWN : VSYNC_NONE;
	return create_images(fb, error);
}

static void copy_to_page(struct fbdev *fb, struct rect rect)
{
	struct image page = page_image(&fb->screen, fb->page_on_show);

	if (page.format != FORMAT_NONE)
		image_copy(&page, &fb->picture, rect);
	else
		layout_pack(&fb->screen.layout, page.planes[0], page.strides[0], &fb->picture,
			    rect);
}

static int pan_in_place(struct fbdev *fb)
{
	return screen_pan(&fb->screen, fb->page_on_show, image_rect(&fb->base.images[0]));
}

static int wait_for_vsync(struct fbdev *fb)
{
	return screen_wait_for_vsync(&fb->screen);
}

/* The median time from one return of @call to the next, or 0 if it does not wait for vsync. */
static int64_t measure_period(struct fbdev *fb, int (*call)(struct fbdev *fb))
{
	int64_t gaps[3], last;

	if (call(fb) < 0)
		return 0;
	last = clock_now();
	for (size_t i = 0; i < ARRAY_SIZE(gaps); i++) {
		if (call(fb) < 0)
			return 0;
		gaps[i] = clock_now() - last;
		last += gaps[i];
		if (gaps[i] < SHORTEST_PERIOD)
			return 0;
	}
	return CLAMP(gaps[2], MIN(gaps[0], gaps[1]), MAX(gaps[0], gaps[1]));
}

/*
 * No flag says whether a pan waits for vsync, in which case a second wait would halve
 * the frame rate. And some drivers answer the ioctl at once, with success.
 */
static void find_vsync(struct fbdev *fb)
{
	int64_t period = measure_period(fb, pan_in_place);

	fb->vsync = VSYNC_IN_PAN;
	if (!period) {
		period = measure_period(fb, wait_for_vsync);
		fb->vsync = period ? VSYNC_BY_IOCTL : VSYNC_NONE;
	}
	if (period)
		fb->base.refresh_hz = (double)NS_PER_S / (double)period;
}

/* Some drivers will not pan while blanked, and others would show the old page if we did not. */
static int light(struct fbdev *fb)
{
	int result;

	pan_in_place(fb);
	screen_blank(&fb->screen, FB_BLANK_UNBLANK);
	result = pan_in_place(fb);
	if (result == -EINVAL && fb->screen.n_pages > 1)
		fb->max_pages = 1;
	if (result == 0 && fb->vsync == VSYNC_UNKNOWN)
		find_vsync(fb);
	fb->is_lit = result == 0;
	fb->is_dark = false;
	return result;
}

/* After one failure we stop waiting, since each later frame would wait for a time-out. */
static void follow_vsync(struct fbdev *fb, struct scanout_flip *flip)
{
	if (fb->vsync == VSYNC_BY_IOCTL && wait_for_vsync(fb) < 0)
		fb->vsync = VSYNC_NONE;
	flip->time = clock_now();
}

/* The driver sends all rows from the first written to the last, so each band is flushed alone. */
static int send_bands(struct fbdev *fb, const struct scanout_frame *frame,
		      struct scanout_flip *flip)
{
	const struct plan *plan = &fb->shadow.plan;
	int result = 0;

	shadow_update(&fb->shadow, &fb->picture, fb->is_lit ? &frame->changed : NULL);
	for (int i = 0; i < plan->count && result == 0; i++) {
		copy_to_page(fb, plan->windows[i]);
		result = screen_flush(&fb->screen);
	}
	if (result == 0 && !fb->is_lit)
		result = light(fb);
	*flip = (struct scanout_flip){ clock_now(), .is_unchanged = plan->count == 0 };
	return result;
}

static int show(struct scanout_device *device, const struct scanout_frame *frame,
		struct scanout_flip *flip, struct error *error)
{
	struct fbdev *fb = fbdev_of(device);
	/* A single page is written straight after the vsync, to stay ahead of the scan. */
	bool waits_first = fb->screen.n_pages == 1 && fb->vsync == VSYNC_BY_IOCTL && fb->is_lit;
	int result = screen_check(&fb->screen);

	if (result < 0)
		return screen_explain(&fb->screen, result, "describe itself", error);
	if (fb->screen.is_deferred) {
		result = send_bands(fb, frame, flip);
		return result < 0 ? screen_explain(&fb->screen, result, "show a frame", error) : 0;
	}
	if (waits_first)
		follow_vsync(fb, flip);
	fb->page_on_show = page_of(fb, frame->image);
	for (int i = 0; i < frame->painted.count && fb->picture.planes[0]; i++)
		copy_to_page(fb, frame->painted.rects[i]);
	result = fb->is_lit
			 ? screen_pan(&fb->screen, fb->page_on_show, damage_bounds(&frame->changed))
			 : light(fb);
	if (result < 0)
		return screen_explain(&fb->screen, result, "pan to a new frame", error);
	if (!waits_first)
		follow_vsync(fb, flip);
	*flip = (struct scanout_flip){ flip->time, fb->vsync != VSYNC_NONE };
	return 0;
}

static int darken(struct scanout_device *device, enum power_mode mode, struct error *error)
{
	struct fbdev *fb = fbdev_of(device);
	struct screen *screen = &fb->screen;
	int result = screen_blank(screen,
				  mode == POWER_SCREEN_OFF ? FB_BLANK_NORMAL : FB_BLANK_POWERDOWN);

	if (result == -ENODEV)
		return screen_explain(screen, result, "be blanked", error);
	/* A driver that cannot blank gets a black picture. */
	if (result < 0) {
		memset(screen_page(screen, fb->page_on_show), 0,
		       (size_t)screen->var.yres * screen->fix.line_length);
		pan_in_place(fb);
	}
	fb->is_lit = false;
	fb->is_dark = true;
	return 0;
}

static int check(struct scanout_device *device, struct error *error)
{
	struct screen *screen = &fbdev_of(device)->screen;
	int result = screen_check(screen);

	return result < 0 ? screen_explain(screen, result, "describe itself", error) : 0;
}

/* With no console to go back to, the picture stays as it is. */
static void close_device(struct scanout_device *device)
{
	struct fbdev *fb = fbdev_of(device);
	struct screen *screen = &fb->screen;
	bool is_as_we_set_it = screen->fd >= 0 && screen_check(screen) == 0;

	/* The next program would inherit the last window. */
	if (is_as_we_set_it && fb->is_lit && spreadtrum_is_offered(&screen->fix))
		pan_in_place(fb);
	screen_close(screen,
		     is_as_we_set_it && !fb->is_dark && (screen->has_console || !fb->is_lit));
	shadow_finish(&fb->shadow);
	image_finish(&fb->picture);
	fb->picture = (struct image){ 0 };
	fb->is_lit = fb->is_dark = false;
}

static void destroy(struct scanout_device *device)
{
	free(fbdev_of(device)->path);
	free(fbdev_of(device));
}

static const struct scanout_device_ops ops = {
	.open = open_device,
	.show = show,
	.darken = darken,
	.check = check,
	.close = close_device,
	.destroy = destroy,
};

static int create(const struct backend_setup *setup, struct backend **backend, struct error *error)
{
	const struct settings *settings = setup->settings;
	const char *device = settings_text(settings, "device");
	struct fbdev *fb = calloc(1, sizeof(*fb));

	if (!fb || asprintf(&fb->path, "%s%s", strchr(device, '/') ? "" : "/dev/", device) < 0) {
		free(fb);
		return error_no_memory(error);
	}
	fb->base = (struct scanout_device){ &ops, "graphics" };
	fb->screen = (struct screen){ fb->path, -1, -1 };
	fb->bits = 8 * format_info(format_from_name(settings_text(settings, "format")))->bytes;
	fb->max_pages = settings_bool(settings, "double-buffer") ? 2 : 1;
	fb->asked_hz = settings_real(settings, "refresh");
	fb->may_sync = !settings_is(settings, "sync", "none");
	return scanout_create(setup, &fb->base, backend, error);
}

static const struct setting_key keys[] = {
	{ "device", SETTING_TEXT, .fallback = "/dev/fb0" },
	{ "double-buffer", SETTING_BOOL, .fallback = "yes" },
	{ "sync", SETTING_WORD, .words = "auto|none", .fallback = "auto" },
	{ 0 },
};

const struct backend_type fbdev_backend = {
	.name = "fbdev",
	.keys = (const struct setting_key *const[]){ keys, SCANOUT_KEY_TABLES, NULL },
	.create = create,
};
