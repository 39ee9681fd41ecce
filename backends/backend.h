/*
 * How pixels reach glass. The server says what it wants (a power mode, a
 * backlight level, a frame), and the backend gets there in its own time and
 * reports through `status`.
 *
 * Every operation is called on the loop's thread and never blocks. Listener
 * calls are made on that thread too, and never from inside an operation.
 * `info` and `status` change only on that thread, followed by changed().
 * All coordinates are the glass's own, before any rotation.
 */
#pragma once

#include "common/damage.h"
#include "common/error.h"
#include "common/image.h"
#include "common/settings.h"

struct backend;
struct loop;
struct panel;

enum power_mode {
	POWER_ON,
	/* Backlight and display off, the controller awake. */
	POWER_SCREEN_OFF,
	POWER_SLEEP,
	/* Asleep, with the supply cut where it is wired. */
	POWER_OFF,
};

enum power_phase {
	/* No panel or device has answered; the backend keeps probing. */
	PHASE_ABSENT,
	/* From power-up or recovery until the first whole frame is lit. */
	PHASE_STARTING,
	PHASE_AWAKE,
	/* Dark by request, until a wake has lit the picture again. */
	PHASE_ASLEEP,
	N_POWER_PHASES,
};

struct backend_info {
	/* Never 0: while no panel is known, the best guess. */
	int32_t width, height;
	enum pixel_format format;
	/* 0 if frames are unpaced. */
	double refresh_hz;
	/* What the panel file asks for when the config sets no rotation. */
	enum transform default_rotation;
	/* What windows, and the rows of partial mode, are rounded to; 0 counts as 1. */
	int32_t align_x, align_y;
	/* The file in use, for its name and controls; may be NULL. */
	const struct panel *panel;
	/* How many planes test_planes() could ever accept. */
	int max_planes;
	/* The size of the glass as the kernel's driver gives it; 0 if it is unknown. */
	int32_t width_mm, height_mm;
};

struct backend_status {
	enum power_phase phase;
	/* The last mode that was reached in full, backlight included. */
	enum power_mode power;
	/* The backend needs a frame even if the scene is unchanged, to start or to wake. */
	bool wants_frame;
	/* The level asked for, 0-255, whether or not it is lit; -1 without a backlight. */
	int backlight;
	/* Why the phase is PHASE_ABSENT, with the fix. */
	struct error problem;
};

#define BACKEND_ADVICE_SIZE 448

struct backend_stats {
	/* Updates sent. One in which no pixel differed is not sent. */
	uint64_t frames;
	uint64_t torn_frames;
	uint64_t bus_bytes;
	int64_t bus_busy_time;
	uint64_t bus_errors;
	uint64_t recoveries;
	/* What a simulated panel objected to. */
	uint64_t violations;
	/* What paces updates now: "te", "scanline", "vblank" or "none". */
	const char *sync;
	/* With "none": writes move at the speed of the scan, so that few of them tear. */
	bool is_paced;
	/* On a DBI bus, else zeros: its clock, what a whole frame takes, calls included, */
	uint32_t bus_hz;
	int64_t full_frame_time;
	/* and whether TE is "unwired", "silent" or "ok". */
	const char *te;
	/* How reads stand: "unwired", "untested", "silent", "ok", "sda" or "sda-unused". */
	const char *miso;
	/* If the bus is too slow: the cause as one sentence, and then the fix. Else empty. */
	char advice[BACKEND_ADVICE_SIZE];
};

struct frame_slot {
	/* present() must be called by then. A time that has passed means "at once". */
	int64_t deadline;
	/* The best estimate of when that frame will be on the glass. */
	int64_t shown_at;
	/* Optional. When an animation's next frame is best ready; any earlier, it only waits. */
	int64_t wanted_at;
};

#define BACKEND_MAX_PLANES 4
/* Frames between present() and frame_done(). */
#define MAX_FRAMES_IN_FLIGHT 2

/* A dma-buf to be shown above the composed picture, without being composed. */
struct plane {
	/* Never reused, so imports can be cached until forget_buffer(). */
	uint64_t buffer_id;
	enum pixel_format format;
	int32_t width, height;
	int fds[IMAGE_MAX_PLANES];
	uint32_t offsets[IMAGE_MAX_PLANES], strides[IMAGE_MAX_PLANES];
	struct color_space color_space;
	struct rect source, target;
	enum transform transform;
	uint8_t opacity;
};

/* Borrowed only for the length of present(). */
struct frame {
	/* What was composed into the image of begin_frame(); may be empty. */
	const struct damage *damage;
	/* Bottom first, as test_planes() last accepted them. Read until the next frame is done. */
	const struct plane *planes;
	int n_planes;
};

