/* What a hardware plane can do, and how to ask it. No device I/O. */
#pragma once

#include "backends/backend.h"
#include "backends/drm/properties.h"

struct kms_plane {
	struct kms_object object;
	/* Bit N stands for the enum pixel_format N. */
	uint32_t formats;
	/* How it blends if it has no property for that. */
	bool premultiplies;
	/* Whether it takes YUV as BT.709, and not as BT.601, if it has no property for that. */
	bool is_bt709;
	/* It would hide a picture that is narrower or lower, and still pass the test commit. */
	int32_t min_side;
};

/* A picture on a hardware plane. */
struct overlay {
	const struct kms_plane *plane;
	uint32_t fb_id;
	uint64_t zpos;
	struct plane content;
};

/* Bottom first. */
struct overlays {
	int count;
	struct overlay list[BACKEND_MAX_PLANES];
};

static inline bool plane_has_format(const struct kms_plane *plane, enum pixel_format format)
{
	return plane->formats >> format & 1;
}

/* What to compose in for @primary, whose id may be 0, on a card that prefers @depth bits. */
enum pixel_format plane_best_format(const struct kms_plane *primary, uint64_t depth);

/* Whether the driver of this name takes alpha as premultiplied without being told to. */
bool driver_premultiplies(const char *name);

/* Whether it reads dma-bufs with the CPU, and so sees what is still in the CPU's cache. */
bool driver_reads_with_cpu(const char *name);
/* Fills in all of @plane but `object`, from the driver's name and the formats that it lists. */
void plane_describe(struct kms_plane *plane, const char *driver, const uint32_t *fourccs,
		    uint32_t n_fourccs);

/* Whether @plane has the format and the properties that @content needs. */
bool plane_suits(const struct kms_plane *plane, const struct plane *content);
/* Finds @plane's lowest place above @below. False if it has none. */
bool plane_find_zpos(const struct kms_plane *plane, uint64_t below, uint64_t *zpos);

bool overlays_use(const struct overlays *overlays, const struct kms_plane *plane);

/* Sets every property that an earlier master may have left otherwise. */
void request_show(struct kms_request *request, const struct overlay *overlay, uint32_t crtc_id);
void request_hide(struct kms_request *request, const struct kms_plane *plane);
