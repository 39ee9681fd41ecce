/* Drives a pipe with the calls that came before atomic commits. */
#include "backends/drm/pipe.h"
#include "common/clock.h"

static int prepare(struct pipe *pipe)
{
	return 0;
}

static int set_dpms(struct pipe *pipe, uint64_t state)
{
	return drmModeConnectorSetProperty(pipe->card->fd, pipe->connector.id,
					   pipe->connector.properties[PROPERTY_DPMS].id, state);
}

static int set_crtc(struct pipe *pipe, uint32_t fb_id)
{
	return drmModeSetCrtc(pipe->card->fd, pipe->crtc.id, fb_id, 0, 0, &pipe->connector.id, 1,
			      &pipe->mode);
}

static int light(struct pipe *pipe, uint32_t fb_id)
{
	int result = set_crtc(pipe, fb_id);

	if (result < 0)
		return result;
	drmModeSetCursor(pipe->card->fd, pipe->crtc.id, 0, 0, 0);
	return set_dpms(pipe, DRM_MODE_DPMS_ON);
}

static int flip(struct pipe *pipe, uint32_t fb_id)
{
	uintptr_t ticket = card_expect_flip(pipe->card, &pipe->flip);

	return card_await_flip(pipe->card, &pipe->flip,
			       drmModePageFlip(pipe->card->fd, pipe->crtc.id, fb_id,
					       DRM_MODE_PAGE_FLIP_EVENT, (void *)ticket));
}

static int show(struct pipe *pipe, const struct scanout_frame *frame)
{
	uint32_t fb_id = pipe->buffers[frame->image].fb_id;
	int result = pipe->is_lit ? 0 : light(pipe, fb_id);

	if (result < 0)
		return result;
	/* Even straight after a modeset, since only a flip tells the time. */
	result = flip(pipe, fb_id);
	if (result != -EINVAL && result != -ENOSYS && result != -EOPNOTSUPP && result != -EBUSY)
		return result;
	/* This driver cannot flip, and may want to be told that the buffer has changed. */
	result = set_crtc(pipe, fb_id);
	drmModeDirtyFB(pipe->card->fd, fb_id, NULL, 0);
	pipe->flip.time = clock_now();
	return result;
}

static int darken(struct pipe *pipe)
{
	return set_dpms(pipe, DRM_MODE_DPMS_OFF);
}

const struct pipe_driver legacy_driver = { prepare, show, darken };
