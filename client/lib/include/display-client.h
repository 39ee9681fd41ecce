/**
 * @file
 * libdisplay-client shows an app's pictures on a display that displayd controls, and gives
 * the app its touches and keys. docs/client-guide.md has examples, and docs/glossary.md
 * explains the terms.
 *
 * Errors. A function that returns int returns 0 or more on success, and a negative errno
 * on failure. display_get_error() then gives a message. Any function that talks to the
 * daemon may return:
 *
 *     -EINVAL     a bad argument           -EPERM       for administrators only
 *     -ENOENT     it does not exist        -EEXIST      the name is in use
 *     -EDQUOT     over a daemon's limit    -ENOMEM      out of memory
 *     -EBUSY      not in this state        -EOPNOTSUPP  the output cannot do it
 *     -ENODEV     no panel answers         -ETIMEDOUT   the timeout has passed
 *     -ENOTCONN   not connected            -EIO         any other error
 *
 * Waiting. A function with `timeout_ms` waits at most that long. With 0 it does not wait,
 * and with DISPLAY_FOREVER there is no limit. A function marked "Round trip" waits for the
 * daemon's reply. The others wait only while the socket is full. A signal ends a wait only
 * in display_dispatch().
 *
 * Threads. The library has no global state. Only one thread at a time may use a connection
 * and the objects made from it; display_stream_acquire() describes the one exception.
 * After fork(), one process may go on using the connection, and the other may only call
 * display_destroy(). File descriptors are closed on exec, and no function raises SIGPIPE.
 *
 * Later versions. Every struct that you allocate, except display_rect, begins with
 * `struct_size`. Set it to the sizeof of the struct, and set unused members to zero.
 * Structs may get new members at their end, and enums may get new values. A program that
 * was built with an older header keeps working.
 *
 * Times are nanoseconds of CLOCK_MONOTONIC. Outputs are numbered from 1, and 0 means the
 * first output. Every destroy function accepts NULL.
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
 * When the daemon restarts, connect again and restore every buffer, layer, stream and
 * recording. Until then, commits end as DISPLAY_OUTCOME_NOT_SHOWN and round trips wait.
 * The library reconnects inside display_dispatch(), inside a commit, and inside any
 * function that waits. That takes round trips, even if the timeout is 0. Outputs are
 * matched by name and keep their numbers.
 */
#define DISPLAY_CONNECT_RECONNECT (1u << 0)
/**
 * With DISPLAY_CONNECT_RECONNECT: while the daemon is away, a round trip fails with -ENOTCONN
 * instead of waiting. Call the function again after DISPLAY_EVENT_RECONNECTED. A daemon that
 * lets `timeout_ms` pass counts as away: the library disconnects, and reconnects when it answers.
 */
#define DISPLAY_CONNECT_FAIL_FAST (1u << 1)
/**
 * For apps that draw on frame events. After a display_commit() that requests a frame, its
 * outcome and the released buffers may wait for that frame event, so the app wakes only once.
 */
#define DISPLAY_CONNECT_BATCH_EVENTS (1u << 2)

struct display_connect_options {
	uint32_t struct_size;
	/** DISPLAY_CONNECT_* */
	uint32_t flags;
	/** If NULL or "": $DISPLAYD_SOCKET, or else /run/displayd/displayd.sock. */
	const char *socket;
	/** Shown in status and logs. If NULL, the program's name is used. */
	const char *name;
	/** How long to wait for a reply or a full socket. 0 means 30 s. May be DISPLAY_FOREVER. */
	int64_t timeout_ms;
};

/** Creates a handle that is not yet connected. On failure, returns NULL and sets errno. */
struct display *display_create(void);

/** Disconnects, and destroys all objects made from @p display. Kept layers stay on screen. */
void display_destroy(struct display *display);

/**
 * Round trip. @p options may be NULL. After a failure, you may call it again.
 *
 * @return Also the errors of connect(2), and -EPROTO if the other side is not displayd.
 * -ENOMEM if @p display is NULL, so you need not check display_create().
 */
