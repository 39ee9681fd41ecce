/* One connector of a DRM card, as a scanout device. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>
#include <xf86drm.h>

#include "backends/drm/flush.h"
#include "backends/drm/mode.h"
#include "backends/drm/pipe.h"
#include "backends/drm/search.h"
#include "common/clock.h"

struct drm {
	struct scanout_device base;
	struct search search;
	struct mode_request wanted;
	/* FORMAT_NONE leaves the choice to us. */
	enum pixel_format format;
	bool may_use_atomic, may_use_planes;
	int wake_fd;
	struct imports imports;

	struct pipe pipe;
	const struct pipe_driver *driver;
	struct flusher flusher;
	int image_on_show;
};

static struct drm *drm_of(struct scanout_device *device)
{
	return CONTAINER_OF(device, struct drm, base);
}

/* Makes the kernel probe it afresh. Returns NULL, and explains why, if it is not there. */
static drmModeConnector *probe(struct drm *drm, drmModeModeInfo *mode, struct error *error)
{
	struct card *card = drm->search.card;
	drmModeConnector *connector = drmModeGetConnector(card->fd, drm->search.connector_id);

	drm->wanted.panel = drm->base.panel;
	if (!connector || !scanout_node_is_current(card->fd, card->path))
		card_explain(card, -errno, "describe its connector", error);
	else if (connector->connection == DRM_MODE_DISCONNECTED)
		error_format(error, "%s was unplugged. Plug it in again.", drm->base.name);
	else if (mode_choose(&drm->wanted, connector->modes, connector->count_modes, mode, error) <
		 0)
		error_prefix(error, "%s ", drm->base.name);
	else
		return connector;
	drmModeFreeConnector(connector);
	return NULL;
}

static enum pixel_format choose_format(const struct drm *drm)
{
	enum pixel_format native = flush_native_format(&drm->pipe);
	uint64_t depth = 0;

	if (drm->format != FORMAT_NONE)
		return drm->format;
	/* panel-mipi-dbi reports no preferred depth. */
	if (native != FORMAT_NONE)
		return native;
	drmGetCap(drm->pipe.card->fd, DRM_CAP_DUMB_PREFERRED_DEPTH, &depth);
	return plane_best_format(&drm->pipe.primary, depth);
}

static int create_buffers(struct drm *drm, struct error *error)
{
	struct pipe *pipe = &drm->pipe;
	enum pixel_format format = choose_format(drm);
	enum flush_kind flush_kind = flush_kind_of(pipe);
	int result = 0;

	if (pipe->primary.object.id && !plane_has_format(&pipe->primary, format))
		return error_set(error, -EINVAL,
				 "%s cannot show %s. Change 'format', or leave it out.",
				 drm->base.name, format_info(format)->name);
	drm->base.n_images = flush_kind == FLUSH_NONE ? SCANOUT_MAX_IMAGES : 1;
	for (int i = 0; i < drm->base.n_images && result == 0; i++) {
		struct image *image = &drm->base.images[i];

		*image = (struct image){ format, pipe->mode.hdisplay, pipe->mode.vdisplay };
		result = dumb_create(pipe->card->fd, image, &pipe->buffers[i]);
	}
	if (result == 0 && flush_kind != FLUSH_NONE) {
		result = flusher_init(&drm->flusher, flush_kind, &drm->base.images[0]);
		drm->base.images[0] = drm->flusher.picture;
	}
	return result < 0 ? card_explain(pipe->card, result, "make a frame buffer", error) : 0;
}

static int explain_modeset(struct drm *drm, int code, struct error *error)
{
	const drmModeModeInfo *mode = &drm->pipe.mode;

	if (code != -EINVAL && code != -ERANGE)
		return card_explain(drm->pipe.card, code, "set its mode", error);
	return error_set(
		error, code,
		"%s refuses %ux%u at %.2f Hz with a pixel clock of %u kHz. Check the panel "
		"file's timings, or try another 'size', 'refresh' or 'format'.",
		drm->base.name, mode->hdisplay, mode->vdisplay, mode_refresh_hz(mode), mode->clock);
}

/* How the device tree says that the panel is mounted. */
static enum transform read_orientation(const struct pipe *pipe)
{
	/* Normal, upside down, left side up, right side up. */
	static const enum transform turns[] = { TRANSFORM_NORMAL, TRANSFORM_180, TRANSFORM_270,
						TRANSFORM_90 };
	uint64_t orientation = pipe->connector.properties[PROPERTY_ORIENTATION].value;

