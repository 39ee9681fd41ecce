/* A client's stream, and its coupling to a layer. */
#pragma once

#include "proto/ring.h"
#include "server/client.h"
#include "server/output/repaint.h"
#include "server/output/state.h"
#include "server/stream/stream.h"

struct layer;

/* A latched frame, which the layer and planes share. */
struct latched_frame {
	struct stream_binding *binding;
	const struct stream_frame *frame;
	int holds;
};

struct stream_binding {
	/* In its layer's output's list. */
	struct list link;
	struct server *server;
	struct account *account;
	/* It may be gone while a destroyed camera is still stopping. */
	struct client *client;
	uint32_t id;
	struct stream *stream;
	/* May be NULL. */
	struct layer *layer;
	bool is_exclusive, has_ended;
	/* The stream has a frame to latch; frames are asked for unconverted. */
	bool has_frame, is_raw;
	int64_t last_frame_time;
	/* The last commit that coupled it. */
	uint64_t stamp;
	/* What the stream has been asked for. */
	struct stream_target target;

	/* NULL before the first frame. */
	struct latched_frame *current;
	/* Room for the next one, the layer's, and those of the planes. */
	struct latched_frame frames[3 + MAX_FRAMES_IN_FLIGHT];
	struct buffer *slots[RING_MAX_SLOTS];
	size_t n_slots;
	/* A camera's buffers that a backend may have imported. */
	uint64_t imports[RING_MAX_SLOTS];
	size_t n_imports;
	/* What the account was charged for the stream itself. */
	int64_t charged[N_RESOURCES];
	/* The largest frame size that was asked for: with the current commit, and before it. */
	int64_t charged_pixels, needed_pixels;
	/* The request that waits for it to open or to stop, if any, and why that is refused. */
	struct pending_reply *reply;
	int result;
	struct error error;
};

struct stream_binding *stream_binding_find(struct client *client, uint32_t id, struct error *error);
/* Charges the account, until the stream has stopped. */
int stream_binding_charge(struct stream_binding *binding, enum resource resource, int64_t amount,
			  struct error *error);
/* For when its id has left the client's map. */
void stream_binding_destroy(struct stream_binding *binding);
void stream_binding_add_stats(const struct stream_binding *binding, struct stream_stats *sum);

/* For its struct stream_listener. */
void stream_binding_frame_ready(void *data);
void stream_binding_slot_freed(void *data);
void stream_binding_ended(void *data, const char *reason);

/* Whether the running commit may couple it to @layer. */
int stream_binding_check_coupling(struct stream_binding *binding, const struct layer *layer,
				  struct error *error);
/* Charges for the pictures that the stream keeps when it converts frames to @pixels. */
int stream_binding_reserve_pictures(struct stream_binding *binding, int64_t pixels,
				    struct error *error);
/* Refunds what was reserved for a commit that was then refused. */
void stream_binding_refund_unneeded(struct stream_binding *binding);
/* Both are for the layer's own use, as its content changes. */
void stream_binding_couple(struct stream_binding *binding, struct layer *layer);
void stream_binding_uncouple(struct stream_binding *binding);
/* Leaves its layer, if any, empty. */
void stream_binding_empty_layer(struct stream_binding *binding);
/* Tells the stream the layer's current crop and size. */
void stream_binding_set_target(struct stream_binding *binding, bool raw);
void stream_binding_note_import(struct stream_binding *binding, uint64_t buffer_id);

struct latched_frame *latched_frame_hold(struct latched_frame *frame);
void latched_frame_drop(struct latched_frame *frame);

/* @owner is set to who has the output exclusively, or NULL. */
enum frame_source stream_bindings_find_source(const struct output *output, struct client **owner);
bool stream_bindings_have_frame(const struct output *output);
int64_t stream_bindings_last_frame_time(const struct output *output);
void stream_bindings_latch(struct output *output);
/* Streams that are not visible keep running, for captures and so that producers finish. */
void stream_bindings_latch_unseen(struct output *output);
