/* Chooses one of a connector's modes, or builds one from a panel file. */
#include "backends/drm/mode.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/image.h"
#include "panels/timing.h"

#define USUAL_HZ 60

double mode_refresh_hz(const drmModeModeInfo *mode)
{
	double hz;

	if (!mode->clock || !mode->htotal || !mode->vtotal)
		return USUAL_HZ;
	hz = mode->clock * 1000.0 / mode->htotal / mode->vtotal / MAX(mode->vscan, 1);
	if (mode->flags & DRM_MODE_FLAG_INTERLACE)
		hz *= 2;
	if (mode->flags & DRM_MODE_FLAG_DBLSCAN)
		hz /= 2;
	/* Drivers of SPI panels give a dummy clock of 1 kHz. */
	return hz < 1 || mode->clock == 1 ? USUAL_HZ : hz;
}

bool mode_same_timing(const drmModeModeInfo *a, const drmModeModeInfo *b)
{
	return memcmp(a, b, offsetof(drmModeModeInfo, vrefresh)) == 0 && a->flags == b->flags;
}

static int build(const struct panel *panel, double hz, drmModeModeInfo *mode, struct error *error)
{
	const struct panel_axis *across = &panel->timing.horizontal,
				*down = &panel->timing.vertical;
	int32_t total_width = timing_total_width(panel), total_height = timing_total_height(panel);

	if (MAX(total_width, total_height) > UINT16_MAX)
		return error_set(
			error, -ERANGE,
			"has no mode as large as %dx%d with blanking. Check the porches of "
			"panel '%s'.",
			total_width, total_height, panel->name);
	*mode = (drmModeModeInfo){
		.clock = hz > 0 ? (uint32_t)ceil(hz * total_width * total_height / 1000)
				: (uint32_t)panel->timing.clock_khz,
		.hdisplay = panel->width,
		.hsync_start = panel->width + across->front_porch,
		.hsync_end = panel->width + across->front_porch + across->sync,
		.htotal = total_width,
		.vdisplay = panel->height,
		.vsync_start = panel->height + down->front_porch,
		.vsync_end = panel->height + down->front_porch + down->sync,
		.vtotal = total_height,
		.flags = (across->sync_active_high ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
			 (down->sync_active_high ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC),
		.type = DRM_MODE_TYPE_USERDEF,
	};
	mode->vrefresh = lround(mode_refresh_hz(mode));
	snprintf(mode->name, sizeof(mode->name), "%dx%d", panel->width, panel->height);
	return 0;
}

static bool has_size(const drmModeModeInfo *mode, int32_t width, int32_t height)
{
	return mode->hdisplay == width && mode->vdisplay == height;
}

/* The kernel lists larger and faster modes first. */
static const drmModeModeInfo *find_best(const drmModeModeInfo *modes, int n_modes, int32_t width,
					int32_t height, double hz)
{
	const drmModeModeInfo *best = NULL;
	double least_cost = INFINITY;

	for (const drmModeModeInfo *mode = modes; mode < modes + n_modes; mode++) {
		double cost = hz > 0 ? fabs(mode_refresh_hz(mode) - hz)
				     : !(mode->type & DRM_MODE_TYPE_PREFERRED);

		if (mode->flags & DRM_MODE_FLAG_INTERLACE)
			cost += 1000;
		if (cost < least_cost && (!width || has_size(mode, width, height)) &&
		    MAX(mode->hdisplay, mode->vdisplay) <= IMAGE_MAX_SIDE) {
			best = mode;
			least_cost = cost;
		}
	}
	return best;
}

static int refuse_size(const struct mode_request *wanted, const drmModeModeInfo *modes, int n_modes,
		       struct error *error)
{
	char sizes[256] = "";
	size_t length = 0;

	for (int i = 0; i < n_modes && length + 16 < sizeof(sizes); i++)
		if (!find_best(modes, i, modes[i].hdisplay, modes[i].vdisplay, 0))
			length += snprintf(sizes + length, sizeof(sizes) - length, " %ux%u",
					   modes[i].hdisplay, modes[i].vdisplay);
	return error_set(error, -EINVAL,
			 "does not offer %dx%d. Give its timings in a panel file, or set 'size' to "
			 "one of:%s.",
			 wanted->width, wanted->height, sizes);
}

int mode_choose(const struct mode_request *wanted, const drmModeModeInfo *modes, int n_modes,
		drmModeModeInfo *mode, struct error *error)
{
	const drmModeModeInfo *best = find_best(modes, n_modes, wanted->width, wanted->height, 0);

	if (wanted->panel)
		return build(wanted->panel, wanted->hz, mode, error);
	if (!best && n_modes > 0 && wanted->width)
		return refuse_size(wanted, modes, n_modes, error);
	if (!best)
		return error_set(error, -ENODATA,
				 "offers no mode. Set 'panel' to a file with the panel's timings.");
	*mode = *find_best(modes, n_modes, best->hdisplay, best->vdisplay, wanted->hz);
	return 0;
}
