/* Crops, scales and converts a stream's frame. */
#include "server/stream/frame_maker.h"

#include "server/compose/convert.h"

void frame_maker_finish(struct frame_maker *maker)
{
	if (maker->converter)
		converter_destroy(maker->converter);
}

static size_t picture_bytes(int32_t width, int32_t height)
{
	return (size_t)width * (size_t)height * 4;
}

static int reserve_picture(struct frame_maker *maker, struct image *picture,
			   enum pixel_format format, struct rect size, struct error *error)
{
	if (image_matches(picture, format, size))
		return 0;
	maker->room += picture_bytes(picture->width, picture->height);
	image_finish(picture);
	if ((uint64_t)rect_area(size) * 4 > maker->room)
		return error_set(error, -EDQUOT,
				 "frames of %dx%d need more memory than this client may use. Make "
				 "the layer smaller, or raise the daemon's limit.",
				 size.width, size.height);
	if (image_init(picture, format, size.width, size.height) < 0)
		return error_no_memory(error);
	maker->room -= picture_bytes(size.width, size.height);
	return 0;
}

static int convert_frame(struct frame_maker *maker, const struct source_frame *source,
			 struct made_frame *frame, struct error *error)
{
	const struct pixel_buffer *buffer = source->buffer;
	const struct stream_target *target = &frame->shown.target;
	struct convert_source pixels = { .image = buffer->image,
					 .compressed_size = source->compressed_size,
					 .color_space = buffer->color_space,
					 .straight_alpha = buffer->straight_alpha,
					 .crop = target->crop };
	int result =
		reserve_picture(maker, &frame->picture, convert_target_format(buffer->image.format),
				(struct rect){ 0, 0, target->width, target->height }, error);

	if (result < 0)
		return result;
	if (!maker->converter)
		maker->converter = converter_create();
	if (!maker->converter)
		return error_no_memory(error);
	pixel_buffer_begin(buffer, false);
	result = convert(maker->converter, &pixels, &frame->picture);
	pixel_buffer_end(buffer, false);
	frame->shown.image = frame->picture;
	return result == -ENOMEM ? error_no_memory(error) : result;
}

static bool stays_raw(const struct pixel_buffer *buffer, const struct stream_target *target)
{
	return target->raw && pixel_buffer_is_dmabuf(buffer) &&
	       buffer->image.format != FORMAT_MJPEG;
}

/* Palette indices cannot be filtered, so they are never scaled. */
static bool can_be_viewed(enum pixel_format format, const struct stream_target *target)
{
	return format == FORMAT_C8 ||
	       (format_is(format, FORMAT_SOURCE) && target->crop.width == target->width &&
		target->crop.height == target->height);
}

int frame_maker_make(struct frame_maker *maker, const struct source_frame *source,
		     const struct stream_target *target, struct made_frame *frame,
		     struct error *error)
{
	const struct pixel_buffer *buffer = source->buffer;
	bool is_raw = stays_raw(buffer, target);

	frame->index = source->index;
	frame->shown = (struct stream_frame){ .target = *target };
	if (!is_raw && !can_be_viewed(buffer->image.format, target))
		return convert_frame(maker, source, frame, error);
	frame->shown.buffer = buffer;
	frame->shown.straight_alpha = buffer->straight_alpha;
	if (!is_raw) {
		pixel_buffer_begin(buffer, false);
		frame->shown.image = image_view(&buffer->image, target->crop);
	}
	return 0;
}

void made_frame_end_access(const struct made_frame *frame)
{
	if (frame->shown.image.format != FORMAT_NONE)
		pixel_buffer_end(frame->shown.buffer, false);
}
