/* Decodes the frames of an MJPEG stream. */
#pragma once

#include "server/compose/convert.h"

struct jpeg_decoder;

struct jpeg_decoder *jpeg_decoder_create(void);
void jpeg_decoder_destroy(struct jpeg_decoder *decoder);

/*
 * Gives the source's crop as @window, in SUBPIXELS, of an XRGB8888 @picture that is valid until the
 * next call. That is reduced by up to 8:1 where @target needs no more. 0, -ENOMEM or -EBADMSG.
 */
int jpeg_decode(struct jpeg_decoder *decoder, const struct convert_source *source,
		const struct image *target, struct image *picture, struct rect *window);
