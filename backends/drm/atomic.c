/* Drives a pipe with atomic commits. */
#include "backends/drm/pipe.h"
#include "common/clock.h"
#include "common/log.h"

static const struct overlays no_overlays;

/* The primary plane goes as low as it can, to leave room above. */
static uint64_t primary_zpos(const struct pipe *pipe)
{
	const struct property *zpos = &pipe->primary.object.properties[PROPERTY_ZPOS];

	return zpos->is_immutable ? zpos->value : zpos->min;
}

static void add_primary(struct kms_request *request, const struct pipe *pipe, int image)
{
	struct rect whole = { 0, 0, pipe->mode.hdisplay, pipe->mode.vdisplay };
	struct overlay primary = { &pipe->primary,
				   pipe->buffers[image].fb_id,
				   primary_zpos(pipe),
				   { .source = whole, .target = whole, .opacity = UINT8_MAX } };

	request_show(request, &primary, pipe->crtc.id);
}

static void add_overlays(struct kms_request *request, const struct pipe *pipe,
			 const struct overlays *overlays)
{
	for (int i = 0; i < pipe->shown.count; i++)
		if (!overlays_use(overlays, pipe->shown.list[i].plane))
			request_hide(request, pipe->shown.list[i].plane);
	for (int i = 0; i < overlays->count; i++)
		request_show(request, &overlays->list[i], pipe->crtc.id);
}

/* Takes a plane or connector off our CRTC. Later values in the request override this. */
static void detach(struct kms_request *request, const struct pipe *pipe, uint32_t id, uint32_t type)
{
	struct kms_object object;

	if (kms_object_read(pipe->card->fd, id, type, &object) < 0 ||
	    object.properties[PROPERTY_CRTC_ID].value != pipe->crtc.id)
		return;
	request_set(request, &object, PROPERTY_CRTC_ID, 0);
	request_set(request, &object, PROPERTY_FB_ID, 0);
}

/* An earlier master may have left a cursor on our CRTC, and the console a second connector. */
static void detach_others(struct kms_request *request, const struct pipe *pipe)
{
	drmModePlaneRes *planes = drmModeGetPlaneResources(pipe->card->fd);
	drmModeRes *resources = drmModeGetResources(pipe->card->fd);

	for (uint32_t i = 0; planes && i < planes->count_planes; i++)
		if (planes->planes[i] != pipe->primary.object.id)
			detach(request, pipe, planes->planes[i], DRM_MODE_OBJECT_PLANE);
	for (int i = 0; resources && i < resources->count_connectors; i++)
		if (resources->connectors[i] != pipe->connector.id)
			detach(request, pipe, resources->connectors[i], DRM_MODE_OBJECT_CONNECTOR);
	drmModeFreePlaneResources(planes);
	drmModeFreeResources(resources);
}

static void add_modeset(struct kms_request *request, const struct pipe *pipe)
{
	request_set(request, &pipe->connector, PROPERTY_CRTC_ID, pipe->crtc.id);
	request_set(request, &pipe->crtc, PROPERTY_MODE_ID, pipe->mode_blob);
	request_set(request, &pipe->crtc, PROPERTY_ACTIVE, 1);
}

static int test(const struct pipe *pipe, struct kms_request *request,
		const struct overlays *overlays)
{
	uint32_t flags = DRM_MODE_ATOMIC_TEST_ONLY;

	if (!pipe->is_lit) {
		flags |= DRM_MODE_ATOMIC_ALLOW_MODESET;
		add_modeset(request, pipe);
	}
	add_primary(request, pipe, 0);
	add_overlays(request, pipe, overlays);
	return request_commit(pipe->card->fd, request, flags, 0);
}

static int prepare(struct pipe *pipe)
{
	struct kms_request request = { 0 };
	int result = drmModeCreatePropertyBlob(pipe->card->fd, &pipe->mode, sizeof(pipe->mode),
					       &pipe->mode_blob);

	detach_others(&request, pipe);
	return result < 0 ? result : test(pipe, &request, &no_overlays);
}

/* A blocking commit would hold locks that the loop's test commits need. */
static int commit(struct pipe *pipe, const struct kms_request *request, uint32_t flags)
{
	uint32_t ticket = card_expect_flip(pipe->card, &pipe->flip);
	int result;

	flags |= DRM_MODE_PAGE_FLIP_EVENT;
	result = request_commit(pipe->card->fd, request, flags | DRM_MODE_ATOMIC_NONBLOCK, ticket);
	/* Another CRTC that shares something with ours is still flipping. */
	if (result == -EBUSY)
		result = request_commit(pipe->card->fd, request, flags, ticket);
	return card_await_flip(pipe->card, &pipe->flip, result);
}

