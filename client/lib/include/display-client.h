/**
 * @file
 * libdisplay-client: put layers on a display that displayd owns.
 *
 * Errors. A call that returns int gives 0 or more on success and a negative
 * errno on failure, which display_get_error() explains. Any call that talks to
 * the daemon may give:
 *
 *     -EINVAL     a bad argument           -EPERM       for administrators only
 *     -ENOENT     no such thing            -EEXIST      the name is taken
 *     -EDQUOT     over a daemon's limit    -ENOMEM      out of memory
 *     -EBUSY      not in this state        -EOPNOTSUPP  the output cannot do it
 *     -ENODEV     no panel answers         -ETIMEDOUT   the time ran out
 *     -ENOTCONN   the daemon is gone       -EIO         anything else
 *
 * Waiting. A call with a `timeout_ms` waits that long: 0 only looks, and
 * DISPLAY_FOREVER has no limit. A call marked "Round trip" waits for the
 * daemon's answer. Others wait only while the socket is full. Signals do not
 * end a wait, except in display_dispatch().
 *
 * Threads. There is no global state. A connection and all that was made from it
 * belong to one thread at a time; display_stream_acquire() has the exception.
 * After fork(), one process may go on using it, and the other may only call
 * display_destroy(). Descriptors close on exec, and no call raises SIGPIPE.
 *
 * Growth. A struct that you allocate, other than display_rect, begins with
 * `struct_size`: set it to the struct's sizeof, and zero what you do not use. A struct
 * that the library lends you may gain members at its end, and an enum may gain values.
 *
 * Times are nanoseconds of CLOCK_MONOTONIC. Outputs are numbered from 1, and 0
 * means the first. Each destroy call accepts NULL.
 */
#ifndef DISPLAY_CLIENT_H
#define DISPLAY_CLIENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct display;
struct display_buffer;
struct display_layer;
struct display_recording;
struct display_status;
struct display_stream;
struct display_swapchain;

#define DISPLAY_FOREVER (-1)

struct display_rect {
	int32_t x, y, width, height;
};

/** @name Connections @{ */

/**
 * When the daemon restarts, connect again and bring back every buffer, layer,
 * stream and recording. Meanwhile commits end as DISPLAY_OUTCOME_NOT_SHOWN and
 * round trips wait. It happens inside display_dispatch(), a commit, and any call
 * that waits, and takes round trips there, even with a timeout of 0. An output is
 * recognised by its name, and keeps its number.
 */
#define DISPLAY_CONNECT_RECONNECT (1u << 0)

struct display_connect_options {
	uint32_t struct_size;
	/** DISPLAY_CONNECT_* */
	uint32_t flags;
	/** NULL or "" for $DISPLAYD_SOCKET, or else /run/displayd/displayd.sock. */
	const char *socket;
	/** Shown in status and logs. NULL for the program's name. */
	const char *name;
	/** The limit for a round trip or a full socket: 0 for 30 s, or DISPLAY_FOREVER. */
	int64_t timeout_ms;
};

/** Makes a handle that is not yet connected. NULL, with errno set, on failure. */
struct display *display_create(void);

/** Disconnects, and destroys all that was made from @p display. Kept layers stay on screen. */
void display_destroy(struct display *display);

/**
 * Round trip. @p options may be NULL. After a failure it may be called again.
 *
 * @return Also the errors of connect(2); -EPROTO if the peer is not displayd; and
 * -ENOMEM for a NULL @p display, so that one check serves for both calls.
 */
int display_connect(struct display *display, const struct display_connect_options *options);

/** The cause of the latest failure, for people. Never NULL, even for a NULL @p display. */
const char *display_get_error(const struct display *display);

/**
 * Round trip: returns once the daemon has read every earlier request. Without an
 * event handler, it also fails once if a display_commit() has been refused.
 */
int display_sync(struct display *display);

bool display_has_capability(const struct display *display, const char *name);
/** Whether layers or streams can show this DISPLAY_FORMAT_*. */
bool display_has_format(const struct display *display, uint32_t format);
bool display_is_administrator(const struct display *display);

