/* displaydsink: the element, its properties and the plugin. */
#include <gst/video/gstvideosink.h>

#include "client/gstreamer/formats.h"
#include "client/gstreamer/pool.h"
#include "client/gstreamer/presenter.h"

/* Of upstream's own buffers, the daemon may have one on a plane, one next and one waiting. */
#define HELD_BUFFERS 4
#define MAX_SIDE 8192

G_DECLARE_FINAL_TYPE(DisplaydSink, displayd_sink, DISPLAYD, SINK, GstVideoSink)

struct _DisplaydSink {
	GstVideoSink parent;
	/* Guards the properties, and the presenter's opening and closing. */
	GMutex lock;
	char *socket, *output;
	bool is_exclusive, reconnects;
	/* Once the property has been set, the stream's rotation tags are ignored. */
	bool has_transform;
	struct appearance appearance;
	uint64_t n_shared, n_copied;
	struct presenter presenter;
	/* Only compared: the base class shows it a second time when playing begins. */
	const GstBuffer *prerolled;
};

G_DEFINE_TYPE(DisplaydSink, displayd_sink, GST_TYPE_VIDEO_SINK)
GST_DEBUG_CATEGORY_STATIC(debug_category);

enum property {
	PROPERTY_SOCKET = 1,
	PROPERTY_OUTPUT,
	PROPERTY_EXCLUSIVE,
	PROPERTY_X,
	PROPERTY_Y,
	PROPERTY_WIDTH,
	PROPERTY_HEIGHT,
	PROPERTY_Z,
	PROPERTY_OPACITY,
	PROPERTY_FIT,
	PROPERTY_TRANSFORM,
	PROPERTY_FRAMES_SHARED,
	PROPERTY_FRAMES_COPIED,
	PROPERTY_RECONNECT,
	N_PROPERTIES,
};

static const GEnumValue fits[] = {
	{ DISPLAY_FIT_CONTAIN, "Show the whole picture, as large as possible", "fit" },
	{ DISPLAY_FIT_FILL, "Fill the box, and crop the rest", "fill" },
	{ DISPLAY_FIT_STRETCH, "Stretch to the size of the box", "stretch" },
	{ DISPLAY_FIT_NONE, "Unscaled", "none" },
	{ 0 }
};

static const GEnumValue transforms[] = {
	{ DISPLAY_TRANSFORM_NORMAL, "As it is", "normal" },
	{ DISPLAY_TRANSFORM_90, "A quarter turn clockwise", "90" },
	{ DISPLAY_TRANSFORM_180, "A half turn", "180" },
	{ DISPLAY_TRANSFORM_270, "A quarter turn anticlockwise", "270" },
	{ DISPLAY_TRANSFORM_MIRROR, "Mirrored left to right", "mirror" },
	{ DISPLAY_TRANSFORM_MIRROR_90, "Mirrored, then as 90", "mirror-90" },
	{ DISPLAY_TRANSFORM_MIRROR_180, "Mirrored, then as 180", "mirror-180" },
	{ DISPLAY_TRANSFORM_MIRROR_270, "Mirrored, then as 270", "mirror-270" },
	{ 0 }
};

static int32_t *integer_of(DisplaydSink *sink, enum property property)
{
	struct display_rect *box = &sink->appearance.fitting.box;
	int32_t *integers[N_PROPERTIES] = { [PROPERTY_X] = &box->x,
					    [PROPERTY_Y] = &box->y,
					    [PROPERTY_WIDTH] = &box->width,
					    [PROPERTY_HEIGHT] = &box->height,
					    [PROPERTY_Z] = &sink->appearance.z,
					    [PROPERTY_OPACITY] = &sink->appearance.opacity };

	return integers[property];
}

