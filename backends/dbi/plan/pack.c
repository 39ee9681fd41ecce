/* Packs pixels for the wire formats that do not fill whole bytes. */
#include "backends/dbi/plan/pack.h"

bool pack_is_needed(enum wire_format format)
{
	return wire_format_info(format)->bits % 8 != 0;
}

/* Pairs run on from row to row. A last pixel without a partner takes two bytes. */
static size_t pack_rgb444(const struct image *image, struct rect window, uint8_t *out)
{
	uint8_t *at = out;
	bool is_second = false;

	for (int32_t y = window.y; y < window.y + window.height; y++) {
		const uint8_t *pixel = image_pixel(image, window.x, y);

		for (int32_t x = 0; x < window.width; x++, pixel += 2, is_second = !is_second) {
			if (is_second) {
				at[-1] |= pixel[1] & 0x0f;
				*at++ = pixel[0];
			} else {
				*at++ = pixel[1] << 4 | pixel[0] >> 4;
				*at++ = pixel[0] << 4;
			}
		}
	}
	return at - out;
}

static size_t pack_pages(const struct image *image, struct rect window, uint8_t *out)
{
	for (int32_t row = 0; row < window.height; row++) {
		const uint8_t *pixels = image_pixel(image, window.x, window.y + row);
		uint8_t *page = out + (size_t)(row / 8) * window.width;
		int bit = row % 8;

		for (int32_t x = 0; x < window.width; x++)
			page[x] = (bit ? page[x] : 0) | (pixels[x] & 1) << bit;
	}
	return (size_t)DIV_ROUND_UP(window.height, 8) * window.width;
}

/* The luma of an XRGB4444 pixel, with the weights that the compositor uses for mono. */
static uint8_t grey4(const uint8_t *pixel)
{
	unsigned int sum = 77 * (pixel[1] & 0x0f) + 150 * (pixel[0] >> 4) + 29 * (pixel[0] & 0x0f);

	return (sum * 0x11 + 128) >> 12;
}

/* The window's width is even. */
static size_t pack_grey4(const struct image *image, struct rect window, uint8_t *out)
{
	uint8_t *at = out;

	for (int32_t y = window.y; y < window.y + window.height; y++) {
		const uint8_t *pixel = image_pixel(image, window.x, y);

		for (int32_t x = 0; x < window.width; x += 2, pixel += 4)
			*at++ = grey4(pixel) << 4 | grey4(pixel + 2);
	}
	return at - out;
}

size_t pack_window(enum wire_format format, const struct image *image, struct rect window,
		   uint8_t *out)
{
	size_t size;

	if (format == WIRE_MONO)
		return pack_pages(image, window, out);
	if (format == WIRE_GREY4)
		return pack_grey4(image, window, out);
	size = pack_rgb444(image, window, out);
	if (format == WIRE_RGB444_SWAPPED)
		for (size_t i = 0; i < size; i++)
			out[i] = out[i] << 4 | out[i] >> 4;
	return size;
}
