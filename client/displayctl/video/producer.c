/* Creates the ring, submits frames to it, and waits for the last one. */
#include "client/displayctl/video/producer.h"

#include <string.h>

#include "client/displayctl/pixels.h"
#include "client/displayctl/records.h"
#include "common/clock.h"

#define FLUSH_INTERVAL (4 * NS_PER_MS)

bool producer_fits(const struct producer *producer, const struct video_format *frame)
{
	const struct video_format *ring = &producer->video;

	return ring->format == frame->format && ring->width == frame->width &&
	       ring->height == frame->height && ring->compressed_size >= frame->compressed_size &&
	       ring->color_space.full_range == frame->color_space.full_range &&
	       ring->pixel_aspect == frame->pixel_aspect;
}

static int make_slot(struct producer *producer, int index)
{
	const struct video_format *video = &producer->video;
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
	struct display_buffer **buffer = &producer->buffers[index];
	int result;

	display_buffer_destroy(*buffer);
	*buffer = NULL;
	result = display_buffer_create(producer->layer->call->display, &info, buffer);
	if (result == 0)
		producer->slots[index] = pixels_view(*buffer);
	return result;
}

static int make_ring(struct producer *producer, const struct video_format *video)
{
	struct stream_layer *layer = producer->layer;
	struct display_stream *stream = NULL;
	int result = producer_flush(producer);

	if (result == 0)
		result = stream_layer_wait_for_daemon(layer);
	if (!stream_layer_is_running(layer))
		return result;
	producer->video = *video;
	/* A byte a pixel holds nearly any JPEG, and pages that are never written cost nothing. */
	if (video->format == FORMAT_MJPEG)
		producer->video.compressed_size =
			MAX((size_t)video->width * video->height, 2 * video->compressed_size);
	for (int i = 0; result == 0 && i < PRODUCER_SLOTS; i++)
		result = make_slot(producer, i);
	if (result == 0)
		result = display_stream_create_ring(layer->call->display, producer->buffers,
						    PRODUCER_SLOTS, layer->stream_flags, &stream);
	return result < 0 ? result : stream_layer_show(layer, stream, video->pixel_aspect);
}

int producer_acquire(struct producer *producer, const struct video_format *video,
		     const struct image **slot)
{
	struct stream_layer *layer = producer->layer;
	int result = producer_fits(producer, video) ? 0 : make_ring(producer, video);

	*slot = NULL;
	while (result >= 0 && stream_layer_is_running(layer)) {
		producer->acquired = display_stream_acquire(layer->stream, DISPLAY_ANY_SLOT, 0);
		if (producer->acquired >= 0) {
			*slot = &producer->slots[producer->acquired];
			break;
		}
		result = call_dispatch(layer->call, DISPLAY_FOREVER);
	}
	return MIN(result, 0);
}

/* The frames that the present daemon has been given. */
static int64_t count_submitted(struct producer *producer)
{
	if (producer->layer->is_disconnected ||
	    producer->n_reconnects != producer->layer->n_reconnects)
		producer->n_submitted = 0;
	producer->n_reconnects = producer->layer->n_reconnects;
	return producer->n_submitted;
}

int producer_submit(struct producer *producer, size_t compressed_size)
{
	producer->n_submitted = count_submitted(producer) + 1;
	return display_stream_submit(producer->layer->stream, producer->acquired, compressed_size);
}

/* Leaves the counts alone if the layer is not listed. */
static int read_counts(const struct stream_layer *layer, int64_t *finished, int64_t *corrupt)
{
	struct display_status *status;
	int result = display_status_create(layer->call->display, DISPLAY_RECORD_LAYER, &status);

	if (result < 0)
		return result;
	for (size_t i = 0; i < display_status_get_count(status); i++) {
		if (strcmp(record_text(status, i, "name"), layer->name) == 0) {
			*corrupt = record_integer(status, i, "corrupt");
			*finished = record_integer(status, i, "stream_frames") +
				    record_integer(status, i, "dropped") + *corrupt;
		}
	}
	display_status_destroy(status);
	return 0;
}

/* An empty ring is not enough: the last frame may still be converted, or wait for the panel. */
int producer_flush(struct producer *producer)
{
	int64_t corrupt = 0;
	int result = 0;

	while (result == 0 && count_submitted(producer) > 0 &&
	       stream_layer_is_running(producer->layer)) {
		int64_t finished = INT64_MAX;

		result = read_counts(producer->layer, &finished, &corrupt);
		if (result < 0 || finished >= producer->n_submitted)
			break;
		result = stream_layer_wait_until(producer->layer, clock_now() + FLUSH_INTERVAL);
	}
	producer->n_submitted = 0;
	producer->n_corrupt += corrupt;
	return result;
}