static void set_property(GObject *object, guint property, const GValue *value, GParamSpec *spec)
{
	DisplaydSink *sink = DISPLAYD_SINK(object);
	char **text = property == PROPERTY_SOCKET ? &sink->socket : &sink->output;

	g_mutex_lock(&sink->lock);
	if (G_VALUE_HOLDS_STRING(value)) {
		g_free(*text);
		*text = g_value_dup_string(value);
	} else if (property == PROPERTY_EXCLUSIVE) {
		sink->is_exclusive = g_value_get_boolean(value);
	} else if (property == PROPERTY_RECONNECT) {
		sink->reconnects = g_value_get_boolean(value);
	} else if (property == PROPERTY_FIT) {
		sink->appearance.fitting.fit = g_value_get_enum(value);
	} else if (property == PROPERTY_TRANSFORM) {
		sink->appearance.fitting.transform = g_value_get_enum(value);
		sink->has_transform = true;
	} else {
		*integer_of(sink, property) = g_value_get_int(value);
	}
	if (sink->presenter.connection)
		presenter_set_appearance(&sink->presenter, &sink->appearance);
	g_mutex_unlock(&sink->lock);
}

static void get_property(GObject *object, guint property, GValue *value, GParamSpec *spec)
{
	DisplaydSink *sink = DISPLAYD_SINK(object);

	g_mutex_lock(&sink->lock);
	if (G_VALUE_HOLDS_STRING(value))
		g_value_set_string(value,
				   property == PROPERTY_SOCKET ? sink->socket : sink->output);
	else if (G_VALUE_HOLDS_UINT64(value))
		g_value_set_uint64(value, property == PROPERTY_FRAMES_SHARED ? sink->n_shared
									     : sink->n_copied);
	else if (property == PROPERTY_EXCLUSIVE)
		g_value_set_boolean(value, sink->is_exclusive);
	else if (property == PROPERTY_RECONNECT)
		g_value_set_boolean(value, sink->reconnects);
	else if (property == PROPERTY_FIT)
		g_value_set_enum(value, sink->appearance.fitting.fit);
	else if (property == PROPERTY_TRANSFORM)
		g_value_set_enum(value, sink->appearance.fitting.transform);
	else
		g_value_set_int(value, *integer_of(sink, property));
	g_mutex_unlock(&sink->lock);
}

/* A failure, once set, never changes. */
static void report_failure(DisplaydSink *sink)
{
	GST_ELEMENT_ERROR(sink, RESOURCE, FAILED,
			  ("displayd: %s", sink->presenter.connection->failure), (NULL));
}

static gboolean stop(GstBaseSink *base)
{
	DisplaydSink *sink = DISPLAYD_SINK(base);

	g_mutex_lock(&sink->lock);
	GST_CAT_INFO_OBJECT(debug_category, sink,
			    "%" G_GUINT64_FORMAT " frames shared, %" G_GUINT64_FORMAT " copied",
			    sink->n_shared, sink->n_copied);
	presenter_close(&sink->presenter);
	g_mutex_unlock(&sink->lock);
	return true;
}

static gboolean start(GstBaseSink *base)
{
	DisplaydSink *sink = DISPLAYD_SINK(base);
	bool is_open;

	g_mutex_lock(&sink->lock);
	sink->n_shared = sink->n_copied = 0;
	is_open =
		presenter_open(&sink->presenter, sink->socket, sink->output,
			       sink->is_exclusive ? DISPLAY_STREAM_EXCLUSIVE : 0, sink->reconnects);
	presenter_set_appearance(&sink->presenter, &sink->appearance);
	g_mutex_unlock(&sink->lock);
	if (!is_open) {
		report_failure(sink);
		stop(base);
	}
	return is_open;
}

/* The base class calls stop() only on the way to NULL, and players stop at READY. */
static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
	GstStateChangeReturn result =
		GST_ELEMENT_CLASS(displayd_sink_parent_class)->change_state(element, change);

	if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
		presenter_clear(&DISPLAYD_SINK(element)->presenter);
	return result;
}

static gboolean set_caps(GstBaseSink *base, GstCaps *caps)
{
	return presenter_set_caps(&DISPLAYD_SINK(base)->presenter, caps);
}

