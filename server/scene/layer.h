/* A layer: its content, its style, and the picture that the compositor reads. */
#pragma once

#include "common/damage.h"
#include "server/client.h"
#include "server/compose/convert.h"
#include "server/output/presentation.h"
#include "server/scene/layer_input.h"
#include "server/scene/placement.h"

#define PALETTE_SIZE 256
#define NO_KEY (-1)

struct layer_style {
	struct geometry geometry;
	int32_t z, key;
	uint8_t opacity;
	bool is_visible;
};

/* A client's buffer, our own copy of one, a stream, or nothing. */
struct layer_content {
	/* Held. */
	struct buffer *buffer;
	struct stream_binding *binding;
	struct image copy;
	/* Of any of the three; FORMAT_NONE for nothing. */
	enum pixel_format format;
	int32_t width, height;
	struct color_space color_space;
	bool straight_alpha;
};

/* The state that a commit is about to apply. */
struct layer_state {
	/* Which commit. */
	uint64_t stamp;
	struct layer_style style;
	/* Its buffer is not held yet. With `copies`, that is the buffer to copy from. */
	struct layer_content content;
	bool copies;
	/* The layer was not in the scene, so it is applied after those that were. */
	bool is_late;
	/* Allocated ahead where the layer's own will not do, so that applying cannot fail. */
	struct image new_copy, new_converted;
};

struct layer {
	/* In the server's list and the output's. */
	struct list link, output_link;
	struct server *server;
	struct account *account;
	/* NULL once a kept layer has outlived its client. */
	struct client *client;
	/* NULL once the output has gone, or another kept layer has taken the name. */
	struct output *output;
	uint32_t id;
	uint64_t handle;
	char name[PROTOCOL_MAX_NAME + 1];
	bool is_kept, is_in_scene;
	bool is_on_plane, is_refused_plane;

	struct layer_style style;
	struct layer_content content;
	/* Premultiplied; NULL until it is needed. */
	uint32_t *palette;
	struct layer_input input;
	struct layer_state pending;
	struct feedback_claim claim;

	/* What layer_refresh() derives. Without a picture, `drawn` has FORMAT_NONE. */
	struct placement placement;
	struct compose_layer drawn;
	/* Scaled or turned into RGB, and whether layer_prepare() has yet to do that. */
	struct image converted;
	bool needs_converting;
};

struct layer *layer_find(struct client *client, uint32_t id, struct error *error);
/* NULL if @uid has none of that name in @output's scene. */
struct layer *layer_find_kept(struct output *output, uid_t uid, const char *name);

void layer_destroy(struct layer *layer);
/* For when its id has left the client's map. Only a kept layer survives. */
void layer_disown(struct layer *layer);
/* Takes it off its output for good. It lives on only while its client has its id. */
void layer_detach(struct layer *layer);

/* Pixels of the layer's own, charged to its account. */
int layer_allocate(struct layer *layer, struct image *image, enum pixel_format format,
		   struct rect size, struct error *error);
void layer_release(struct layer *layer, struct image *image);

/* These two need the layer withdrawn from the scene, unless only pixels change. */
void layer_clear_content(struct layer *layer);
void layer_refresh(struct layer *layer);
/* Makes `drawn` fit to be read. */
void layer_prepare(struct layer *layer);

bool layer_is_shown(const struct layer *layer);
/*
 * Damages the scene for new pixels in @rois of the source, after layer_refresh(). If `converted`
 * held the previous pixels, as @was_converted says, only the parts that differ are converted.
 */
void layer_update_pixels(struct layer *layer, const struct damage *rois, bool was_converted);
