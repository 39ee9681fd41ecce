/* A client's stream, and its coupling to a layer. */
#pragma once

#include "proto/ring.h"
#include "server/client.h"
#include "server/repaint.h"
#include "server/state.h"
#include "server/stream/stream.h"

struct layer;

/* A latched frame, which the layer and planes share. */
struct feed_frame {
	struct feed *feed;
	const struct stream_frame *frame;
	int holds;
};

struct feed {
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
	struct feed_frame *current;
	/* Room for the next one, the layer's, and those of the planes. */
	struct feed_frame frames[3 + MAX_FRAMES_IN_FLIGHT];
	struct buffer *slots[RING_MAX_SLOTS];
	size_t n_slots;
	/* A camera's buffers that a backend may have imported. */
	uint64_t imports[RING_MAX_SLOTS];
	size_t n_imports;
	/* What the account was charged for the stream itself. */
	int64_t charged[N_RESOURCES];
	/* The largest picture that its frames have been asked for, with the running commit and
	 * before. */
	int64_t charged_pixels, needed_pixels;
	/* The request that waits for it to open or to stop, if any, and why that is refused. */
	struct errand *errand;
	int result;
	struct error error;
};

struct feed *feed_find(struct client *client, uint32_t id, struct error *error);
/* Answers the CreateStream that made it. */
void feed_opened(void *data, int result, const struct error *error);
/* For when its id has left the client's map. */
void feed_destroy(struct feed *feed);
void feed_add_stats(const struct feed *feed, struct stream_stats *sum);

extern const struct stream_listener feed_listener;

/* Whether the running commit may couple it to @layer. */
int feed_check_coupling(struct feed *feed, const struct layer *layer, struct error *error);
/* Charges for the pictures that the stream keeps when it converts frames to @pixels. */
int feed_reserve_pictures(struct feed *feed, int64_t pixels, struct error *error);
/* Refunds what was reserved for a commit that was then refused. */
void feed_refund_unneeded(struct feed *feed);
/* Both are for the layer's own use, as its content changes. */
void feed_couple(struct feed *feed, struct layer *layer);
void feed_uncouple(struct feed *feed);
/* Leaves its layer, if any, empty. */
void feed_empty_layer(struct feed *feed);
/* Has the coming frames made for the layer's present geometry. */
void feed_aim(struct feed *feed, bool raw);
void feed_note_import(struct feed *feed, uint64_t buffer_id);

struct feed_frame *feed_frame_hold(struct feed_frame *frame);
void feed_frame_drop(struct feed_frame *frame);

/* @owner is set to who has the output exclusively, or NULL. */
enum driver feeds_find_driver(const struct output *output, struct client **owner);
bool feeds_have_frame(const struct output *output);
int64_t feeds_last_frame_time(const struct output *output);
void feeds_latch(struct output *output);
/* Streams that the glass would not show run on, for captures and so that producers finish. */
void feeds_latch_unseen(struct output *output);