struct frame_result {
	/* False if the panel went away or failed first; the backend then sets wants_frame. */
	bool shown;
	/* The vblank that showed it, or when its last byte reached GRAM. */
	int64_t time;
};

#define BACKEND_REQUEST_MAX_BYTES 256

enum backend_request_kind {
	/* Reset, initialise and repaint. */
	REQUEST_REINIT,
	/* Light only `rows`; an empty rectangle returns to normal mode. */
	REQUEST_PARTIAL,
	/* Give info.panel's control number `index` the `values`. */
	REQUEST_CONTROL,
	REQUEST_WRITE_REGISTER,
	/* Read `size` bytes of register `index` into `bytes`. */
	REQUEST_READ_REGISTER,
};

/* Partial mode and controls outlast sleep and recovery, and may be set while asleep. */
struct backend_request {
	enum backend_request_kind kind;
	struct rect rows;
	uint32_t index;
	size_t size;
	uint8_t bytes[BACKEND_REQUEST_MAX_BYTES];
	int32_t values[BACKEND_REQUEST_MAX_BYTES];
	/* Set by the backend: 0, or a negative errno explained in `error`. */
	int result;
	struct error error;
};

struct backend_listener {
	/* `info`, `status` or the answer of next_slot() may be different. */
	void (*changed)(void *data);
	/* Exactly once for each present(), in order. */
	void (*frame_done)(void *data, const struct frame_result *result);
	/* Exactly once for each submit(). */
	void (*request_done)(void *data, struct backend_request *request);
};

struct backend_ops {
	/*
	 * Required. The first chance to show a frame that is ready at @ready_at.
	 * False while no frame can be taken; changed() or frame_done() ends that.
	 * At most MAX_FRAMES_IN_FLIGHT frames are ever between present() and frame_done().
	 */
	bool (*next_slot)(struct backend *backend, int64_t ready_at, struct frame_slot *slot);
	/*
	 * Required, straight after next_slot() said true. Returns the image to compose
	 * into, which is only written, and adds to @damage whatever else it lacks.
	 */
	const struct image *(*begin_frame)(struct backend *backend, struct damage *damage);
	/* Required, straight after begin_frame(). */
	void (*present)(struct backend *backend, const struct frame *frame);

	/*
	 * Required. A backend starts out heading for POWER_ON. The mode may change at
	 * any moment, and the last one wins. Frames already presented are still answered.
	 */
	void (*set_power)(struct backend *backend, enum power_mode mode);
	/*
	 * Required unless status.backlight is -1, which it updates at once. Fades to
	 * @level over @fade_time, or over the configured time if that is negative.
	 */
	void (*set_backlight)(struct backend *backend, uint8_t level, int64_t fade_time);
	/* Required. */
	void (*get_stats)(struct backend *backend, struct backend_stats *stats);

	/* Optional. Borrows @request until request_done(); one at a time. */
	void (*submit)(struct backend *backend, struct backend_request *request);
	/* Optional pair. Whether the hardware would show exactly these planes. */
	bool (*test_planes)(struct backend *backend, const struct plane *planes, int n_planes);
	void (*forget_buffer)(struct backend *backend, uint64_t buffer_id);
	/* Optional. What a simulated panel shows, into an XRGB8888 image of its size. */
	int (*read_glass)(struct backend *backend, const struct image *into);
	/* Optional. The output's state has a new name, for the trace. */
	void (*note_state)(struct backend *backend, const char *name);

	/* Required. May block briefly, and leaves the panel as it is. No listener call follows. */
	void (*destroy)(struct backend *backend);
};

struct backend {
	const struct backend_ops *ops;
	struct backend_info info;
	struct backend_status status;
};

/* `loop` and `listener` outlive the backend; the rest lasts only through create(). */
struct backend_setup {
	struct loop *loop;
	/* The output's, for messages. */
	const char *name;
	const struct settings *settings;
	/* NULL unless this output is to be traced. */
	const char *trace_path;
	const struct backend_listener *listener;
	void *listener_data;
	/* For files that outlast the daemon but not a reboot. May be NULL, or not exist yet. */
	const char *state_folder;
};

struct backend_type {
	const char *name;
	/* The tables of its config keys, NULL-terminated. */
	const struct setting_key *const *keys;
	bool can_trace;
	/*
	 * Fails only for a mistake in the settings or the panel file. A device that is
	 * missing, busy or forbidden is logged once and means PHASE_ABSENT.
	 */
	int (*create)(const struct backend_setup *setup, struct backend **backend,
		      struct error *error);
};

/* Those that were built in, NULL-terminated. */
extern const struct backend_type *const backend_types[];