	return orientation < ARRAY_SIZE(turns) ? turns[orientation] : TRANSFORM_NORMAL;
}

static int find_pipe(struct drm *drm, struct error *error)
{
	const struct search *search = &drm->search;
	struct scanout_device *device = &drm->base;
	drmModeConnector *connector;
	int result;

	drm->pipe.card = search->card;
	drm->pipe.flip.wake_fd = drm->wake_fd;
	snprintf(device->name, sizeof(device->name), "card%u-%s", search->card->number,
		 search->name);
	snprintf(device->sysfs_folder, sizeof(device->sysfs_folder), "/sys/class/drm/card%u-%s",
		 search->card->number, search->name);
	connector = probe(drm, &drm->pipe.mode, error);
	if (!connector)
		return -ENXIO;
	device->width_mm = connector->mmWidth;
	device->height_mm = connector->mmHeight;
	result = pipe_find(&drm->pipe, connector, error);
	drmModeFreeConnector(connector);
	return result;
}

static int open_device(struct scanout_device *device, struct error *error)
{
	struct drm *drm = drm_of(device);
	struct pipe *pipe = &drm->pipe;
	int result = search_take(&drm->search, error);
	bool is_atomic;

	if (result == 0)
		result = find_pipe(drm, error);
	if (result == 0)
		result = create_buffers(drm, error);
	if (result < 0)
		return result;
	is_atomic = drm->may_use_atomic && pipe->primary.object.id;
	drm->driver = is_atomic ? &atomic_driver : &legacy_driver;
	device->max_planes = is_atomic && drm->may_use_planes && drm->flusher.kind == FLUSH_NONE
				     ? pipe->n_overlays
				     : 0;
	device->refresh_hz = mode_refresh_hz(&pipe->mode);
	device->rotation = read_orientation(pipe);
	device->was_lit = pipe->console;
	device->is_built_in = drm->search.is_built_in;
	result = drm->driver->prepare(pipe);
	return result < 0 ? explain_modeset(drm, result, error) : 0;
}

static void tidy(struct scanout_device *device)
{
	struct drm *drm = drm_of(device);
	const struct overlays *shown = &drm->pipe.shown;
	uint32_t fb_ids[BACKEND_MAX_PLANES];

	for (int i = 0; i < shown->count; i++)
		fb_ids[i] = shown->list[i].fb_id;
	imports_sweep(&drm->imports, drm->pipe.card->fd, fb_ids, shown->count);
}

static int show(struct scanout_device *device, const struct scanout_frame *frame,
		struct scanout_flip *flip, struct error *error)
{
	struct drm *drm = drm_of(device);
	struct pipe *pipe = &drm->pipe;
	uint32_t last_sequence = pipe->flip.sequence;
	bool had_overlays = pipe->shown.count > 0;
	bool flushes = drm->flusher.kind != FLUSH_NONE;
	int result;

	if (mapping_is_lost(&pipe->buffers[frame->image].mapping))
		result = -EFAULT;
	else if (flushes)
		result = flusher_show(&drm->flusher, pipe, drm->driver, frame);
	else
		result = drm->driver->show(pipe, frame);
	if (result < 0)
		return pipe->is_lit ? card_explain(pipe->card, result, "show a frame", error)
				    : explain_modeset(drm, result, error);
	pipe->is_lit = pipe->is_active = true;
	drm->image_on_show = frame->image;
	/* Without vblanks the sequence number stays the same, and the time may be 0. */
	*flip = (struct scanout_flip){ pipe->flip.time ? pipe->flip.time : clock_now(),
				       pipe->flip.sequence != last_sequence,
				       flushes && result == 0 };
	if (had_overlays)
		tidy(device);
	return 0;
}

static int darken(struct scanout_device *device, enum power_mode mode, struct error *error)
{
	struct drm *drm = drm_of(device);
	struct pipe *pipe = &drm->pipe;
	int result = pipe->is_active ? drm->driver->darken(pipe) : 0;

	if (result < 0)
		return card_explain(pipe->card, result, "turn its display off", error);
	pipe->is_lit = pipe->is_active = false;
	tidy(device);
	return 0;
}

static int check(struct scanout_device *device, struct error *error)
{
	struct drm *drm = drm_of(device);
	drmModeModeInfo mode;
	drmModeConnector *connector = probe(drm, &mode, error);

	if (!connector)
		return -ENXIO;
	drmModeFreeConnector(connector);
	if (mode_same_timing(&mode, &drm->pipe.mode))
		return 0;
	return error_set(error, -ESTALE, "%s now asks for %ux%u; starting it again.", device->name,
			 mode.hdisplay, mode.vdisplay);
}

