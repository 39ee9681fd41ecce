#include "client/displayctl/video/feeder.h"

#include <string.h>

#include "client/displayctl/pixels.h"
#include "common/clock.h"

#define FLUSH_INTERVAL (4 * NS_PER_MS)

bool feeder_fits(const struct feeder *feeder, const struct video_format *frame)
{
	const struct video_format *ring = &feeder->video;

	return ring->format == frame->format && ring->width == frame->width &&
	       ring->height == frame->height && ring->compressed_size >= frame->compressed_size &&
	       ring->color_space.full_range == frame->color_space.full_range &&
	       ring->pixel_aspect == frame->pixel_aspect;
}

static int make_slot(struct feeder *feeder, int index)
{
	const struct video_format *video = &feeder->video;
	struct display_buffer_info info = {
		.struct_size = sizeof(info),
		.flags = (video->straight_alpha ? DISPLAY_BUFFER_STRAIGHT_ALPHA : 0) |
			 (video->color_space.bt709 ? DISPLAY_BUFFER_BT709 : 0) |
			 (video->color_space.full_range ? DISPLAY_BUFFER_FULL_RANGE : 0),
		.format = format_info(video->format)->fourcc,
		.width = video->width,
		.height = video->height,
		.strides = { (uint32_t)video->compressed_size },
	};
	struct display_buffer **buffer = &feeder->buffers[index];
	int result;

	display_buffer_destroy(*buffer);
	*buffer = NULL;
	result = display_buffer_create(feeder->stage->call->display, &info, buffer);
	if (result == 0)
		feeder->slots[index] = pixels_view(*buffer);
	return result;
}

static int make_ring(struct feeder *feeder, const struct video_format *video)
{
	struct stage *stage = feeder->stage;
	struct display_stream *stream = NULL;
	int result = feeder_flush(feeder);

	if (result == 0)
		result = stage_wait_for_daemon(stage);
	if (!stage_is_running(stage))
		return result;
	feeder->video = *video;
	/* A byte a pixel holds nearly any JPEG, and pages that are never written cost nothing. */
	if (video->format == FORMAT_MJPEG)
		feeder->video.compressed_size =
			MAX((size_t)video->width * video->height, 2 * video->compressed_size);
	for (int i = 0; result == 0 && i < FEEDER_SLOTS; i++)
		result = make_slot(feeder, i);
	if (result == 0)
		result = display_stream_create_ring(stage->call->display, feeder->buffers,
						    FEEDER_SLOTS, stage->stream_flags, &stream);
	return result < 0 ? result : stage_show(stage, stream, video->pixel_aspect);
}

int feeder_acquire(struct feeder *feeder, const struct video_format *video,
		   const struct image **slot)
{
	struct stage *stage = feeder->stage;
	int result = feeder_fits(feeder, video) ? 0 : make_ring(feeder, video);

	*slot = NULL;
	while (result >= 0 && stage_is_running(stage)) {
		feeder->acquired = display_stream_acquire(stage->stream, DISPLAY_ANY_SLOT, 0);
		if (feeder->acquired >= 0) {
			*slot = &feeder->slots[feeder->acquired];
			break;
		}
		result = call_dispatch(stage->call, DISPLAY_FOREVER);
	}
	return MIN(result, 0);
}

/* The frames that the present daemon has been given. */
static int64_t count_submitted(struct feeder *feeder)
{
	if (feeder->stage->is_disconnected || feeder->n_reconnects != feeder->stage->n_reconnects)
		feeder->n_submitted = 0;
	feeder->n_reconnects = feeder->stage->n_reconnects;
	return feeder->n_submitted;
}

int feeder_submit(struct feeder *feeder, size_t compressed_size)
{
	feeder->n_submitted = count_submitted(feeder) + 1;
	return display_stream_submit(feeder->stage->stream, feeder->acquired, compressed_size);
}

static int64_t count_of(const struct display_status *status, size_t record, const char *name)
{
	const struct display_field *field = display_status_get_field_named(status, record, name);

	return field ? field->integer : 0;
}

/* Leaves the counts alone if the layer is not listed. */
static int read_counts(const struct stage *stage, int64_t *finished, int64_t *corrupt)
{
	struct display_status *status;
	int result = display_status_create(stage->call->display, DISPLAY_RECORD_LAYER, &status);

	if (result < 0)
		return result;
	for (size_t i = 0; i < display_status_get_count(status); i++) {
		const struct display_field *name =
			display_status_get_field_named(status, i, "name");

		if (name && strcmp(name->text, stage->name) == 0) {
			*corrupt = count_of(status, i, "corrupt");
			*finished = count_of(status, i, "stream_frames") +
				    count_of(status, i, "dropped") + *corrupt;
		}
	}
	display_status_destroy(status);
	return 0;
}

/* An empty ring is not enough: the last frame may still be converted, or wait for the panel. */
int feeder_flush(struct feeder *feeder)
{
	int64_t corrupt = 0;
	int result = 0;

	while (result == 0 && count_submitted(feeder) > 0 && stage_is_running(feeder->stage)) {
		int64_t finished = INT64_MAX;

		result = read_counts(feeder->stage, &finished, &corrupt);
		if (result < 0 || finished >= feeder->n_submitted)
			break;
		result = stage_wait_until(feeder->stage, clock_now() + FLUSH_INTERVAL);
	}
	feeder->n_submitted = 0;
	feeder->n_corrupt += corrupt;
	return result;
}