/** @} @name Outputs @{ */

struct display_output_info {
	uint32_t id;
	const char *name;
	/** As clients see it, after rotation. */
	int32_t width, height;
	/** Degrees clockwise. */
	uint32_t rotation;
	/** 0 if unpaced. */
	uint32_t refresh_millihz;
	/** The format that is cheapest to show and loses nothing. */
	uint32_t preferred_format;
	/** The canvas point that the top-left corner shows. */
	int32_t pan_x, pan_y;
	/** The panel's window alignment and its partial mode, on the unrotated glass. */
	uint32_t alignment_x, alignment_y;
	uint32_t partial_first_row, partial_row_count;
};

/**
 * Look an output up by number, by name, or by place (from 0). NULL if there is
 * none. The struct is kept up to date, and lasts as long as @p display.
 */
const struct display_output_info *display_get_output(struct display *display, uint32_t output);
const struct display_output_info *display_get_output_named(struct display *display,
							   const char *name);
const struct display_output_info *display_get_output_at(struct display *display, size_t index);

/** @} @name Buffers @{ */

#define DISPLAY_FOURCC(a, b, c, d) \
	((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

/* These are DRM fourccs, with their DRM meaning: the channels of a little-endian word. */
#define DISPLAY_FORMAT_C8 DISPLAY_FOURCC('C', '8', ' ', ' ')
#define DISPLAY_FORMAT_RGB332 DISPLAY_FOURCC('R', 'G', 'B', '8')
#define DISPLAY_FORMAT_RGB565 DISPLAY_FOURCC('R', 'G', '1', '6')
#define DISPLAY_FORMAT_RGB888 DISPLAY_FOURCC('R', 'G', '2', '4')
#define DISPLAY_FORMAT_BGR888 DISPLAY_FOURCC('B', 'G', '2', '4')
#define DISPLAY_FORMAT_XRGB8888 DISPLAY_FOURCC('X', 'R', '2', '4')
#define DISPLAY_FORMAT_XBGR8888 DISPLAY_FOURCC('X', 'B', '2', '4')
#define DISPLAY_FORMAT_ARGB8888 DISPLAY_FOURCC('A', 'R', '2', '4')
#define DISPLAY_FORMAT_ABGR8888 DISPLAY_FOURCC('A', 'B', '2', '4')
#define DISPLAY_FORMAT_GREY DISPLAY_FOURCC('R', '8', ' ', ' ')
#define DISPLAY_FORMAT_YUYV DISPLAY_FOURCC('Y', 'U', 'Y', 'V')
#define DISPLAY_FORMAT_UYVY DISPLAY_FOURCC('U', 'Y', 'V', 'Y')
#define DISPLAY_FORMAT_NV12 DISPLAY_FOURCC('N', 'V', '1', '2')
#define DISPLAY_FORMAT_NV21 DISPLAY_FOURCC('N', 'V', '2', '1')
#define DISPLAY_FORMAT_I420 DISPLAY_FOURCC('Y', 'U', '1', '2')
/** Only for a ring's slots. Its one stride is the room for a frame, in bytes. */
#define DISPLAY_FORMAT_MJPEG DISPLAY_FOURCC('M', 'J', 'P', 'G')

/** Colours are not multiplied by alpha. */
#define DISPLAY_BUFFER_STRAIGHT_ALPHA (1u << 0)
/** YUV is BT.709 and not BT.601. */
#define DISPLAY_BUFFER_BT709 (1u << 1)
/** YUV spans 0 to 255. */
#define DISPLAY_BUFFER_FULL_RANGE (1u << 2)
/** The daemon may write to it, for captures and recordings. */
#define DISPLAY_BUFFER_WRITABLE (1u << 3)

#define DISPLAY_MAX_PLANES 4

struct display_buffer_info {
	uint32_t struct_size;
	/** DISPLAY_BUFFER_* */
	uint32_t flags;
	uint32_t format;
	int32_t width, height;
	/** In bytes. With a first stride of 0, the library lays the planes out. */
	uint32_t strides[DISPLAY_MAX_PLANES];
	uint32_t offsets[DISPLAY_MAX_PLANES];
};

/** Round trip. Allocates zeroed shared memory. Rows that it lays out are padded to 4 bytes. */
int display_buffer_create(struct display *display, const struct display_buffer_info *info,
			  struct display_buffer **buffer);

/**
 * Round trip. Takes one descriptor for all planes, or one for each: dma-bufs, or
 * memfds with F_SEAL_SHRINK. They are duplicated, and stay yours.
 */
int display_buffer_import(struct display *display, const struct display_buffer_info *info,
			  const int *fds, size_t n_fds, struct display_buffer **buffer);

/** Layers, streams and recordings that use it go on using it. */
void display_buffer_destroy(struct display_buffer *buffer);

/** With the strides and offsets filled in. */
const struct display_buffer_info *display_buffer_get_info(const struct display_buffer *buffer);
/** The plane's first pixel. NULL if there is no such plane, or the buffer was imported. */
void *display_buffer_get_data(const struct display_buffer *buffer, unsigned int plane);
/** The plane's descriptor, which stays the buffer's; or -ENOENT. */
int display_buffer_get_fd(const struct display_buffer *buffer, unsigned int plane);

/**
 * Waits until the daemon has released the buffer, so that drawing in it cannot tear.
 *
 * @return -EDEADLK instead of waiting for ever, if no commit has taken it off its layer.
 */
int display_buffer_wait(struct display_buffer *buffer, int timeout_ms);

/** @} @name Layers
 * The calls that change a layer only stage the change. The commit checks the values.
 * @{ */

/**
 * The layer outlives the connection. It needs a name, and its first commit
 * replaces this user's kept layer of that name.
 */
#define DISPLAY_LAYER_KEEP (1u << 0)

/** From here up, z is for administrators. */
#define DISPLAY_FIRST_ADMIN_Z 1000000
#define DISPLAY_NO_KEY (-1)

struct display_layer_options {
	uint32_t struct_size;
	/** DISPLAY_LAYER_* */
	uint32_t flags;
	uint32_t output;
	/** May be NULL. At most 127 bytes of UTF-8. */
	const char *name;
};

/** A left-right mirror first, then a clockwise turn. */
enum display_transform {
	DISPLAY_TRANSFORM_NORMAL,
	DISPLAY_TRANSFORM_90,
	DISPLAY_TRANSFORM_180,
	DISPLAY_TRANSFORM_270,
	DISPLAY_TRANSFORM_MIRROR,
	DISPLAY_TRANSFORM_MIRROR_90,
	DISPLAY_TRANSFORM_MIRROR_180,
	DISPLAY_TRANSFORM_MIRROR_270,
};

/** How a picture is placed, centred, in a layer's size. */
enum display_fit {
	/** As large as fits whole. */
	DISPLAY_FIT_CONTAIN,
	/** As small as covers all of it. */
	DISPLAY_FIT_FILL,
	DISPLAY_FIT_STRETCH,
	/** Unscaled, and cut where it is too large. */
	DISPLAY_FIT_NONE,
};

/** Round trip. The layer is empty, visible and opaque, at 0,0 and z 0. @p options may be NULL. */
int display_layer_create(struct display *display, const struct display_layer_options *options,
			 struct display_layer **layer);

/** Removes the layer, kept or not, without a commit. Its swapchain can then only be destroyed. */
void display_layer_destroy(struct display_layer *layer);

/** Shows @p buffer, or nothing for NULL. The daemon holds it until another replaces it. */
void display_layer_set_buffer(struct display_layer *layer, struct display_buffer *buffer);
/** Copy-on-commit, for a single buffer: the daemon copies the ROIs and releases it at once. */
void display_layer_copy_buffer(struct display_layer *layer, struct display_buffer *buffer);
/** Shows @p stream in place of a buffer, or nothing for NULL. */
void display_layer_set_stream(struct display_layer *layer, struct display_stream *stream);

/**
 * Names a part of the buffer that differs from the layer's previous content. Any
 * number may be added, and each is cut to the buffer. A buffer that is committed
 * with none has changed all over.
 */
void display_layer_add_roi(struct display_layer *layer, const struct display_rect *roi);

/** The top-left corner as it appears. It may be off screen. */
void display_layer_set_position(struct display_layer *layer, int32_t x, int32_t y);
/** Larger is nearer the viewer; at equal z the newer layer is. */
void display_layer_set_z(struct display_layer *layer, int32_t z);
void display_layer_set_visible(struct display_layer *layer, bool visible);
/** 0 to 255. */
void display_layer_set_opacity(struct display_layer *layer, uint32_t opacity);
void display_layer_set_transform(struct display_layer *layer, enum display_transform transform);
/** The part of the source to show; NULL for all of it. */
void display_layer_set_crop(struct display_layer *layer, const struct display_rect *crop);
/** Scales any source but C8 into a box, as it appears. 0 x 0 turns scaling off. */
void display_layer_set_size(struct display_layer *layer, int32_t width, int32_t height,
			    enum display_fit fit);
/** The source value that is transparent: a palette index, 0xRRGGBB or DISPLAY_NO_KEY. */
void display_layer_set_key(struct display_layer *layer, int32_t key);
/** Replaces palette entries with 0xAARRGGBB, not premultiplied. -EINVAL beyond entry 255. */
int display_layer_set_palette(struct display_layer *layer, uint32_t first, const uint32_t *colors,
			      size_t n_colors);

/** Asks for one DISPLAY_EVENT_FRAME, when it is time to draw the frame after this commit. */
void display_layer_request_frame(struct display_layer *layer);

/**
 * Waits for that frame, which is held back while the output shows nothing.
 * Returns at once if none is awaited. Reports a refused commit as display_sync() does.
 *
 * @param present_time May be NULL. When a commit made soon is expected on the glass.
 */
int display_layer_wait_frame(struct display_layer *layer, int timeout_ms, int64_t *present_time);

#define DISPLAY_OWN_UID UINT32_MAX

/** Stages the removal of a kept layer. If there is none, the commit fails with -ENOENT. */
int display_remove_kept_layer(struct display *display, uint32_t output, const char *name,
			      uint32_t uid);

/** @} @name Commits
 * A commit applies all staged changes at once, or none. Either way they are no longer staged.
 * @{ */

enum display_outcome {
	DISPLAY_OUTCOME_PRESENTED,
	/** Later commits changed all of its layers again before a frame was composed. */
	DISPLAY_OUTCOME_SUPERSEDED,
	/** Kept for later: asleep, no panel, under an exclusive stream, or reconnecting. */
	DISPLAY_OUTCOME_NOT_SHOWN,
};

struct display_feedback {
	uint32_t struct_size;
	enum display_outcome outcome;
	/** When it was presented, and the output's count of presented frames. */
	int64_t time;
	uint64_t sequence;
};

/**
 * Commits without waiting. One DISPLAY_EVENT_COMMIT tells how it ended.
 *
 * @param number May be NULL. Gets the number that the event will carry.
 */
int display_commit(struct display *display, uint64_t *number);

/** Round trip: commits, and waits for the outcome instead of an event. @p feedback may be NULL. */
int display_commit_and_wait(struct display *display, struct display_feedback *feedback);

/** @} @name Swapchains
 * Buffers and pacing for an animated layer: acquire, draw, add ROIs if you like, present.
 * @{ */

/** Round trip. */
int display_swapchain_create(struct display_layer *layer, const struct display_buffer_info *info,
			     struct display_swapchain **swapchain);
/** The layer keeps its last picture. */
void display_swapchain_destroy(struct display_swapchain *swapchain);

/**
 * Waits until it is time to draw and a buffer is free. The buffer stays the swapchain's.
 *
 * @return The buffer's age: it holds the picture of that many presents ago, or none
 * for 0. Once a present has had ROIs the age is always 1, because the library then
 * brings each buffer up to date, and you need draw only what changes.
 */
int display_swapchain_acquire(struct display_swapchain *swapchain, int timeout_ms,
			      struct display_buffer **buffer);

/** Stages the acquired buffer and a frame request, then does display_commit(). */
int display_swapchain_present(struct display_swapchain *swapchain, uint64_t *number);

/** @} @name Streams @{ */

/** While on a layer, the stream has that layer's output to itself. For administrators. */
#define DISPLAY_STREAM_EXCLUSIVE (1u << 0)
/** A ring shows every frame in order, instead of the newest. */
#define DISPLAY_STREAM_EVERY_FRAME (1u << 1)

#define DISPLAY_MAX_SLOTS 32
#define DISPLAY_ANY_SLOT UINT32_MAX

struct display_stream_info {
	uint32_t format;
	int32_t width, height;
};

/** Round trip. Slot n is buffers[n]: 2 to DISPLAY_MAX_SLOTS of one format and size. */
int display_stream_create_ring(struct display *display, struct display_buffer *const *buffers,
			       size_t n_buffers, uint32_t flags, struct display_stream **stream);

/**
 * Round trip. @p fd is a V4L2 capture device with its format set; it is
 * duplicated. The daemon allocates buffers, starts it and takes its frames.
 */
int display_stream_create_camera(struct display *display, int fd, uint32_t flags,
				 struct display_stream **stream);

/** Round trip, after which the daemon leaves the source alone. Its layer is left empty. */
void display_stream_destroy(struct display_stream *stream);

const struct display_stream_info *display_stream_get_info(const struct display_stream *stream);

/**
 * Takes a ring's slot for writing. Any number may be held at once.
 *
 * With a timeout of 0, this call, submit and cancel touch only the ring: any
 * thread may make them at any time, and they leave display_get_error() as it is.
 * After -ETIMEDOUT, a DISPLAY_EVENT_SLOT_FREED tells when to try again.
 *
 * @param slots Bit n allows slot n; or DISPLAY_ANY_SLOT.
 * @return The slot's number, or -EPIPE once the stream has ended.
 */
int display_stream_acquire(struct display_stream *stream, uint32_t slots, int timeout_ms);

/**
 * Hands a held slot over as the next frame. @p bytes_used is an MJPEG frame's length, or 0.
 *
 * @return -EINVAL, as from display_stream_cancel(), if the slot is not held.
 */
int display_stream_submit(struct display_stream *stream, unsigned int slot, size_t bytes_used);
/** Gives a held slot back unshown. */
int display_stream_cancel(struct display_stream *stream, unsigned int slot);

/** Waits until the daemon has taken or dropped every submitted frame. */
int display_stream_drain(struct display_stream *stream, int timeout_ms);

/** @} @name Update to memory
 * The buffers need DISPLAY_BUFFER_WRITABLE. All but your own layers is for administrators.
 * @{ */

/** Use `background` instead of the output's. */
#define DISPLAY_SELECTION_BACKGROUND (1u << 0)
/** For captures: what a simulated panel shows, unrotated, into XRGB8888 of its size. */
#define DISPLAY_SELECTION_GLASS (1u << 1)

struct display_selection {
	uint32_t struct_size;
	/** DISPLAY_SELECTION_* */
	uint32_t flags;
	uint32_t output;
	/** 0xAARRGGBB, not premultiplied. */
	uint32_t background;
	/** On the canvas. All zeros for what the output shows. */
	struct display_rect roi;
	/** Where in the buffer the ROI's top-left corner goes. */
	int32_t x, y;
	/** Your own layers, and anyone's by the `handle` in their status. With neither, all. */
	struct display_layer *const *layers;
	size_t n_layers;
	const uint64_t *handles;
	size_t n_handles;
};

/** Round trip. Composes into @p buffer once. A NULL @p selection is the first output's picture. */
int display_capture(struct display *display, const struct display_selection *selection,
		    struct display_buffer *buffer);

struct display_recorded_frame {
	struct display_buffer *buffer;
	int64_t time;
	/** Frames that found no free buffer since the previous one. */
	uint32_t dropped;
	/** What changed since the previous one, in buffer coordinates. */
	const struct display_rect *damage;
	size_t n_damage;
};

/**
 * Round trip. Composes now and on every frame that changes the selection, each time
 * into the next free one of 1 to DISPLAY_MAX_SLOTS buffers.
 */
int display_recording_create(struct display *display, const struct display_selection *selection,
			     struct display_buffer *const *buffers, size_t n_buffers,
			     struct display_recording **recording);
/** Round trip, after which the daemon leaves the buffers alone. */
void display_recording_destroy(struct display_recording *recording);

/**
 * Waits for the oldest frame not yet acquired. It is yours until you release it.
 *
 * @return -EPIPE once the recording has ended: its output is gone, or has turned or
 * grown out of the buffers, or a new daemon would not take it.
 */
int display_recording_acquire(struct display_recording *recording, int timeout_ms,
			      const struct display_recorded_frame **frame);
int display_recording_release(struct display_recording *recording,
			      const struct display_recorded_frame *frame);

/** @} @name Events @{ */

/** Each names the members of struct display_event that it sets. Ignore a type you do not know. */
enum display_event_type {
	/** A display_commit() ended: commit, and either feedback or error and text. */
	DISPLAY_EVENT_COMMIT = 1,
	/** Draw now: layer, output, and the time at which it is expected on the glass. */
	DISPLAY_EVENT_FRAME,
	/** buffer. */
	DISPLAY_EVENT_BUFFER_RELEASED,
	/** An output appeared, or its info changed: output. */
	DISPLAY_EVENT_OUTPUT_CHANGED,
	/** Its layers stay valid, and are never shown: output, and its name in text. */
	DISPLAY_EVENT_OUTPUT_REMOVED,
	/** After display_watch_states(): output, time, and the state's name in text. */
	DISPLAY_EVENT_STATE_CHANGED,
	/** A frame can be acquired, or the daemon has refused to go on: recording. */
	DISPLAY_EVENT_RECORDED,
	/** stream. */
	DISPLAY_EVENT_SLOT_FREED,
	/** No more frames will come, so destroy it: stream, and the reason in text. */
	DISPLAY_EVENT_STREAM_ENDED,
	/** error and text. */
	DISPLAY_EVENT_DISCONNECTED,
	/** With error and text if the new daemon refused to take something back. */
	DISPLAY_EVENT_RECONNECTED,
};

struct display_event {
	enum display_event_type type;
	/** 0 or a negative errno. */
	int error;
	/** Never NULL. */
	const char *text;
	uint32_t output;
	int64_t time;
	uint64_t commit;
	const struct display_feedback *feedback;
	struct display_buffer *buffer;
	struct display_layer *layer;
	struct display_stream *stream;
	struct display_recording *recording;
};

/**
 * Runs only inside display_dispatch(), and never for an object that you have
 * destroyed. It may make any call but display_dispatch() and display_destroy().
 * @p event lasts until it returns.
 */
typedef void (*display_event_handler)(void *data, const struct display_event *event);

/** With a handler, events are kept until you dispatch them. NULL, the default, drops them. */
void display_set_event_handler(struct display *display, display_event_handler handler, void *data);

/**
 * The one descriptor to poll: when it is readable, call display_dispatch(). It
 * stays the same for the life of @p display, across reconnects too.
 */
int display_get_fd(const struct display *display);

/**
 * Waits until something happens, takes in what the daemon sent, and runs the handler.
 *
 * @return The number of events handled, which may be 0; -EINTR after a signal;
 * -ENOTCONN if the daemon is gone and reconnecting is off; -ENOBUFS, once, if
 * events were lost because more than 16384 were waiting.
 */
int display_dispatch(struct display *display, int timeout_ms);

/** Round trip. Turns DISPLAY_EVENT_STATE_CHANGED on or off, for all outputs. */
int display_watch_states(struct display *display, bool watch);

/** @} @name Controlling an output
 * Each is a round trip. Most are for administrators. Reconnecting does not repeat them.
 * @{ */

enum display_power {
	DISPLAY_POWER_ON,
	DISPLAY_POWER_SCREEN_OFF,
	DISPLAY_POWER_SLEEP,
	DISPLAY_POWER_OFF,
};

#define DISPLAY_DEFAULT_FADE (-1)

/** Returns when the panel is there, has gone away, or a later request overrides this one. */
int display_output_set_power(struct display *display, uint32_t output, enum display_power power);
/** @p level is 0 to 255. */
int display_output_set_backlight(struct display *display, uint32_t output, uint32_t level,
				 int fade_ms);
/** 0, 90, 180 or 270 degrees clockwise. */
int display_output_set_rotation(struct display *display, uint32_t output, uint32_t degrees);
int display_output_set_pan(struct display *display, uint32_t output, int32_t x, int32_t y);
/** 0xRRGGBB. */
int display_output_set_background(struct display *display, uint32_t output, uint32_t color);
/** 256 bytes each for red, green and blue; NULL for none. */
int display_output_set_gamma(struct display *display, uint32_t output, const uint8_t *tables);
int display_output_set_dither(struct display *display, uint32_t output, bool dither);
/** Lights only these rows of the unrotated glass, rounded outwards. A count of 0 lights all. */
int display_output_set_partial_mode(struct display *display, uint32_t output, uint32_t first_row,
				    uint32_t row_count);
/** Resets, initialises and repaints the panel. */
int display_output_reinit(struct display *display, uint32_t output);

struct display_control {
	const char *name;
	/** How many values it takes, and the range of each. */
	uint32_t count;
	int32_t min, max;
	/** Its `count` present values; NULL if they are not known. */
	const int32_t *values;
};

/** One of the panel's controls, from 0; -ENOENT after the last. It lasts until the next call. */
int display_output_get_control(struct display *display, uint32_t output, size_t index,
			       const struct display_control **control);
int display_output_set_control(struct display *display, uint32_t output, const char *name,
			       const int32_t *values, size_t n_values);

/** @return The number of bytes read. */
int display_output_read_register(struct display *display, uint32_t output, uint32_t index,
				 void *data, size_t size);
int display_output_write_register(struct display *display, uint32_t output, uint32_t index,
				  const void *data, size_t size);

/** @} @name Status
 * Records of named fields, as `displayctl status --json` prints them.
 * @{ */

enum display_record_kind {
	DISPLAY_RECORD_OUTPUT,
	DISPLAY_RECORD_CLIENT,
	DISPLAY_RECORD_LAYER,
	DISPLAY_RECORD_DAEMON,
};

enum display_field_type {
	DISPLAY_FIELD_INTEGER,
	DISPLAY_FIELD_REAL,
	DISPLAY_FIELD_TEXT,
	DISPLAY_FIELD_FLAG,
};

struct display_field {
	const char *name;
	enum display_field_type type;
	/** A flag is 0 or 1 here. */
	int64_t integer;
	/** An integer is here too. */
	double real;
	/** Never NULL. */
	const char *text;
};

/** Round trip. A snapshot of all records of a kind; display_destroy() does not free it. */
int display_status_create(struct display *display, enum display_record_kind kind,
			  struct display_status **status);
void display_status_destroy(struct display_status *status);

/** The number of records. */
size_t display_status_get_count(const struct display_status *status);

/** A record's field by place (from 0) or by name. NULL if there is none. */
const struct display_field *display_status_get_field_at(const struct display_status *status,
							size_t record, size_t index);
const struct display_field *display_status_get_field_named(const struct display_status *status,
							   size_t record, const char *name);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