static gboolean propose_allocation(GstBaseSink *base, GstQuery *query)
{
	struct presenter *presenter = &DISPLAYD_SINK(base)->presenter;
	GstBufferPool *pool = NULL;
	gboolean needs_pool;
	GstVideoInfo info;
	GstCaps *caps;

	gst_query_parse_allocation(query, &caps, &needs_pool);
	if (!formats_read_caps(&info, caps) || GST_VIDEO_INFO_N_PLANES(&info) == 0)
		return false;
	if (needs_pool)
		pool = displayd_pool_new(presenter, caps);
	gst_query_add_allocation_pool(query, pool, info.size, HELD_BUFFERS, 0);
	gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
	gst_clear_object(&pool);
	return true;
}

/* A V4L2 element asks for its buffers back before it changes its format. */
static gboolean handle_query(GstBaseSink *base, GstQuery *query)
{
	if (GST_QUERY_TYPE(query) == GST_QUERY_DRAIN)
		presenter_drain(&DISPLAYD_SINK(base)->presenter);
	return GST_BASE_SINK_CLASS(displayd_sink_parent_class)->query(base, query);
}

/* @tag is a value of GST_TAG_IMAGE_ORIENTATION. An unknown one changes nothing. */
static void set_orientation(DisplaydSink *sink, const char *tag)
{
	static const char *const tags[] = {
		[DISPLAY_TRANSFORM_NORMAL] = "rotate-0",
		[DISPLAY_TRANSFORM_90] = "rotate-90",
		[DISPLAY_TRANSFORM_180] = "rotate-180",
		[DISPLAY_TRANSFORM_270] = "rotate-270",
		[DISPLAY_TRANSFORM_MIRROR] = "flip-rotate-0",
		[DISPLAY_TRANSFORM_MIRROR_90] = "flip-rotate-90",
		[DISPLAY_TRANSFORM_MIRROR_180] = "flip-rotate-180",
		[DISPLAY_TRANSFORM_MIRROR_270] = "flip-rotate-270",
	};

	g_mutex_lock(&sink->lock);
	for (enum display_transform i = 0; i < G_N_ELEMENTS(tags); i++) {
		if (g_str_equal(tag, tags[i]) && !sink->has_transform &&
		    sink->appearance.fitting.transform != i) {
			sink->appearance.fitting.transform = i;
			presenter_set_appearance(&sink->presenter, &sink->appearance);
		}
	}
	g_mutex_unlock(&sink->lock);
}

/* A phone stores its video unrotated, and says in a tag which way is up. */
static gboolean handle_event(GstBaseSink *base, GstEvent *event)
{
	const char *tag;
	GstTagList *tags;

	if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) {
		set_orientation(DISPLAYD_SINK(base), "rotate-0");
	} else if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
		gst_event_parse_tag(event, &tags);
		if (gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &tag))
			set_orientation(DISPLAYD_SINK(base), tag);
	}
	return GST_BASE_SINK_CLASS(displayd_sink_parent_class)->event(base, event);
}

static GstFlowReturn show(DisplaydSink *sink, GstBuffer *buffer)
{
	enum presenter_result result = presenter_show(&sink->presenter, buffer);

	if (result == PRESENTER_FAILED) {
		report_failure(sink);
		return GST_FLOW_ERROR;
	}
	g_mutex_lock(&sink->lock);
	sink->n_shared += result == PRESENTER_SHARED;
	sink->n_copied += result == PRESENTER_COPIED;
	g_mutex_unlock(&sink->lock);
	return GST_FLOW_OK;
}

static GstFlowReturn preroll(GstBaseSink *base, GstBuffer *buffer)
{
	DisplaydSink *sink = DISPLAYD_SINK(base);
	gboolean is_wanted;

	g_object_get(sink, "show-preroll-frame", &is_wanted, NULL);
	sink->prerolled = is_wanted ? buffer : NULL;
	return is_wanted ? show(sink, buffer) : GST_FLOW_OK;
}

static GstFlowReturn render(GstBaseSink *base, GstBuffer *buffer)
{
	DisplaydSink *sink = DISPLAYD_SINK(base);

	return g_steal_pointer(&sink->prerolled) == buffer ? GST_FLOW_OK : show(sink, buffer);
}

