/* Reads the frames of an animated GIF, each with its own duration. */
#include "client/displayctl/picture/pixbuf.h"
#include "client/displayctl/video/reader.h"

static int next_frame(struct reader *reader, struct error *error)
{
	struct image frame;
	int duration_ms = pixbuf_file_next_frame(reader->gif, &frame);

	if (duration_ms == 0)
		return 0;
	reader->video =
		(struct video_format){ frame.format, frame.width, frame.height,
				       .straight_alpha = format_is(frame.format, FORMAT_ALPHA) };
	reader->duration = duration_ms / 1000.0;
	return 1;
}

static int read_frame(struct reader *reader, const struct image *slot, struct error *error)
{
	struct image frame = pixbuf_file_image(reader->gif);

	image_copy_whole(slot, &frame);
	return 0;
}

int gif_open(struct reader *reader, struct error *error)
{
	static const struct reader_ops ops = { next_frame, read_frame };

	reader->ops = &ops;
	/* For --loop, the file is parsed only once. */
	if (reader->gif) {
		pixbuf_file_rewind(reader->gif);
		return 0;
	}
	return pixbuf_file_create(
		reader->input,
		&(struct pixbuf_request){ .type = "GIF", .max_side = IMAGE_MAX_SIDE }, &reader->gif,
		error);
}
