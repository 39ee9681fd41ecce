/* An output's state, derived from three facts by one table. */
#pragma once

#include "backends/backend.h"

enum state {
	/* Marks a cell that nobody filled in. */
	STATE_NONE,
	STATE_IDLE,
	STATE_INITIAL,
	STATE_STANDBY,
	STATE_SW_UPDATE,
	/* Not in the table: it interrupts any state, and returns to it. */
	STATE_MEM_UPDATE,
	STATE_SLEEP,
	STATE_HW_UPDATE,
	STATE_DC_UPDATE,
	STATE_JPEG_VIDEO_UPDATE,
	STATE_HW_CMD_QUEUE,
	STATE_DC_CMD_QUEUE,
	STATE_JPEG_VIDEO_CMD_QUEUE,
	STATE_HW_UPDATE_SLEEP,
	STATE_DC_UPDATE_SLEEP,
	STATE_CAMERA_ACTIVE,
	STATE_CAMERA_UPDATE,
	STATE_CAMERA_CMD_QUEUE,
	N_STATES,
};

/* What causes frames. Among several streams, the last of this list counts. */
enum frame_source {
	FRAME_SOURCE_COMMITS,
	FRAME_SOURCE_RING,
	FRAME_SOURCE_CAMERA,
	FRAME_SOURCE_JPEG_RING,
	FRAME_SOURCE_JPEG_CAMERA,
	/* Exclusive, before the first frame. */
	FRAME_SOURCE_RESERVED_RING,
	FRAME_SOURCE_RESERVED_CAMERA,
	FRAME_SOURCE_EXCLUSIVE_RING,
	FRAME_SOURCE_EXCLUSIVE_CAMERA,
	N_FRAME_SOURCES,
};

/* What becomes of a commit. */
enum commit_action {
	COMMIT_NONE,
	/* It goes out with the next frame that the backend can take. */
	COMMIT_SHOW,
	/* It waits a little for the stream's next frame. */
	COMMIT_JOIN_STREAM,
	/* It is applied, answered as not shown, and appears when it can. */
	COMMIT_DEFER,
};

struct state_cell {
	enum state state;
	/* The state while a UI commit waits. */
	enum state waiting_state;
	/* For all clients, except that an exclusive stream's owner has `owner_action`. */
	enum commit_action action, owner_action;
};

const struct state_cell *state_cell(enum power_phase phase, enum frame_source frame_source);
const char *state_name(enum state state);
