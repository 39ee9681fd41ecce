/* Buffers, as the commands that read and write pictures need them. */
#pragma once

#include "client/displayctl/command.h"
#include "common/image.h"

/* Makes a buffer with DISPLAY_BUFFER_* @flags. As display_buffer_create(). */
int pixels_create(const struct call *call, enum pixel_format format, int32_t width, int32_t height,
		  uint32_t flags, struct display_buffer **buffer);

/* False, with a complaint of usage, if the first operand is "-" and that is a terminal. */
bool pixels_check_target(const struct call *call);

/* The pixels of such a buffer. */
struct image pixels_view(const struct display_buffer *buffer);

/* The part of the canvas that is on the screen. */
static inline struct rect pixels_screen(const struct call *call)
{
	return (struct rect){ call->output->pan_x, call->output->pan_y, call->output->width,
			      call->output->height };
}

/* Changes ABGR8888 to XBGR8888 if every pixel is opaque, so that the daemon draws less. */
void pixels_drop_unused_alpha(struct image *image);
