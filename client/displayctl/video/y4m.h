/* Between y4m.c, which reads the text of a Y4M stream, and y4m_planes.c. */
#pragma once

#include "client/displayctl/video/reader.h"

/* The format that keeps all the chroma there is. */
enum pixel_format y4m_slot_format(const struct y4m_layout *layout);

/* Reads one frame's samples into @slot. 0, -ENOMEM, or -ENODATA if the input ends first. */
int y4m_read_planes(struct reader *reader, const struct image *slot);
