/* Answers the calls with which displayd reads a card, imports a buffer and tests a commit. */
#include "tests/unit/drm/fake_card.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xf86drm.h>

#include "common/text.h"
#include "tests/support/test_main.h"

#define CRTC 10
#define WRAP(type, name, ...) \
	type __wrap_##name(__VA_ARGS__); \
	type __wrap_##name(__VA_ARGS__)

static const struct fake_card *fake;

/* libdrm frees each of its answers with free(). */
static void *copy(const void *data, size_t size)
{
	void *made = malloc(size);

	ck_assert_ptr_nonnull(made);
	return memcpy(made, data, size);
}

WRAP(drmVersion *, drmGetVersion, int fd)
{
	return copy(&(drmVersion){ .name = strdup(fake->driver) }, sizeof(drmVersion));
}

WRAP(drmModeRes *, drmModeGetResources, int fd)
{
	drmModeRes resources = { .count_crtcs = 1,
				 .crtcs = copy(&(uint32_t){ CRTC }, sizeof(uint32_t)) };

	return copy(&resources, sizeof(resources));
}

WRAP(uint32_t, drmModeConnectorGetPossibleCrtcs, int fd, const drmModeConnector *connector)
{
	return 1;
}

WRAP(drmModePlaneRes *, drmModeGetPlaneResources, int fd)
{
	uint32_t ids[FAKE_MAX_PLANES], count = 0;

	for (; fake->formats[count]; count++)
		ids[count] = FAKE_FIRST_PLANE + count;
	return copy(&(drmModePlaneRes){ count, copy(ids, sizeof(ids)) }, sizeof(drmModePlaneRes));
}

WRAP(drmModePlane *, drmModeGetPlane, int fd, uint32_t id)
{
	const uint32_t *formats = fake->formats[id - FAKE_FIRST_PLANE];
	drmModePlane plane = { .plane_id = id, .possible_crtcs = 1 };

	while (formats[plane.count_formats])
		plane.count_formats++;
	plane.formats = copy(formats, (plane.count_formats + 1) * sizeof(*formats));
	return copy(&plane, sizeof(plane));
}

WRAP(int, kms_object_read, int fd, uint32_t id, uint32_t type, struct kms_object *object)
{
	*object = (struct kms_object){ id };
	for (uint32_t name = 0; name < N_PROPERTIES && type == DRM_MODE_OBJECT_PLANE; name++)
		if (fake->properties >> name & 1)
			object->properties[name] =
				(struct property){ 1 + name, .max = 9, .choices = 3 };
	object->properties[PROPERTY_TYPE].value =
		id == FAKE_FIRST_PLANE ? DRM_PLANE_TYPE_PRIMARY : DRM_PLANE_TYPE_OVERLAY;
	return 0;
}

/* The text of a dma-buf's fdinfo in Linux 6.12. */
WRAP(int, file_read, const char *path, size_t limit, char **data, size_t *size, struct error *error)
{
	int length = asprintf(data,
			      "pos:\t0\nflags:\t02000000\nmnt_id:\t12\nino:\t7\n"
			      "size:\t4096\ncount:\t2\nexp_name:\t%s\n",
			      fake->exporter);

	ck_assert_str_eq(path, "/proc/self/fdinfo/0");
	*size = (size_t)length;
	return 0;
}

WRAP(int, drmPrimeFDToHandle, int fd, int prime_fd, uint32_t *handle)
{
	*handle = 1;
	return 0;
}

WRAP(int, drmModeAddFB2, int fd, uint32_t width, uint32_t height, uint32_t format,
     const uint32_t *handles, const uint32_t *strides, const uint32_t *offsets, uint32_t *fb_id,
     uint32_t flags)
{
	*fb_id = 1;
	return 0;
}

/* Every test commit passes. */
WRAP(int, drmIoctl, int fd, unsigned long request, void *argument)
{
	return 0;
}

struct pipe *fake_card_find_pipe(const struct fake_card *card, uint32_t connector_type)
{
	static struct card opened;
	static struct pipe pipe;

	fake = card;
	opened = (struct card){ .fd = -1, .has_atomic = true, .lock = PTHREAD_MUTEX_INITIALIZER };
	pipe = (struct pipe){ .card = &opened };
	ck_assert_int_eq(
		pipe_find(&pipe, &(drmModeConnector){ .connector_type = connector_type }, NULL), 0);
	return &pipe;
}