static void finalize(GObject *object)
{
	DisplaydSink *sink = DISPLAYD_SINK(object);

	g_free(sink->socket);
	g_free(sink->output);
	g_mutex_clear(&sink->lock);
	G_OBJECT_CLASS(displayd_sink_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *type)
{
	GParamFlags fixed = G_PARAM_READWRITE, live = G_PARAM_READWRITE | GST_PARAM_MUTABLE_PLAYING;
	GParamSpec *specs[N_PROPERTIES] = {
		NULL,
		g_param_spec_string("socket", NULL, "The daemon's socket, if not the usual one",
				    NULL, fixed),
		g_param_spec_string("output", NULL, "The output's name, if not the first", NULL,
				    fixed),
		g_param_spec_boolean("exclusive", NULL, "Hide the layers of other apps", false,
				     fixed),
		g_param_spec_int("x", NULL, "The box's left edge", G_MININT, G_MAXINT, 0, live),
		g_param_spec_int("y", NULL, "The box's top edge", G_MININT, G_MAXINT, 0, live),
		g_param_spec_int("width", NULL, "The box's width; 0 for the screen's", 0, MAX_SIDE,
				 0, live),
		g_param_spec_int("height", NULL, "The box's height; 0 for the screen's", 0,
				 MAX_SIDE, 0, live),
		g_param_spec_int("z", NULL, "A larger z is in front", G_MININT, G_MAXINT, 0, live),
		g_param_spec_int("opacity", NULL, "0 is invisible, 255 is opaque", 0, 255, 255,
				 live),
		g_param_spec_enum("fit", NULL, "How the picture fills the box",
				  g_enum_register_static("DisplaydFit", fits), 0, live),
		g_param_spec_enum(
			"transform", NULL,
			"Mirroring and rotation. If it is not set, the video's tag decides",
			g_enum_register_static("DisplaydTransform", transforms), 0, live),
		g_param_spec_uint64("frames-shared", NULL, "Frames that were sent without a copy",
				    0, G_MAXUINT64, 0, G_PARAM_READABLE),
		g_param_spec_uint64("frames-copied", NULL, "Frames that had to be copied", 0,
				    G_MAXUINT64, 0, G_PARAM_READABLE),
		g_param_spec_boolean("reconnect", NULL, "Keep running when the daemon restarts",
				     false, fixed),
	};

	type->set_property = set_property;
	type->get_property = get_property;
	g_object_class_install_properties(type, N_PROPERTIES, specs);
}

static void displayd_sink_class_init(DisplaydSinkClass *type)
{
	static GstStaticPadTemplate pad = GST_STATIC_PAD_TEMPLATE(
		"sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(FORMATS_CAPS));
	GstBaseSinkClass *base = GST_BASE_SINK_CLASS(type);

	install_properties(G_OBJECT_CLASS(type));
	G_OBJECT_CLASS(type)->finalize = finalize;
	gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(type), &pad);
	gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type), "displayd video sink",
					      "Sink/Video", "Shows video on a layer of displayd",
					      "The displayd project");
	GST_ELEMENT_CLASS(type)->change_state = change_state;
	base->start = start;
	base->stop = stop;
	base->set_caps = set_caps;
	base->propose_allocation = propose_allocation;
	base->event = handle_event;
	base->query = handle_query;
	base->preroll = preroll;
	base->render = render;
}

static void displayd_sink_init(DisplaydSink *sink)
{
	g_mutex_init(&sink->lock);
	sink->appearance.opacity = 255;
}

static gboolean register_sink(GstPlugin *plugin)
{
	GST_DEBUG_CATEGORY_INIT(debug_category, "displaydsink", 0, "displayd video sink");
	return gst_element_register(plugin, "displaydsink", GST_RANK_NONE,
				    displayd_sink_get_type());
}

#define PACKAGE "displayd"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, displayd, "Video on displayd's layers",
		  register_sink, DISPLAYD_VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