/* The kernel does it too, but only once the last process has closed the card. */
static bool restore_console(struct pipe *pipe)
{
	drmModeCrtc *console = pipe->console;

	return console && console->buffer_id &&
	       drmModeSetCrtc(pipe->card->fd, console->crtc_id, console->buffer_id, console->x,
			      console->y, &pipe->connector.id, 1, &console->mode) == 0;
}

static void close_device(struct scanout_device *device)
{
	struct drm *drm = drm_of(device);
	struct pipe *pipe = &drm->pipe;

	if (pipe->card) {
		int fd = pipe->card->fd;

		imports_clear(&drm->imports, fd);
		if (pipe->is_lit && !restore_console(pipe))
			dumb_leave_on_glass(fd, &pipe->buffers[drm->image_on_show]);
		for (int i = 0; i < device->n_images; i++)
			dumb_destroy(fd, &pipe->buffers[i]);
		if (pipe->mode_blob)
			drmModeDestroyPropertyBlob(fd, pipe->mode_blob);
		drmModeFreeCrtc(pipe->console);
		card_release(pipe->card, 0, pipe);
		memset(pipe, 0, sizeof(*pipe));
		flusher_finish(&drm->flusher);
	}
	search_give_back(&drm->search);
}

static bool test_planes(struct scanout_device *device, const struct plane *planes, int n_planes)
{
	struct drm *drm = drm_of(device);

	return atomic_test_planes(&drm->pipe, &drm->imports, planes, n_planes);
}

static bool forget_buffer(struct scanout_device *device, uint64_t buffer_id)
{
	return imports_forget(&drm_of(device)->imports, buffer_id);
}

static void destroy(struct scanout_device *device)
{
	struct drm *drm = drm_of(device);

	search_finish(&drm->search);
	if (drm->wake_fd >= 0)
		close(drm->wake_fd);
	pthread_mutex_destroy(&drm->imports.lock);
	free(drm);
}

static const struct scanout_device_ops ops = {
	.open = open_device,
	.show = show,
	.darken = darken,
	.check = check,
	.tidy = tidy,
	.close = close_device,
	.test_planes = test_planes,
	.forget_buffer = forget_buffer,
	.destroy = destroy,
};

static int read_settings(struct drm *drm, const struct settings *settings, struct error *error)
{
	settings_pair(settings, "size", &drm->wanted.width, &drm->wanted.height);
	drm->wanted.hz = settings_real(settings, "refresh");
	drm->format = format_from_name(settings_text(settings, "format"));
	drm->may_use_atomic = settings_bool(settings, "atomic");
	drm->may_use_planes = settings_bool(settings, "planes");
	if (!settings_has(settings, "size") || settings_is(settings, "panel", "auto"))
		return 0;
	error_format(error,
		     "'size' cannot go with 'panel', whose file gives the mode. Remove one.");
	settings_blame(settings, "size", error);
	return -EINVAL;
}

static int create(const struct backend_setup *setup, struct backend **backend, struct error *error)
{
	struct drm *drm = calloc(1, sizeof(*drm));
	int result;

	if (!drm)
		return error_no_memory(error);
	drm->base = (struct scanout_device){ &ops, "drm" };
	pthread_mutex_init(&drm->imports.lock, NULL);
	drm->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	result = search_init(&drm->search, setup->settings, error);
	if (result == 0)
		result = read_settings(drm, setup->settings, error);
	if (result == 0 && drm->wake_fd < 0)
		result = error_set(error, -EMFILE, "out of descriptors.");
	if (result == 0)
		return scanout_create(setup, &drm->base, backend, error);
	destroy(&drm->base);
	return result;
}

static const struct setting_key keys[] = {
	{ "device", SETTING_TEXT, .words = "auto", .fallback = "auto" },
	{ "connector", SETTING_TEXT, .words = "auto", .fallback = "auto" },
	{ "size", SETTING_SIZE, 1, IMAGE_MAX_SIDE },
	{ "atomic", SETTING_BOOL, .fallback = "yes" },
	{ "planes", SETTING_BOOL, .fallback = "yes" },
	{ 0 },
};

const struct backend_type drm_backend = {
	.name = "drm",
	.keys = (const struct setting_key *const[]){ keys, SCANOUT_KEY_TABLES, NULL },
	.create = create,
};
