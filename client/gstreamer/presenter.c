/* Submits each frame without a copy if it can, and copies it otherwise. */
#include "client/gstreamer/presenter.h"

#include "client/gstreamer/formats.h"

/* The importer may have destroyed the stream that was shown. */
static bool is_showing(const struct presenter *presenter)
{
	return presenter->shown &&
	       (presenter->shown == presenter->importer.stream ||
		(presenter->ring && presenter->shown == ring_stream(presenter->ring)));
}

static void commit(struct presenter *presenter)
{
	struct appearance *appearance = &presenter->appearance;

	if (!is_showing(presenter))
		return;
	appearance->fitting.pixel_aspect = (double)presenter->info.par_n / presenter->info.par_d;
	fitting_apply(&appearance->fitting, presenter->layer, presenter->shown, presenter->output);
	display_layer_set_z(presenter->layer, appearance->z);
	display_layer_set_opacity(presenter->layer, appearance->opacity);
	connection_check(presenter->connection,
			 display_commit(presenter->connection->display, NULL));
}

static void handle_event(void *data, const struct display_event *event)
{
	struct presenter *presenter = data;

	if (event->type == DISPLAY_EVENT_SLOT_FREED)
		importer_release_finished(&presenter->importer);
	else if (event->type == DISPLAY_EVENT_OUTPUT_CHANGED)
		commit(presenter);
}

static bool make_layer(struct presenter *presenter, const char *output)
{
	struct display_layer_options options = { sizeof(options), .name = "displaydsink" };
	struct connection *connection = presenter->connection;

	presenter->output = output ? display_get_output_named(connection->display, output)
				   : display_get_output(connection->display, 0);
	if (!presenter->output)
		return connection_check(connection, -1);
	options.output = presenter->output->id;
	connection->handler = handle_event;
	connection->handler_data = presenter;
	return connection_check(
		connection, display_layer_create(connection->display, &options, &presenter->layer));
}

bool presenter_open(struct presenter *presenter, const char *socket, const char *output,
		    uint32_t stream_flags, bool reconnects)
{
	struct connection *connection = connection_create(socket, reconnects);
	bool is_open;

	g_rec_mutex_lock(&connection->lock);
	*presenter = (struct presenter){ .connection = connection,
					 .importer = { connection, stream_flags } };
	is_open = !connection->failure && make_layer(presenter, output);
	g_rec_mutex_unlock(&connection->lock);
	return is_open;
}

void presenter_close(struct presenter *presenter)
{
	struct connection *connection = presenter->connection;

	connection_stop(connection);
	g_rec_mutex_lock(&connection->lock);
	display_layer_destroy(presenter->layer);
	importer_reset(&presenter->importer);
	g_clear_pointer(&presenter->ring, ring_unref);
	g_rec_mutex_unlock(&connection->lock);
	connection_unref(connection);
	presenter->connection = NULL;
}

void presenter_set_appearance(struct presenter *presenter, const struct appearance *appearance)
{
	g_rec_mutex_lock(&presenter->connection->lock);
	presenter->appearance = *appearance;
	commit(presenter);
	g_rec_mutex_unlock(&presenter->connection->lock);
}

void presenter_drain(struct presenter *presenter)
{
	g_rec_mutex_lock(&presenter->connection->lock);
	if (presenter->shown == presenter->importer.stream)
		presenter->shown = NULL;
	importer_reset(&presenter->importer);
	g_rec_mutex_unlock(&presenter->connection->lock);
}

void presenter_clear(struct presenter *presenter)
{
	struct connection *connection = presenter->connection;

	g_rec_mutex_lock(&connection->lock);
	presenter->shown = NULL;
	display_layer_set_stream(presenter->layer, NULL);
	connection_check(connection, display_commit(connection->display, NULL));
	importer_reset(&presenter->importer);
	g_clear_pointer(&presenter->ring, ring_unref);
	g_rec_mutex_unlock(&connection->lock);
}

bool presenter_set_caps(struct presenter *presenter, const GstCaps *caps)
{
	GstVideoInfo info;

	if (!formats_read_caps(&info, caps))
		return false;
	g_rec_mutex_lock(&presenter->connection->lock);
	presenter_drain(presenter);
	presenter->info = info;
	commit(presenter);
	g_rec_mutex_unlock(&presenter->connection->lock);
	return true;
}

