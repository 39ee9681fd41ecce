/* The table of wire formats. */
#include "panels/wire_format.h"

#include "common/text.h"

static const struct wire_format_info formats_info[N_WIRE_FORMATS] = {
	[WIRE_RGB565] = { "rgb565", FORMAT_RGB565_BE, 16, 0x55 },
	[WIRE_BGR565] = { "bgr565", FORMAT_BGR565_BE, 16, 0x55 },
	[WIRE_RGB565_LE] = { "rgb565-le", FORMAT_RGB565, 16, 0x55 },
	[WIRE_BGR565_LE] = { "bgr565-le", FORMAT_BGR565, 16, 0x55 },
	[WIRE_RGB666] = { "rgb666", FORMAT_RGB666, 24, 0x66 },
	[WIRE_RGB666_LOW] = { "rgb666-low", FORMAT_RGB666_LOW, 24, 0x66 },
	[WIRE_RGB888] = { "rgb888", FORMAT_BGR888, 24, 0x77 },
	[WIRE_RGB444] = { "rgb444", FORMAT_XRGB4444, 12, 0x53 },
	[WIRE_RGB444_SWAPPED] = { "rgb444-swapped", FORMAT_XRGB4444, 12, 0x53 },
	[WIRE_RGB332] = { "rgb332", FORMAT_RGB332, 8, 0x52 },
	[WIRE_BGR233] = { "bgr233", FORMAT_BGR233, 8, 0x52 },
	[WIRE_MONO] = { "mono", FORMAT_MONO, 1, 0 },
	[WIRE_GREY4] = { "grey4", FORMAT_XRGB4444, 4, 0 },
};

const struct wire_format_info *wire_format_info(enum wire_format format)
{
	return &formats_info[format];
}

bool wire_format_from_name(const char *name, enum wire_format *format)
{
	for (enum wire_format each = 0; each < N_WIRE_FORMATS; each++) {
		if (text_same_name(name, formats_info[each].name)) {
			*format = each;
			return true;
		}
	}
	return false;
}

bool wire_formats_have(const struct wire_formats *formats, enum wire_format format)
{
	for (size_t i = 0; i < formats->count; i++) {
		if (formats->list[i] == format)
			return true;
	}
	return false;
}
