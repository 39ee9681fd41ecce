/* Reads a frame buffer's pixel layout and timings, and packs pixels for it. */
#include "backends/fbdev/layout.h"

#define SPREADTRUM_MAGIC 0x6f766572

/* Offsets and lengths of red, green, blue and alpha. */
static const struct known_layout {
	enum pixel_format format;
	uint8_t fields[4][2];
} known_layouts[] = {
	{ FORMAT_RGB332, { { 5, 3 }, { 2, 3 }, { 0, 2 } } },
	{ FORMAT_BGR233, { { 0, 3 }, { 3, 3 }, { 6, 2 } } },
	{ FORMAT_RGB565, { { 11, 5 }, { 5, 6 }, { 0, 5 } } },
	{ FORMAT_BGR565, { { 0, 5 }, { 5, 6 }, { 11, 5 } } },
	{ FORMAT_XRGB1555, { { 10, 5 }, { 5, 5 }, { 0, 5 } } },
	{ FORMAT_XRGB4444, { { 8, 4 }, { 4, 4 }, { 0, 4 } } },
	{ FORMAT_RGB888, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ FORMAT_BGR888, { { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ FORMAT_XRGB8888, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ FORMAT_XBGR8888, { { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ FORMAT_ARGB8888, { { 16, 8 }, { 8, 8 }, { 0, 8 }, { 24, 8 } } },
	{ FORMAT_ABGR8888, { { 0, 8 }, { 8, 8 }, { 16, 8 }, { 24, 8 } } },
};

static bool field_is(struct fb_bitfield field, const uint8_t known[2])
{
	return field.length == known[1] && (!field.length || field.offset == known[0]) &&
	       !field.msb_right;
}

static enum pixel_format find_format(const struct layout *layout)
{
	for (size_t i = 0; i < ARRAY_SIZE(known_layouts); i++) {
		const struct known_layout *known = &known_layouts[i];

		if (format_info(known->format)->bytes == layout->bytes &&
		    field_is(layout->red, known->fields[0]) &&
		    field_is(layout->green, known->fields[1]) &&
		    field_is(layout->blue, known->fields[2]) &&
		    field_is(layout->alpha, known->fields[3]))
			return known->format;
	}
	return FORMAT_NONE;
}

static bool fits(struct fb_bitfield field, uint32_t bits)
{
	return field.length >= 1 && field.length <= MIN(bits, 16) &&
	       field.offset <= bits - field.length;
}

bool layout_read(const struct fb_fix_screeninfo *fix, const struct fb_var_screeninfo *var,
		 struct layout *layout)
{
	uint32_t bits = var->bits_per_pixel;

	*layout = (struct layout){ bits / 8, var->red, var->green, var->blue };
	/* Above 1, `grayscale` is a fourcc. */
	if (fix->type != FB_TYPE_PACKED_PIXELS || var->grayscale || bits % 8 || bits > 32)
		return false;
	if (fix->visual == FB_VISUAL_PSEUDOCOLOR && bits == 8)
		*layout = (struct layout){ 1, { 5, 3 }, { 2, 3 }, { 0, 2 } };
	else if (fix->visual != FB_VISUAL_TRUECOLOR && fix->visual != FB_VISUAL_DIRECTCOLOR)
		return false;
	else if (fits(var->transp, bits))
		layout->alpha = var->transp;
	layout->format = find_format(layout);
	return fits(layout->red, bits) && fits(layout->green, bits) && fits(layout->blue, bits);
}

static uint32_t place(uint8_t value, struct fb_bitfield field)
{
	uint32_t bits = (uint32_t)value * 0x101 >> (16 - field.length), mirrored = 0;

	if (!field.msb_right)
		return bits << field.offset;
	for (uint32_t i = 0; i < field.length; i++)
		mirrored = mirrored << 1 | (bits >> i & 1);
	return mirrored << field.offset;
}

void layout_pack(const struct layout *layout, uint8_t *pixels, size_t stride,
		 const struct image *from, struct rect rect)
{
	uint32_t opaque = place(UINT8_MAX, layout->alpha);

	for (int32_t y = rect.y; y < rect.y + rect.height; y++) {
		const uint8_t *in = image_pixel(from, rect.x, y);
		uint8_t *out = pixels + y * stride + (size_t)rect.x * layout->bytes;

		for (int32_t x = 0; x < rect.width; x++, in += 4) {
			uint32_t word = opaque | place(in[2], layout->red) |
					place(in[1], layout->green) | place(in[0], layout->blue);

			for (uint32_t i = 0; i < layout->bytes; i++)
				*out++ = word >> 8 * i;
		}
	}
}

double layout_refresh_hz(const struct fb_var_screeninfo *var)
{
	double width = (double)var->xres + var->left_margin + var->right_margin + var->hsync_len;
	double height = (double)var->yres + var->upper_margin + var->lower_margin + var->vsync_len;
	/* `pixclock` is a pixel's time in picoseconds. */
	double hz = var->pixclock ? 1e12 / var->pixclock / width / height : 0;

	return hz >= 20 && hz <= 250 ? hz : 0;
}

bool spreadtrum_is_offered(const struct fb_fix_screeninfo *fix)
{
	return fix->reserved[0] == SPREADTRUM_MAGIC >> 16 &&
	       fix->reserved[1] == (SPREADTRUM_MAGIC & 0xffff);
}

void spreadtrum_set_window(struct fb_var_screeninfo *var, struct rect changed)
{
	/* The window's first pixel becomes a DMA address, so its rows are kept to whole words. */
	uint32_t left = changed.x & ~1U;
	uint32_t right = MIN(ROUND_UP((uint32_t)(changed.x + changed.width), 2), var->xres);

	var->reserved[0] = SPREADTRUM_MAGIC;
	var->reserved[1] = left | (uint32_t)changed.y << 16;
	var->reserved[2] = (right - left) | (uint32_t)changed.height << 16;
}
