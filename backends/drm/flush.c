/* Sends the changed windows of each frame through a driver with a slow bus. */
#include "backends/drm/flush.h"

#include <string.h>

#include "common/clock.h"

/*
 * What one more window costs, in pixels: a commit and six small SPI transfers. This is an
 * estimate, about 130 microseconds at 32 MHz. KMS tells neither the clock nor the cost.
 */
#define WINDOW_COST 256

/*
 * Linux's MIPI DBI helper is behind the SPI panels that have a 16- or 24-bit format.
 * E-paper and monochrome drivers list only XRGB8888.
 */
enum pixel_format flush_native_format(const struct pipe *pipe)
{
	if (pipe->connector_type != DRM_MODE_CONNECTOR_SPI)
		return FORMAT_NONE;
	if (plane_has_format(&pipe->primary, FORMAT_RGB565))
		return FORMAT_RGB565;
	return plane_has_format(&pipe->primary, FORMAT_RGB888) ? FORMAT_RGB888 : FORMAT_NONE;
}

enum flush_kind flush_kind_of(const struct pipe *pipe)
{
	if (flush_native_format(pipe) != FORMAT_NONE &&
	    pipe->primary.object.properties[PROPERTY_DAMAGE_CLIPS].id)
		return FLUSH_EACH_WINDOW;
	if (pipe->connector_type == DRM_MODE_CONNECTOR_SPI ||
	    pipe->connector_type == DRM_MODE_CONNECTOR_USB ||
	    strcmp(pipe->driver_name, "ssd130x") == 0)
		return FLUSH_ONCE;
	return FLUSH_NONE;
}

/*
 * A panel keeps only the upper six bits of the helper's RGB888. Composing in RGB666 makes
 * dither work, and leaves out changes that the panel cannot show.
 */
int flusher_init(struct flusher *flusher, enum flush_kind kind, const struct image *buffer)
{
	enum pixel_format format = buffer->format == FORMAT_RGB888 ? FORMAT_RGB666 : buffer->format;
	int result = image_init(&flusher->picture, format, buffer->width, buffer->height);

	flusher->kind = kind;
	flusher->buffer = *buffer;
	return result < 0 ? result
			  : shadow_init(&flusher->shadow, &flusher->picture, WINDOW_COST, 1);
}

void flusher_finish(struct flusher *flusher)
{
	image_finish(&flusher->picture);
	shadow_finish(&flusher->shadow);
	*flusher = (struct flusher){ 0 };
}

/* RGB666 has red in its first byte, and KMS's RGB888 has blue there. */
static void copy_swapped(const struct image *to, const struct image *from, struct rect window)
{
	for (int32_t y = window.y; y < window.y + window.height; y++) {
		const uint8_t *in = image_pixel(from, window.x, y);
		uint8_t *out = image_pixel(to, window.x, y);

		for (int32_t x = 0; x < window.width; x++, in += 3, out += 3) {
			out[0] = in[2];
			out[1] = in[1];
			out[2] = in[0];
		}
	}
}

/* DIRTYFB is a blocking commit in one call, with no blob and no event. */
static int flush_clips(const struct flusher *flusher, const struct pipe *pipe, drmModeClip *clips,
		       int n_clips)
{
	int step = flusher->kind == FLUSH_EACH_WINDOW ? 1 : n_clips, result = 0;

	for (int i = 0; i < n_clips && result == 0; i += step)
		result = drmModeDirtyFB(pipe->card->fd, pipe->buffers[0].fb_id, &clips[i], step);
	return result;
}

int flusher_show(struct flusher *flusher, struct pipe *pipe, const struct pipe_driver *driver,
		 const struct scanout_frame *frame)
{
	const struct plan *plan = &flusher->shadow.plan;
	drmModeClip clips[PLAN_MAX_WINDOWS];
	int result = 0;

	shadow_update(&flusher->shadow, &flusher->picture, pipe->is_lit ? &frame->changed : NULL);
	for (int i = 0; i < plan->count; i++) {
		struct rect window = plan->windows[i];

		if (flusher->picture.format == flusher->buffer.format)
			image_copy(&flusher->buffer, &flusher->picture, window);
		else
			copy_swapped(&flusher->buffer, &flusher->picture, window);
		clips[i] = (drmModeClip){ window.x, window.y, window.x + window.width,
					  window.y + window.height };
	}
	if (pipe->is_lit) {
		result = flush_clips(flusher, pipe, clips, plan->count);
		pipe->flip.time = clock_now();
	}
	if (!pipe->is_lit || result == -ENOSYS)
		result = driver->show(pipe, frame);
	return result < 0 ? result : plan->count;
}