int display_connect(struct display *display, const struct display_connect_options *options);

/** A message that explains the latest failure. Never NULL, even if @p display is NULL. */
const char *display_get_error(const struct display *display);

/**
 * Round trip. Returns when the daemon has read every earlier request. If there is no event
 * handler and the daemon has refused a display_commit(), it returns that error once.
 */
int display_sync(struct display *display);

/** Whether the daemon has a feature, such as "input". docs/protocol.md lists the names. */
bool display_has_capability(const struct display *display, const char *name);
/** Whether layers or streams can show this DISPLAY_FORMAT_*. */
bool display_has_format(const struct display *display, uint32_t format);
bool display_is_administrator(const struct display *display);

/** @} @name Outputs @{ */

struct display_output_info {
	uint32_t id;
	const char *name;
	/** The size in pixels as apps see it, after rotation. */
	int32_t width, height;
	/** Degrees clockwise. */
	uint32_t rotation;
	/** The refresh rate in thousandths of a hertz. 0 if the output has no fixed rate. */
	uint32_t refresh_millihz;
	/** The format that needs the least work to show, without loss of quality. */
	uint32_t preferred_format;
	/** Layers lie on a canvas. This point of it is at the top-left corner of the screen. */
	int32_t pan_x, pan_y;
	/**
	 * The alignment of the panel's update windows, and the rows of its partial mode. Both
	 * refer to the panel without rotation.
	 */
	uint32_t alignment_x, alignment_y;
	uint32_t partial_first_row, partial_row_count;
	/** The visible area in millimetres, after rotation. 0 if it is not known. */
	uint32_t width_mm, height_mm;
};

/**
 * Find an output by number, by name, or by index (from 0). They return NULL if there is
 * none. The library keeps the struct up to date, and it is valid as long as @p display.
 */
const struct display_output_info *display_get_output(struct display *display, uint32_t output);
const struct display_output_info *display_get_output_named(struct display *display,
							   const char *name);
const struct display_output_info *display_get_output_at(struct display *display, size_t index);

/** @} @name Buffers @{ */

