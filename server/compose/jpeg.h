/* Decodes the frames of an MJPEG stream. */
#pragma once

#include "server/compose/convert.h"

struct jpeg_decoder;

struct jpeg_decoder *jpeg_decoder_create(void);
void jpeg_decoder_destroy(struct jpeg_decoder *decoder);

/*
 * Gives the source's crop as XRGB8888, valid until the next call, and reduced by up to 8:1
 * where it then still is @width x @height or more. 0, -ENOMEM or -EBADMSG.
 */
int jpeg_decode(struct jpeg_decoder *decoder, const struct convert_source *source, int32_t width,
		int32_t height, struct image *picture);
