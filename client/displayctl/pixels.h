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
