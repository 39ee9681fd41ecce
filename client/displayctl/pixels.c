#include "client/displayctl/pixels.h"

#include <string.h>
#include <unistd.h>

int pixels_create(const struct call *call, enum pixel_format format, int32_t width, int32_t height,
		  uint32_t flags, struct display_buffer **buffer)
{
	struct display_buffer_info info = { sizeof(info), flags, format_info(format)->fourcc, width,
					    height };

	return display_buffer_create(call->display, &info, buffer);
}

bool pixels_check_target(const struct call *call)
{
	if (strcmp(call->operands[0], "-") != 0 || !isatty(STDOUT_FILENO))
		return true;
	complain_of_usage(call, "pixels would garble the terminal. Name a file, or use a pipe.");
	return false;
}

struct image pixels_view(const struct display_buffer *buffer)
{
	const struct display_buffer_info *info = display_buffer_get_info(buffer);
	struct image image = { format_from_fourcc(info->format), info->width, info->height };

	for (int i = 0; i < format_info(image.format)->n_planes; i++) {
		image.planes[i] = display_buffer_get_data(buffer, i);
		image.strides[i] = info->strides[i];
	}
	return image;
}
