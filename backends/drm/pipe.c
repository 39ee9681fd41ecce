/* Finds a CRTC and its planes for a connector. */
#include "backends/drm/pipe.h"

#include <stdio.h>
#include <stdlib.h>
#include <xf86drm.h>

/* The CRTC that feeds @connector now, or 0. */
static uint32_t current_crtc(int fd, const drmModeConnector *connector)
{
	drmModeEncoder *encoder =
		connector->encoder_id ? drmModeGetEncoder(fd, connector->encoder_id) : NULL;
	uint32_t id = encoder ? encoder->crtc_id : 0;

	drmModeFreeEncoder(encoder);
	return id;
}

static bool is_running(int fd, uint32_t crtc_id)
{
	drmModeCrtc *crtc = drmModeGetCrtc(fd, crtc_id);
	bool runs = crtc && crtc->mode_valid;

	drmModeFreeCrtc(crtc);
	return runs;
}

/* Prefers the connector's current CRTC, then an idle one, then one that the console uses. */
static int claim_crtc(struct pipe *pipe, const drmModeRes *resources, uint32_t possible,
		      uint32_t current)
{
	for (int round = 0; round < 3; round++) {
		for (int i = 0; i < MIN(resources->count_crtcs, 32); i++) {
			uint32_t id = resources->crtcs[i];
			int cost = id == current ? 0 : 1 + is_running(pipe->card->fd, id);

			if (possible >> i & 1 && cost <= round && card_claim(pipe->card, id, pipe))
				return i;
		}
	}
	return -1;
}

static uint64_t found_value(const struct kms_plane *plane, enum property_name name)
{
	return plane->object.properties[name].value;
}

static bool read_plane(const struct pipe *pipe, uint32_t id, int crtc_index,
		       struct kms_plane *plane)
{
	int fd = pipe->card->fd;
	drmModePlane *found = drmModeGetPlane(fd, id);
	bool fits = found && found->possible_crtcs >> crtc_index & 1 &&
		    kms_object_read(fd, id, DRM_MODE_OBJECT_PLANE, &plane->object) == 0;

	if (fits)
		plane_describe(plane, pipe->driver_name, found->formats, found->count_formats);
	drmModeFreePlane(found);
	return fits;
}

static int compare_stacking(const void *first, const void *second)
{
	const struct kms_plane *a = first, *b = second;
	uint64_t a_zpos = found_value(a, PROPERTY_ZPOS), b_zpos = found_value(b, PROPERTY_ZPOS);

	if (a_zpos != b_zpos)
		return a_zpos < b_zpos ? -1 : 1;
	return a->object.id < b->object.id ? -1 : 1;
}

static void adopt_plane(struct pipe *pipe, const struct kms_plane *plane)
{
	uint64_t type = found_value(plane, PROPERTY_TYPE);
	uint64_t crtc_id = found_value(plane, PROPERTY_CRTC_ID);

	if (type == DRM_PLANE_TYPE_OVERLAY && pipe->n_overlays < PIPE_MAX_OVERLAYS)
		pipe->overlays[pipe->n_overlays++] = *plane;
	else if (type == DRM_PLANE_TYPE_PRIMARY && !pipe->primary.object.id &&
		 (!crtc_id || crtc_id == pipe->crtc.id) &&
		 card_claim(pipe->card, plane->object.id, pipe))
		pipe->primary = *plane;
}

static void find_planes(struct pipe *pipe, int crtc_index)
{
	drmModePlaneRes *all = drmModeGetPlaneResources(pipe->card->fd);
	struct kms_plane plane;

	for (uint32_t i = 0; all && i < all->count_planes; i++)
		if (read_plane(pipe, all->planes[i], crtc_index, &plane))
			adopt_plane(pipe, &plane);
	drmModeFreePlaneResources(all);
	qsort(pipe->overlays, pipe->n_overlays, sizeof(pipe->overlays[0]), compare_stacking);
}

static int read_objects(struct pipe *pipe, uint32_t connector_id, uint32_t crtc_id)
{
	int fd = pipe->card->fd;
	int result = kms_object_read(fd, connector_id, DRM_MODE_OBJECT_CONNECTOR, &pipe->connector);

	pipe->flip.crtc_id = crtc_id;
	return result < 0 ? result
			  : kms_object_read(fd, crtc_id, DRM_MODE_OBJECT_CRTC, &pipe->crtc);
}

static void note_console(struct pipe *pipe, uint32_t current)
{
	const struct property *active = &pipe->crtc.properties[PROPERTY_ACTIVE];

	pipe->is_active = active->id ? active->value : is_running(pipe->card->fd, pipe->crtc.id);
	if (pipe->is_active && current == pipe->crtc.id)
		pipe->console = drmModeGetCrtc(pipe->card->fd, current);
}

static void note_driver(struct pipe *pipe)
{
	drmVersion *driver = drmGetVersion(pipe->card->fd);

	snprintf(pipe->driver_name, sizeof(pipe->driver_name), "%s", driver ? driver->name : "");
	drmFreeVersion(driver);
}

int pipe_find(struct pipe *pipe, const drmModeConnector *connector, struct error *error)
{
	int fd = pipe->card->fd, index, result;
	uint32_t current = current_crtc(fd, connector);
	drmModeRes *resources = drmModeGetResources(fd);

	if (!resources)
		return card_explain(pipe->card, -errno, "list its CRTCs", error);
	index = claim_crtc(pipe, resources, drmModeConnectorGetPossibleCrtcs(fd, connector),
			   current);
	result = index < 0 ? 0
			   : read_objects(pipe, connector->connector_id, resources->crtcs[index]);
	drmModeFreeResources(resources);
	if (index < 0)
		return error_set(error, -EBUSY,
				 "%s has no CRTC left for this connector. It cannot drive so many "
				 "displays at once: remove an output.",
				 pipe->card->path);
	if (result < 0)
		return card_explain(pipe->card, result, "describe its CRTC", error);
	pipe->connector_type = connector->connector_type;
	note_driver(pipe);
	note_console(pipe, current);
	if (pipe->card->has_atomic)
		find_planes(pipe, index);
	return 0;
}
