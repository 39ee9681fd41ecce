/* Turns video frames, and RGB that must be scaled, into something the compositor reads. */
#pragma once

#include "common/damage.h"
#include "common/image.h"

struct convert_source {
	/* Any FORMAT_VIDEO format, or a FORMAT_SOURCE one other than C8. */
	struct image image;
	/* For MJPEG: the bytes at planes[0]. A picture not of the image's size is corrupt. */
	size_t compressed_size;
	/* For YUV and grey. A JPEG says for itself what its values mean. */
	struct color_space color_space;
	bool straight_alpha;
	/* Not empty, and inside the image. Its edges may be odd. */
	struct rect crop;
};

/* Working memory for one thread. It grows with the frames, then stays. */
struct converter;

struct converter *converter_create(void);
void converter_destroy(struct converter *converter);

/* What a target for @source must be: XRGB8888, or premultiplied ARGB8888 for sources with alpha. */
static inline enum pixel_format convert_target_format(enum pixel_format source)
{
	return format_is(source, FORMAT_ALPHA) ? FORMAT_ARGB8888 : FORMAT_XRGB8888;
}

/*
 * Fills @target with the crop, filtered to the target's size. Returns 0, -ENOMEM,
 * or -EBADMSG for a corrupt JPEG. The source's bytes may change meanwhile; that
 * spoils the picture and nothing else.
 */
int convert(struct converter *converter, const struct convert_source *source,
	    const struct image *target);

/*
 * The same for a @target that holds an earlier result, when only @changes of the source's image
 * differ. Sets @affected to the parts of the target that may now differ. RGB sources are
 * converted only there.
 */
int convert_changes(struct converter *converter, const struct convert_source *source,
		    const struct image *target, const struct damage *changes,
		    struct damage *affected);