#define DISPLAY_FOURCC(a, b, c, d) \
	((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

/*
 * These are DRM fourcc codes. As in DRM, a name lists the channels of a little-endian word from
 * its highest bits down. So the bytes R, G, B, A in memory are ABGR8888.
 */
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
/** Only for the slots of a ring stream. Its stride is the space for one frame, in bytes. */
#define DISPLAY_FORMAT_MJPEG DISPLAY_FOURCC('M', 'J', 'P', 'G')

/** Colours are not multiplied by alpha. */
#define DISPLAY_BUFFER_STRAIGHT_ALPHA (1u << 0)
/** YUV uses the BT.709 matrix instead of BT.601. */
#define DISPLAY_BUFFER_BT709 (1u << 1)
/** YUV values use the full range from 0 to 255. */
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
	/** In bytes. If the first stride is 0, the library chooses all strides and offsets. */
	uint32_t strides[DISPLAY_MAX_PLANES];
	uint32_t offsets[DISPLAY_MAX_PLANES];
};

/**
 * Round trip. Allocates shared memory that is filled with zeros. If the library chooses
 * the strides, they are multiples of 4 bytes.
 */
int display_buffer_create(struct display *display, const struct display_buffer_info *info,
			  struct display_buffer **buffer);

/**
 * Round trip. Takes one file descriptor for all planes, or one for each plane. Each must
 * be a dma-buf, or a memfd with F_SEAL_SHRINK. The library duplicates them, so you still
 * have to close yours.
 */
int display_buffer_import(struct display *display, const struct display_buffer_info *info,
			  const int *fds, size_t n_fds, struct display_buffer **buffer);

/** Layers, streams and recordings that use the buffer keep it until they are done. */
void display_buffer_destroy(struct display_buffer *buffer);

/** The description of the buffer, with its strides and offsets filled in. */
const struct display_buffer_info *display_buffer_get_info(const struct display_buffer *buffer);
/** The plane's first pixel. NULL if there is no such plane, or the buffer was imported. */
void *display_buffer_get_data(const struct display_buffer *buffer, unsigned int plane);
/** The plane's file descriptor, or -ENOENT. Do not close it. */
int display_buffer_get_fd(const struct display_buffer *buffer, unsigned int plane);

/**
 * Waits until the daemon has released the buffer. Then you can draw in it without tearing.
 *
 * @return -EDEADLK if the wait has no limit and a layer still shows the buffer.
 */
int display_buffer_wait(struct display_buffer *buffer, int timeout_ms);

/** @} @name Layers
 * The functions that change a layer only stage the change: it takes effect with the next
 * commit, which also checks the values.
 * @{ */

/**
 * The layer stays on screen after the app disconnects. It needs a name. Its first commit
 * replaces this user's kept layer of the same name.
 */
#define DISPLAY_LAYER_KEEP (1u << 0)

/** Only administrators may use this z or a higher one. */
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

/** The picture is first mirrored left to right, and then rotated clockwise. */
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

/** How a picture is scaled into a layer's size. It is always centred. */
enum display_fit {
	/** Keep the aspect ratio, and show the whole picture. */
	DISPLAY_FIT_CONTAIN,
	/** Keep the aspect ratio, and fill the whole size. Edges may be cut off. */
	DISPLAY_FIT_FILL,
	DISPLAY_FIT_STRETCH,
	/** Do not scale. What does not fit is cut off. */
	DISPLAY_FIT_NONE,
};

/**
 * Round trip. The new layer has no content, is visible and opaque, and has position 0,0
 * and z 0. @p options may be NULL.
 */
int display_layer_create(struct display *display, const struct display_layer_options *options,
			 struct display_layer **layer);

/**
 * Removes the layer without a commit, even a kept layer. After that, the only valid call
 * on its swapchain is display_swapchain_destroy().
 */
void display_layer_destroy(struct display_layer *layer);

/**
 * Shows @p buffer, or nothing if it is NULL. The daemon reads the buffer until another one
 * replaces it.
 */
void display_layer_set_buffer(struct display_layer *layer, struct display_buffer *buffer);
/**
 * For apps with one buffer. At the commit, the daemon copies the ROIs and then releases
 * the buffer at once.
 */
void display_layer_copy_buffer(struct display_layer *layer, struct display_buffer *buffer);
/** Shows @p stream in place of a buffer, or nothing for NULL. */
void display_layer_set_stream(struct display_layer *layer, struct display_stream *stream);

/**
 * Adds an ROI: a part of the buffer that differs from the layer's previous content. You
 * may add any number of them, and each is clipped to the buffer. A commit of a buffer with
 * no ROI means that all of it has changed.
 */
void display_layer_add_roi(struct display_layer *layer, const struct display_rect *roi);

/** The layer's top-left corner on the canvas, after its transform. It may be off screen. */
void display_layer_set_position(struct display_layer *layer, int32_t x, int32_t y);
/** A layer with a larger z is in front. If z is equal, the newer layer is in front. */
void display_layer_set_z(struct display_layer *layer, int32_t z);
void display_layer_set_visible(struct display_layer *layer, bool visible);
/** From 0 (invisible) to 255 (opaque). */
void display_layer_set_opacity(struct display_layer *layer, uint32_t opacity);
void display_layer_set_transform(struct display_layer *layer, enum display_transform transform);
/** Shows only this part of the buffer or stream. NULL shows all of it. */
void display_layer_set_crop(struct display_layer *layer, const struct display_rect *crop);
/**
 * Scales the picture into a box of this size on the canvas. 0 x 0 turns scaling off. The
 * format C8 cannot be scaled.
 */
void display_layer_set_size(struct display_layer *layer, int32_t width, int32_t height,
			    enum display_fit fit);
/**
 * The colour key: pixels of this value are transparent. It is a palette index, 0xRRGGBB or
 * DISPLAY_NO_KEY.
 */
void display_layer_set_key(struct display_layer *layer, int32_t key);
/**
 * Sets palette entries to colours 0xAARRGGBB, not premultiplied. Returns -EINVAL if they
 * go beyond entry 255.
 */
int display_layer_set_palette(struct display_layer *layer, uint32_t first, const uint32_t *colors,
			      size_t n_colors);

/** Asks for one DISPLAY_EVENT_FRAME after the commit, when it is time to draw again. */
void display_layer_request_frame(struct display_layer *layer);

/**
 * Waits for the requested frame event. It does not come while the output shows nothing.
 * Returns at once if none was requested. Reports a refused commit like display_sync().
 *
 * @param present_time May be NULL. Gets the time at which the next commit is expected to
 * be visible.
 */
int display_layer_wait_frame(struct display_layer *layer, int timeout_ms, int64_t *present_time);

#define DISPLAY_OWN_UID UINT32_MAX

/** Stages the removal of a kept layer. If there is none, the commit fails with -ENOENT. */
int display_remove_kept_layer(struct display *display, uint32_t output, const char *name,
			      uint32_t uid);

/** @} @name Commits
 * A commit applies all staged changes together, or none of them if one is invalid. In both
 * cases, nothing is staged afterwards.
 * @{ */

enum display_outcome {
	DISPLAY_OUTCOME_PRESENTED,
	/** Later commits changed all of its layers again before it could be shown. */
	DISPLAY_OUTCOME_SUPERSEDED,
	/**
	 * Applied, but not visible now: the panel sleeps or is missing, an exclusive stream covers
	 * the output, or the library is reconnecting.
	 */
	DISPLAY_OUTCOME_NOT_SHOWN,
};

struct display_feedback {
	uint32_t struct_size;
	enum display_outcome outcome;
	/** When it became visible, and how many frames the output has shown so far. */
	int64_t time;
	uint64_t sequence;
};

/**
 * Commits without waiting. Later, one DISPLAY_EVENT_COMMIT reports the outcome.
 *
 * @param number May be NULL. Gets the number that this event will have.
 */
int display_commit(struct display *display, uint64_t *number);

/** Round trip. Commits and waits for the outcome. No event is sent. @p feedback may be NULL. */
int display_commit_and_wait(struct display *display, struct display_feedback *feedback);

/** @} @name Swapchains
 * A swapchain provides buffers and timing for an animated layer. For each frame: acquire a
 * buffer, draw, optionally add ROIs, and present.
 * @{ */

/** Round trip. */
int display_swapchain_create(struct display_layer *layer, const struct display_buffer_info *info,
			     struct display_swapchain **swapchain);
/** The layer keeps its last picture. */
void display_swapchain_destroy(struct display_swapchain *swapchain);

/**
 * Waits until it is time to draw and a buffer is free. Do not destroy the buffer.
 *
 * @return The buffer's age. With age n, it holds the picture of n presents ago. With 0, it
 * holds no picture. After the first present with ROIs the age is always 1: the library
 * then keeps every buffer up to date, and you draw only what changes.
 */
int display_swapchain_acquire(struct display_swapchain *swapchain, int timeout_ms,
			      struct display_buffer **buffer);

/** Stages the acquired buffer and a frame request, then does display_commit(). */
int display_swapchain_present(struct display_swapchain *swapchain, uint64_t *number);

/** @} @name Streams @{ */

/** While the stream is on a layer, the output shows nothing else. For administrators. */
#define DISPLAY_STREAM_EXCLUSIVE (1u << 0)
/** A ring shows every frame in order. Without this flag, it skips to the newest frame. */
#define DISPLAY_STREAM_EVERY_FRAME (1u << 1)

#define DISPLAY_MAX_SLOTS 32
#define DISPLAY_ANY_SLOT UINT32_MAX

struct display_stream_info {
	uint32_t format;
	int32_t width, height;
};

/**
 * Round trip. Creates a ring stream from 2 to DISPLAY_MAX_SLOTS buffers of the same format
 * and size. Slot n is buffers[n].
 */
int display_stream_create_ring(struct display *display, struct display_buffer *const *buffers,
			       size_t n_buffers, uint32_t flags, struct display_stream **stream);

/**
 * Round trip. @p fd is a V4L2 capture device whose format is already set. The library
 * duplicates it. The daemon allocates the buffers, starts the camera and reads its frames.
 */
int display_stream_create_camera(struct display *display, int fd, uint32_t flags,
				 struct display_stream **stream);

/** Round trip. After it, the daemon no longer uses the source, and the layer is empty. */
void display_stream_destroy(struct display_stream *stream);

const struct display_stream_info *display_stream_get_info(const struct display_stream *stream);

/**
 * Gets a slot of a ring to write a frame into. You may hold any number of slots.
 *
 * With a timeout of 0, this function uses only the ring, and so do submit and cancel. Any
 * thread may then call them at any time, and they do not change display_get_error(). After
 * -ETIMEDOUT, a DISPLAY_EVENT_SLOT_FREED tells you when to try again.
 *
 * @param slots Bit n allows slot n. DISPLAY_ANY_SLOT allows all.
 * @return The slot's number, or -EPIPE if the stream has ended.
 */
int display_stream_acquire(struct display_stream *stream, uint32_t slots, int timeout_ms);

/**
 * Submits a slot that you hold as the next frame. @p bytes_used is the length of an MJPEG
 * frame, or 0 for other formats.
 *
 * @return -EINVAL if you do not hold the slot. So does display_stream_cancel().
 */
int display_stream_submit(struct display_stream *stream, unsigned int slot, size_t bytes_used);
/** Returns a slot that you hold, without showing it. */
int display_stream_cancel(struct display_stream *stream, unsigned int slot);

/** Waits until the daemon has taken or dropped every submitted frame. */
int display_stream_drain(struct display_stream *stream, int timeout_ms);

/** @} @name Captures and recordings
 * The buffers need DISPLAY_BUFFER_WRITABLE. Only administrators may include the layers of
 * other apps.
 * @{ */

/** Use `background` instead of the output's. */
#define DISPLAY_SELECTION_BACKGROUND (1u << 0)
/**
 * For captures only: read what a simulated panel shows, without rotation. The buffer must
 * be XRGB8888 and have the size of the panel.
 */
#define DISPLAY_SELECTION_GLASS (1u << 1)

struct display_selection {
	uint32_t struct_size;
	/** DISPLAY_SELECTION_* */
	uint32_t flags;
	uint32_t output;
	/** 0xAARRGGBB, not premultiplied. */
	uint32_t background;
	/** The part of the canvas to take. All zeros means the part that is on screen. */
	struct display_rect roi;
	/** Where in the buffer the ROI's top-left corner goes. */
	int32_t x, y;
	/**
	 * The layers to include: your own by pointer, and any layer by the `handle` field of its
	 * status record. If both lists are empty, all layers are included.
	 */
	struct display_layer *const *layers;
	size_t n_layers;
	const uint64_t *handles;
	size_t n_handles;
};

/**
 * Round trip. Composes one picture into @p buffer. If @p selection is NULL, that is what
 * the first output shows.
 */
int display_capture(struct display *display, const struct display_selection *selection,
		    struct display_buffer *buffer);

struct display_recorded_frame {
	struct display_buffer *buffer;
	int64_t time;
	/** How many frames were skipped since the previous one, because no buffer was free. */
	uint32_t dropped;
	/** What changed since the previous frame, in buffer coordinates. */
	const struct display_rect *damage;
	size_t n_damage;
};

/**
 * Round trip. Records one frame now, and another whenever the selection changes. Each
 * frame goes into the next free buffer. It takes 1 to DISPLAY_MAX_SLOTS buffers.
 */
int display_recording_create(struct display *display, const struct display_selection *selection,
			     struct display_buffer *const *buffers, size_t n_buffers,
			     struct display_recording **recording);
/** Round trip. After it, the daemon no longer writes to the buffers. */
void display_recording_destroy(struct display_recording *recording);

/**
 * Waits for the oldest frame that you have not yet acquired. It is valid until you release
 * it.
 *
 * @return -EPIPE if the recording has ended: its output is gone, or no longer fits the
 * buffers after a rotation or a change of size, or a new daemon refused it.
 */
int display_recording_acquire(struct display_recording *recording, int timeout_ms,
			      const struct display_recorded_frame **frame);
int display_recording_release(struct display_recording *recording,
			      const struct display_recorded_frame *frame);

/** @} @name Events @{ */

/**
 * The comment of each type lists the members of struct display_event that it sets. Ignore
 * types that you do not know.
 */
enum display_event_type {
	/** A display_commit() has ended. Sets commit, and either feedback or error and text. */
	DISPLAY_EVENT_COMMIT = 1,
	/** Draw now. Sets layer, output, and time: when the frame is expected to be visible. */
	DISPLAY_EVENT_FRAME,
	/** The daemon no longer reads a buffer. Sets buffer. */
	DISPLAY_EVENT_BUFFER_RELEASED,
	/** An output has appeared, or its info has changed. Sets output. */
	DISPLAY_EVENT_OUTPUT_CHANGED,
	/**
	 * An output is gone. Its layers stay valid but are not shown. Sets output, and text to its
	 * name.
	 */
	DISPLAY_EVENT_OUTPUT_REMOVED,
	/** Needs display_watch_states(). Sets output, time, and text to the state's name. */
	DISPLAY_EVENT_STATE_CHANGED,
	/** A recorded frame is ready, or the recording has ended. Sets recording. */
	DISPLAY_EVENT_RECORDED,
	/** A slot of a ring has become free. Sets stream. */
	DISPLAY_EVENT_SLOT_FREED,
	/** A stream has ended, and you should destroy it. Sets stream, and text to the reason. */
	DISPLAY_EVENT_STREAM_ENDED,
	/** The connection is lost. Sets error and text. */
	DISPLAY_EVENT_DISCONNECTED,
	/** The connection is back. Sets error and text if the new daemon refused an object. */
	DISPLAY_EVENT_RECONNECTED,

	/* The input events. Each also sets layer, output and time. */

	/** A finger has touched the layer. Sets touch, x, y, canvas_x and canvas_y. */
	DISPLAY_EVENT_TOUCH_DOWN,
	/** The finger has moved, perhaps out of the layer. Sets the same members. */
	DISPLAY_EVENT_TOUCH_MOTION,
	/** The finger has lifted. Sets the same members, with the last position. */
	DISPLAY_EVENT_TOUCH_UP,
	/** Like TOUCH_UP, but the touch must have no effect: do not treat it as a click. */
	DISPLAY_EVENT_TOUCH_CANCEL,
	/**
	 * A key or button was pressed or released. Keys do not repeat. Sets key, pressed,
	 * cancelled, and text to the name of the [input NAME] section, if there is one.
	 */
	DISPLAY_EVENT_KEY,
	/** A rotary encoder or a wheel was turned. Sets steps, and text as for a key. */
	DISPLAY_EVENT_STEP,
	/** The layer has gained or lost the key focus. Sets focused. */
	DISPLAY_EVENT_FOCUS,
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

	/**
	 * In the pixels of the layer's buffer: crop, scaling and transform are undone. The
	 * first pixel covers 0 up to 1.
	 */
	double x, y;
	/** The same point on the canvas. Use it to move a layer with the finger. */
	double canvas_x, canvas_y;
	/** Tells fingers apart. It is the lowest number, from 0, that was free at TOUCH_DOWN. */
	uint32_t touch;
	/** A KEY_* or BTN_* code of <linux/input-event-codes.h>. */
	uint32_t key;
	/** Positive is clockwise, or a mouse wheel turned away from the user. */
	int32_t steps;
	bool pressed;
	/** The user did not release the key: the focus, the device or the daemon went away. */
	bool cancelled;
	bool focused;
};

/**
 * A handler runs only inside display_dispatch(), and never for an object that you have
 * destroyed. It may call any function except display_dispatch() and display_destroy(). @p
 * event is valid until the handler returns.
 */
typedef void (*display_event_handler)(void *data, const struct display_event *event);

/**
 * With a handler, events are queued until you dispatch them. With NULL, which is the
 * default, they are dropped.
 */
void display_set_event_handler(struct display *display, display_event_handler handler, void *data);

/**
 * The file descriptor to poll. When it is readable, call display_dispatch(). It stays the
 * same as long as @p display exists, also after a reconnect.
 */
int display_get_fd(const struct display *display);

/**
 * Waits for events, reads what the daemon has sent, and calls the handlers.
 *
 * @return The number of events handled, which may be 0. -EINTR after a signal. -ENOTCONN
 * if the daemon is gone and reconnecting is off. -ENOBUFS, once, if events were lost
 * because more than 16384 were waiting. For input events that limit is 64512.
 */
int display_dispatch(struct display *display, int timeout_ms);

/** Round trip. Turns DISPLAY_EVENT_STATE_CHANGED on or off, for all outputs. */
int display_watch_states(struct display *display, bool watch);

/** @} @name Input
 * A layer gets no input until it asks for it. Like other changes to a layer, the request
 * takes effect with the next commit, and is restored after a reconnect. A daemon without the
 * capability "input" ignores it.
 *
 * A touch goes to the topmost layer whose input region is under the finger, unless an opaque
 * layer covers that place. It stays with that layer until it ends. Keys and steps go to the
 * topmost visible layer that wants keys: that layer has the focus.
 *
 * Every press is followed by its release or a cancel, also when the daemon stops, unless you
 * destroy the layer first. If you read events slowly, motions are merged and steps are added
 * up, but presses and releases are kept.
 * @{ */

#define DISPLAY_MAX_INPUT_RECTS 256
#define DISPLAY_KEY_NAME_SIZE 40

/** Sets the input region to the whole layer, whatever its size, or to nothing. */
void display_layer_set_wants_touches(struct display_layer *layer, bool wants_touches);
/**
 * Sets the input region to at most DISPLAY_MAX_INPUT_RECTS rectangles, in the pixels of the
 * layer's buffer. They are copied. With none, the layer gets no touches.
 */
int display_layer_set_input_region(struct display_layer *layer, const struct display_rect *rects,
				   size_t n_rects);
/** Asks for keys and encoder steps. */
void display_layer_set_wants_keys(struct display_layer *layer, bool wants_keys);

/**
 * Sets a separate handler for input events, so that an app can take input without handling
 * other events. With NULL, which is the default, input goes to the event handler.
 */
void display_set_input_handler(struct display *display, display_event_handler handler, void *data);

/** Writes a key's name, such as "KEY_ENTER", to @p name, and returns @p name. */
const char *display_key_get_name(uint32_t key, char name[DISPLAY_KEY_NAME_SIZE]);
/**
 * Returns the code of a key, or -EINVAL. Letter case does not matter, and "KEY_" may be left
 * out. @p display only receives the error message, and may be NULL.
 */
int display_key_from_name(struct display *display, const char *name);

/**
 * Round trips, for administrators. The event is routed like one from a device. When you
 * disconnect, the touches and keys that you still hold are cancelled. While the library is
 * reconnecting, these return -ENOTCONN at once.
 *
 * @param type One of DISPLAY_EVENT_TOUCH_*.
 * @param touch Your own number for the finger.
 * @param x,y On the screen, after rotation and without the pan. Ignored for UP and CANCEL.
 */
int display_inject_touch(struct display *display, uint32_t output, enum display_event_type type,
			 uint32_t touch, double x, double y);
int display_inject_key(struct display *display, uint32_t output, uint32_t key, bool pressed);
int display_inject_steps(struct display *display, uint32_t output, int32_t steps);

/**
 * Round trip, for administrators. During the grab, the touches of the section [input @p input]
 * reach no layer. You get them as touch events whose layer is NULL, and whose x and y go from 0
 * to 1 and are not calibrated. A reconnect ends the grab.
 *
 * @return -EBUSY if another client has the grab.
 */
int display_input_grab_raw(struct display *display, const char *input, bool grab);
/**
 * Round trip, for administrators. Sets a calibration until the daemon reloads or restarts.
 *
 * @param matrix Six numbers a to f, with x' = ax + by + c and y' = dx + ey + f. They map raw
 * coordinates to the panel without rotation, both from 0 to 1. NULL restores the configured one.
 */
int display_input_set_calibration(struct display *display, const char *input, const double *matrix);

/** @} @name Controlling an output
 * All are round trips, and most are for administrators. A reconnect does not repeat them.
 * @{ */

enum display_power {
	DISPLAY_POWER_ON,
	DISPLAY_POWER_SCREEN_OFF,
	DISPLAY_POWER_SLEEP,
	DISPLAY_POWER_OFF,
};

#define DISPLAY_DEFAULT_FADE (-1)

/**
 * Returns when the panel has reached that state, has been removed, or a later request has
 * replaced this one.
 */
int display_output_set_power(struct display *display, uint32_t output, enum display_power power);
/** @p level is 0 to 255. */
int display_output_set_backlight(struct display *display, uint32_t output, uint32_t level,
				 int fade_ms);
/** 0, 90, 180 or 270 degrees clockwise. */
int display_output_set_rotation(struct display *display, uint32_t output, uint32_t degrees);
int display_output_set_pan(struct display *display, uint32_t output, int32_t x, int32_t y);
/** 0xRRGGBB. */
int display_output_set_background(struct display *display, uint32_t output, uint32_t color);
/** Lookup tables of 256 bytes each for red, green and blue. NULL turns them off. */
int display_output_set_gamma(struct display *display, uint32_t output, const uint8_t *tables);
int display_output_set_dither(struct display *display, uint32_t output, bool dither);
/**
 * Shows only these rows of the panel, counted without rotation and rounded outwards to its
 * alignment. A count of 0 shows all rows again.
 */
int display_output_set_partial_mode(struct display *display, uint32_t output, uint32_t first_row,
				    uint32_t row_count);
/** Resets, initialises and repaints the panel. */
int display_output_reinit(struct display *display, uint32_t output);

struct display_control {
	const char *name;
	/** How many values it takes, and the range of each. */
	uint32_t count;
	int32_t min, max;
	/** Its `count` current values, or NULL if they are not known. */
	const int32_t *values;
};

/**
 * Gets one of the panel's controls by index, from 0. Returns -ENOENT after the last one.
 * The result is valid until the next call.
 */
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
	/** One for each [input NAME] section. It needs the capability "input". */
	DISPLAY_RECORD_INPUT,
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
	/** The value of an integer. A flag is 0 or 1. */
	int64_t integer;
	/** The value of a real number, and also of an integer. */
	double real;
	/** Never NULL. */
	const char *text;
};

/**
 * Round trip. Takes a snapshot of all records of one kind. Free it with
 * display_status_destroy(): display_destroy() does not.
 */
int display_status_create(struct display *display, enum display_record_kind kind,
			  struct display_status **status);
void display_status_destroy(struct display_status *status);

/** The number of records. */
size_t display_status_get_count(const struct display_status *status);

/** Find a record's field by index (from 0) or by name. They return NULL if there is none. */
const struct display_field *display_status_get_field_at(const struct display_status *status,
							size_t record, size_t index);
const struct display_field *display_status_get_field_named(const struct display_status *status,
							   size_t record, const char *name);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
