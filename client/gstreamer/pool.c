/* A GstBufferPool whose buffers are the slots of a ring. */
#include "client/gstreamer/pool.h"

#include "client/gstreamer/formats.h"
#include "client/gstreamer/ring.h"

#define MIN_UPSTREAM_SLOTS 4u
/* H.264 keeps up to 16 frames, and each decoding thread one more. */
#define DECODER_UPSTREAM_SLOTS 24u
#define DECODER_BYTES (64u << 20)
/*
 * A ring cannot grow. A queue upstream is made to wait for a buffer, but a decoder that
 * needs more than it said would wait for ever. So after this long, it gets plain memory.
 */
#define ACQUIRE_TIMEOUT (200 * G_TIME_SPAN_MILLISECOND)

struct _DisplaydPool {
	GstBufferPool parent;
	struct connection *connection;
	uint32_t flags;
	GstVideoInfo layout;
	GstAllocationParams parameters;
	unsigned int n_upstream_slots;
	/* Until the pool starts, the one on screen when it was proposed. */
	struct ring *ring;

	GMutex lock;
	GCond returned;
	unsigned int n_out, allowance;
};

G_DEFINE_TYPE(DisplaydPool, displayd_pool, GST_TYPE_BUFFER_POOL)

static const char **get_options(GstBufferPool *base)
{
	static const char *options[] = { GST_BUFFER_POOL_OPTION_VIDEO_META,
					 GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT, NULL };

	return options;
}

static bool align(DisplaydPool *pool, GstStructure *config)
{
	GstVideoAlignment alignment;

	if (!gst_buffer_pool_config_has_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT) ||
	    !gst_buffer_pool_config_get_video_alignment(config, &alignment))
		return true;
	if (!gst_video_info_align(&pool->layout, &alignment))
		return false;
	gst_buffer_pool_config_set_video_alignment(config, &alignment);
	return true;
}

/* One who asks for alignment decodes in place, and does not say how many frames it keeps. */
static unsigned int count_upstream_slots(const DisplaydPool *pool, GstStructure *config)
{
	if (!gst_buffer_pool_config_has_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT))
		return MIN_UPSTREAM_SLOTS;
	return CLAMP(DECODER_BYTES / pool->layout.size, MIN_UPSTREAM_SLOTS, DECODER_UPSTREAM_SLOTS);
}

static gboolean set_config(GstBufferPool *base, GstStructure *config)
{
	DisplaydPool *pool = DISPLAYD_POOL(base);
	unsigned int size, min, max;
	GstCaps *caps;

	if (!gst_buffer_pool_config_get_params(config, &caps, &size, &min, &max) ||
	    !formats_read_caps(&pool->layout, caps) || !align(pool, config))
		return false;
	gst_buffer_pool_config_get_allocator(config, NULL, &pool->parameters);
	pool->layout.size = MAX(pool->layout.size, size);
	pool->n_upstream_slots = MAX(min, count_upstream_slots(pool, config));
	gst_buffer_pool_config_set_params(config, caps, pool->layout.size, min, max);
	return GST_BUFFER_POOL_CLASS(displayd_pool_parent_class)->set_config(base, config);
}

/* Upstream may negotiate again at any frame, and a new ring would make the picture blink. */
static gboolean start(GstBufferPool *base)
{
	DisplaydPool *pool = DISPLAYD_POOL(base);

	if (pool->ring && !ring_can_serve(pool->ring, &pool->layout, pool->n_upstream_slots))
		g_clear_pointer(&pool->ring, ring_unref);
	if (!pool->ring)
		pool->ring = ring_create(pool->connection, &pool->layout, pool->n_upstream_slots,
					 pool->flags);
	pool->allowance = pool->n_upstream_slots;
	return true;
}

static gboolean stop(GstBufferPool *base)
{
	g_clear_pointer(&DISPLAYD_POOL(base)->ring, ring_unref);
	return true;
}

static void wait_for_slot(DisplaydPool *pool)
{
	gint64 deadline = g_get_monotonic_time() + ACQUIRE_TIMEOUT;

	g_mutex_lock(&pool->lock);
	while (pool->n_out >= pool->allowance)
		if (!g_cond_wait_until(&pool->returned, &pool->lock, deadline))
			pool->allowance++;
	pool->n_out++;
	g_mutex_unlock(&pool->lock);
}

/* With no ring it goes on too, so that the sink gets a frame and can report the cause. */
static GstFlowReturn acquire_buffer(GstBufferPool *base, GstBuffer **buffer,
				    GstBufferPoolAcquireParams *parameters)
{
	DisplaydPool *pool = DISPLAYD_POOL(base);

	if (GST_BUFFER_POOL_IS_FLUSHING(base))
		return GST_FLOW_FLUSHING;
	wait_for_slot(pool);
	*buffer = pool->ring ? ring_acquire_buffer(pool->ring, false) : NULL;
	if (!*buffer) {
		*buffer = gst_buffer_new_allocate(NULL, pool->layout.size, &pool->parameters);
		ring_add_layout(*buffer, &pool->layout);
	}
	return GST_FLOW_OK;
}

/* The slot goes back to the ring with the last reference to its memory. */
static void release_buffer(GstBufferPool *base, GstBuffer *buffer)
{
	DisplaydPool *pool = DISPLAYD_POOL(base);

	gst_buffer_unref(buffer);
	g_mutex_lock(&pool->lock);
	pool->n_out--;
	g_cond_signal(&pool->returned);
	g_mutex_unlock(&pool->lock);
}

static void finalize(GObject *object)
{
	DisplaydPool *pool = DISPLAYD_POOL(object);

	stop(GST_BUFFER_POOL(pool));
	connection_unref(pool->connection);
	g_mutex_clear(&pool->lock);
	g_cond_clear(&pool->returned);
	G_OBJECT_CLASS(displayd_pool_parent_class)->finalize(object);
}

static void displayd_pool_class_init(DisplaydPoolClass *type)
{
	GstBufferPoolClass *pool = GST_BUFFER_POOL_CLASS(type);

	G_OBJECT_CLASS(type)->finalize = finalize;
	pool->get_options = get_options;
	pool->set_config = set_config;
	pool->start = start;
	pool->stop = stop;
	pool->acquire_buffer = acquire_buffer;
	pool->release_buffer = release_buffer;
	pool->reset_buffer = NULL;
}

static void displayd_pool_init(DisplaydPool *pool)
{
	g_mutex_init(&pool->lock);
	g_cond_init(&pool->returned);
}

GstBufferPool *displayd_pool_new(const struct presenter *presenter, GstCaps *caps)
{
	DisplaydPool *pool = gst_object_ref_sink(g_object_new(DISPLAYD_TYPE_POOL, NULL));
	GstStructure *config = gst_buffer_pool_get_config(GST_BUFFER_POOL(pool));

	pool->connection = connection_ref(presenter->connection);
	pool->flags = presenter->importer.flags;
	g_rec_mutex_lock(&pool->connection->lock);
	pool->ring = presenter->ring ? ring_ref(presenter->ring) : NULL;
	g_rec_mutex_unlock(&pool->connection->lock);
	gst_buffer_pool_config_set_params(config, caps, 0, 0, 0);
	gst_buffer_pool_set_config(GST_BUFFER_POOL(pool), config);
	return GST_BUFFER_POOL(pool);
}