static void note_shown(struct pipe *pipe, const struct overlays *overlays)
{
	pipe->shown = *overlays;
	for (int i = 0; i < pipe->n_overlays && pipe->has_claimed_overlays; i++)
		if (!overlays_use(overlays, &pipe->overlays[i]))
			card_release(pipe->card, pipe->overlays[i].object.id, pipe);
	pipe->has_claimed_overlays = overlays->count > 0;
}

/* Returns the blob to destroy. Without one, the driver takes everything as damaged. */
static uint32_t add_damage(struct kms_request *request, const struct pipe *pipe,
			   const struct damage *damage)
{
	const struct kms_object *primary = &pipe->primary.object;
	struct drm_mode_rect clips[DAMAGE_MAX_RECTS];
	uint32_t blob = 0;

	if (!primary->properties[PROPERTY_DAMAGE_CLIPS].id)
		return 0;
	drmModeCreatePropertyBlob(pipe->card->fd, clips, damage_to_clips(damage, clips), &blob);
	request_set(request, primary, PROPERTY_DAMAGE_CLIPS, blob);
	return blob;
}

static int send_frame(struct pipe *pipe, const struct scanout_frame *frame, bool sets_mode)
{
	const struct overlays *overlays = frame->has_planes ? &pipe->accepted : &no_overlays;
	struct kms_request request;
	uint32_t clips = 0;
	int result;

	request.n_objects = request.n_values = 0;
	if (sets_mode) {
		detach_others(&request, pipe);
		add_modeset(&request, pipe);
	}
	if (frame->changed.count > 0) {
		add_primary(&request, pipe, frame->image);
		clips = add_damage(&request, pipe, &frame->changed);
	}
	add_overlays(&request, pipe, overlays);
	result = commit(pipe, &request, sets_mode ? DRM_MODE_ATOMIC_ALLOW_MODESET : 0);
	if (clips)
		drmModeDestroyPropertyBlob(pipe->card->fd, clips);
	if (result == 0)
		note_shown(pipe, overlays);
	return result;
}

/*
 * A driver that sets planes before it starts the CRTC, as STM32's does, answers a modeset
 * at once, with the last vblank of its previous run. A second commit waits for the start.
 */
static int show(struct pipe *pipe, const struct scanout_frame *frame)
{
	int64_t began = clock_now();
	int result = send_frame(pipe, frame, !pipe->is_lit);

	if (result == 0 && !pipe->is_lit && pipe->flip.time <= began)
		result = send_frame(pipe, frame, false);
	return result;
}

static int darken(struct pipe *pipe)
{
	struct kms_request request = { 0 };
	int result;

	request_set(&request, &pipe->crtc, PROPERTY_ACTIVE, 0);
	add_overlays(&request, pipe, &no_overlays);
	result = commit(pipe, &request, DRM_MODE_ATOMIC_ALLOW_MODESET);
	if (result == 0)
		note_shown(pipe, &no_overlays);
	return result;
}

const struct pipe_driver atomic_driver = { prepare, show, darken };

/* Gives each of @planes, bottom first, the lowest hardware plane left that suits it. */
static bool assign(struct pipe *pipe, const struct plane *planes, int n_planes,
		   struct overlays *overlays)
{
	uint64_t below = primary_zpos(pipe), zpos;

	for (int i = 0; i < pipe->n_overlays && overlays->count < n_planes; i++) {
		const struct kms_plane *plane = &pipe->overlays[i];
		const struct plane *content = &planes[overlays->count];

		if (!plane_suits(plane, content) || !plane_find_zpos(plane, below, &zpos) ||
		    !card_claim(pipe->card, plane->object.id, pipe))
			continue;
		pipe->has_claimed_overlays = true;
		overlays->list[overlays->count++] = (struct overlay){ plane, 0, zpos, *content };
		below = zpos;
	}
	return overlays->count == n_planes;
}

static bool refuse(const struct plane *plane, const char *why)
{
	log_debug("composing a %dx%d %s layer: %s", plane->width, plane->height,
		  format_info(plane->format)->name, why);
	return false;
}

bool atomic_test_planes(struct pipe *pipe, struct imports *imports, const struct plane *planes,
			int n_planes)
{
	struct overlays overlays = { 0 };
	struct kms_request request;

	request.n_objects = request.n_values = 0;
	if (!assign(pipe, planes, n_planes, &overlays))
		return refuse(planes, "no free plane has its format and features");
	for (int i = 0; i < n_planes; i++) {
		if (!driver_reads_with_cpu(pipe->driver_name) &&
		    imports_is_cpu_cached(imports, &planes[i]))
			return refuse(&planes[i],
				      "its camera's driver does not flush the CPU's cache");
		overlays.list[i].fb_id = imports_get(imports, pipe->card->fd, &planes[i]);
		if (!overlays.list[i].fb_id)
			return refuse(&planes[i], "the driver cannot import it");
	}
	if (test(pipe, &request, &overlays) < 0)
		return refuse(planes, "the driver refuses it in a test commit");
	pipe->accepted = overlays;
	return true;
}
