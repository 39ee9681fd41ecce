/* The properties of KMS objects, and atomic requests, which are built without allocating. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <xf86drmMode.h>

#include "common/damage.h"

enum property_name {
	PROPERTY_CRTC_ID,
	PROPERTY_DPMS,
	PROPERTY_ORIENTATION,
	PROPERTY_ACTIVE,
	PROPERTY_MODE_ID,
	PROPERTY_TYPE,
	PROPERTY_FB_ID,
	/* Each run of four is x, y, width and height. */
	PROPERTY_SRC_X,
	PROPERTY_CRTC_X = PROPERTY_SRC_X + 4,
	PROPERTY_DAMAGE_CLIPS = PROPERTY_CRTC_X + 4,
	PROPERTY_ROTATION,
	PROPERTY_ALPHA,
	PROPERTY_ZPOS,
	PROPERTY_BLEND_MODE,
	PROPERTY_COLOR_ENCODING,
	PROPERTY_COLOR_RANGE,
	N_PROPERTIES,
};

struct property {
	/* 0 if the object lacks it. */
	uint32_t id;
	bool is_immutable;
	/* As it was found. */
	uint64_t value;
	/* The ends of a range. */
	uint64_t min, max;
	/* Bit N says that an enumeration has the value N, or a bit mask that bit. */
	uint64_t choices;
};

struct kms_object {
	uint32_t id;
	struct property properties[N_PROPERTIES];
};

/* 0 or a negative errno. */
int kms_object_read(int fd, uint32_t id, uint32_t type, struct kms_object *object);

#define REQUEST_MAX_VALUES 256

/* Start with both counts 0. */
struct kms_request {
	uint32_t n_objects, n_values;
	uint32_t objects[REQUEST_MAX_VALUES], counts[REQUEST_MAX_VALUES];
	uint32_t properties[REQUEST_MAX_VALUES];
	uint64_t values[REQUEST_MAX_VALUES];
};

/* Does nothing for a property that @object lacks or that cannot be set. */
void request_set(struct kms_request *request, const struct kms_object *object,
		 enum property_name name, uint64_t value);
/* 0 or a negative errno. */
int request_commit(int fd, const struct kms_request *request, uint32_t flags, uint32_t user_data);

/* Writes FB_DAMAGE_CLIPS' rectangles, and returns their size in bytes. */
size_t damage_to_clips(const struct damage *damage, struct drm_mode_rect clips[DAMAGE_MAX_RECTS]);
