/* Creates shared buffers, and gives access to their pixels. */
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
	complain_of_usage(call, "standard output is a terminal, which cannot show binary data. "
				"Name a file, or use a pipe.");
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

void pixels_drop_unused_alpha(struct image *image)
{
	size_t size = (size_t)image->strides[0] * image->height;

	for (size_t i = 3; i < size; i += 4)
		if (image->planes[0][i] != 0xff)
			return;
	image->format = FORMAT_XBGR8888;
}