static void show_stream(struct presenter *presenter, struct display_stream *stream)
{
	if (stream == presenter->shown)
		return;
	presenter->shown = stream;
	display_layer_set_stream(presenter->layer, stream);
	commit(presenter);
}

static void show_slot(struct presenter *presenter, struct ring *ring, GstBuffer *buffer)
{
	struct ring *previous = presenter->ring;

	presenter->ring = ring_ref(ring);
	ring_submit(buffer);
	show_stream(presenter, ring_stream(ring));
	if (previous)
		ring_unref(previous);
}

static bool can_copy_into(const struct ring *ring, const GstVideoInfo *info)
{
	const GstVideoInfo *layout = ring ? ring_layout(ring) : NULL;

	return layout && layout->finfo == info->finfo && layout->width == info->width &&
	       layout->height == info->height &&
	       formats_describe(layout).flags == formats_describe(info).flags;
}

static bool copy_jpeg(GstBuffer *to, GstBuffer *from)
{
	size_t size = gst_buffer_get_size(from);
	GstMapInfo map;

	if (size > gst_buffer_get_size(to) || !gst_buffer_map(to, &map, GST_MAP_WRITE))
		return false;
	gst_buffer_extract(from, 0, map.data, size);
	gst_buffer_unmap(to, &map);
	gst_buffer_set_size(to, (gssize)size);
	return true;
}

static bool copy_frame(GstBuffer *to, GstBuffer *from, GstVideoInfo *info)
{
	GstVideoFrame source, target;
	bool is_copied = false;

	if (GST_VIDEO_INFO_FORMAT(info) == GST_VIDEO_FORMAT_ENCODED)
		return copy_jpeg(to, from);
	if (!gst_video_frame_map(&source, info, from, GST_MAP_READ))
		return false;
	if (gst_video_frame_map(&target, info, to, GST_MAP_WRITE)) {
		is_copied = gst_video_frame_copy(&target, &source);
		gst_video_frame_unmap(&target);
	}
	gst_video_frame_unmap(&source);
	return is_copied;
}

static enum presenter_result show_copy(struct presenter *presenter, GstBuffer *buffer)
{
	struct ring *ring = can_copy_into(presenter->ring, &presenter->info)
				    ? ring_ref(presenter->ring)
				    : ring_create(presenter->connection, &presenter->info, 0,
						  presenter->importer.flags);
	GstBuffer *slot = ring ? ring_acquire_buffer(ring, true) : NULL;
	bool is_copied = slot && copy_frame(slot, buffer, &presenter->info);

	if (is_copied)
		show_slot(presenter, ring, slot);
	gst_clear_buffer(&slot);
	g_clear_pointer(&ring, ring_unref);
	return is_copied ? PRESENTER_COPIED : PRESENTER_DROPPED;
}

static enum presenter_result show(struct presenter *presenter, GstBuffer *buffer)
{
	struct ring *ring = ring_of(buffer, presenter->connection);
	bool is_imported;

	if (can_copy_into(ring, &presenter->info)) {
		show_slot(presenter, ring, buffer);
		return PRESENTER_SHARED;
	}
	/* The other ways may have to make buffers, which would wait for the daemon. */
	if (presenter->connection->is_disconnected)
		return PRESENTER_DROPPED;
	is_imported = importer_submit(&presenter->importer, buffer, &presenter->info);
	if (!is_showing(presenter))
		presenter->shown = NULL;
	if (!is_imported)
		return show_copy(presenter, buffer);
	show_stream(presenter, presenter->importer.stream);
	return PRESENTER_SHARED;
}

enum presenter_result presenter_show(struct presenter *presenter, GstBuffer *buffer)
{
	struct connection *connection = presenter->connection;
	enum presenter_result result;

	g_rec_mutex_lock(&connection->lock);
	result = connection->failure ? PRESENTER_FAILED : show(presenter, buffer);
	if (connection->failure)
		result = PRESENTER_FAILED;
	g_rec_mutex_unlock(&connection->lock);
	return result;
}
