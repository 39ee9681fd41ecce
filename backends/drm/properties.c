/* Reads the properties of KMS objects, and builds and commits atomic requests. */
#include "backends/drm/properties.h"

#include <errno.h>
#include <string.h>
#include <xf86drm.h>

static const char *const names[N_PROPERTIES] = {
	[PROPERTY_CRTC_ID] = "CRTC_ID",
	[PROPERTY_DPMS] = "DPMS",
	[PROPERTY_ORIENTATION] = "panel orientation",
	[PROPERTY_ACTIVE] = "ACTIVE",
	[PROPERTY_MODE_ID] = "MODE_ID",
	[PROPERTY_TYPE] = "type",
	[PROPERTY_FB_ID] = "FB_ID",
	[PROPERTY_SRC_X] = "SRC_X",
	"SRC_Y",
	"SRC_W",
	"SRC_H",
	[PROPERTY_CRTC_X] = "CRTC_X",
	"CRTC_Y",
	"CRTC_W",
	"CRTC_H",
	[PROPERTY_DAMAGE_CLIPS] = "FB_DAMAGE_CLIPS",
	[PROPERTY_ROTATION] = "rotation",
	[PROPERTY_ALPHA] = "alpha",
	[PROPERTY_ZPOS] = "zpos",
	[PROPERTY_BLEND_MODE] = "pixel blend mode",
	[PROPERTY_COLOR_ENCODING] = "COLOR_ENCODING",
	[PROPERTY_COLOR_RANGE] = "COLOR_RANGE",
};

static struct property describe(const drmModePropertyRes *found, uint64_t value)
{
	struct property property = { found->prop_id, found->flags & DRM_MODE_PROP_IMMUTABLE,
				     value };

	if (found->flags & DRM_MODE_PROP_RANGE && found->count_values == 2) {
		property.min = found->values[0];
		property.max = found->values[1];
	}
	for (int i = 0; i < found->count_enums; i++)
		if (found->enums[i].value < 64)
			property.choices |= UINT64_C(1) << found->enums[i].value;
	return property;
}

int kms_object_read(int fd, uint32_t id, uint32_t type, struct kms_object *object)
{
	drmModeObjectProperties *all = drmModeObjectGetProperties(fd, id, type);

	if (!all)
		return -errno;
	*object = (struct kms_object){ id };
	for (uint32_t i = 0; i < all->count_props; i++) {
		drmModePropertyRes *found = drmModeGetProperty(fd, all->props[i]);

		for (size_t name = 0; found && name < N_PROPERTIES; name++)
			if (strcmp(found->name, names[name]) == 0)
				object->properties[name] = describe(found, all->prop_values[i]);
		drmModeFreeProperty(found);
	}
	drmModeFreeObjectProperties(all);
	return 0;
}

static void request_add(struct kms_request *request, uint32_t object_id, uint32_t property_id,
			uint64_t value)
{
	uint32_t index = request->n_values++;

	if (index >= REQUEST_MAX_VALUES)
		return;
	if (request->n_objects == 0 || request->objects[request->n_objects - 1] != object_id) {
		request->objects[request->n_objects] = object_id;
		request->counts[request->n_objects++] = 0;
	}
	request->counts[request->n_objects - 1]++;
	request->properties[index] = property_id;
	request->values[index] = value;
}

void request_set(struct kms_request *request, const struct kms_object *object,
		 enum property_name name, uint64_t value)
{
	const struct property *property = &object->properties[name];

	if (property->id && !property->is_immutable)
		request_add(request, object->id, property->id, value);
}

/* drmModeAtomicCommit() would allocate five times a frame. */
int request_commit(int fd, const struct kms_request *request, uint32_t flags, uint32_t user_data)
{
	struct drm_mode_atomic atomic = { .flags = flags,
					  .count_objs = request->n_objects,
					  .objs_ptr = (uintptr_t)request->objects,
					  .count_props_ptr = (uintptr_t)request->counts,
					  .props_ptr = (uintptr_t)request->properties,
					  .prop_values_ptr = (uintptr_t)request->values,
					  .user_data = user_data };

	if (request->n_values > REQUEST_MAX_VALUES)
		return -E2BIG;
	return drmIoctl(fd, DRM_IOCTL_MODE_ATOMIC, &atomic) < 0 ? -errno : 0;
}

size_t damage_to_clips(const struct damage *damage, struct drm_mode_rect clips[DAMAGE_MAX_RECTS])
{
	for (int i = 0; i < damage->count; i++) {
		struct rect rect = damage->rects[i];

		clips[i] = (struct drm_mode_rect){ rect.x, rect.y, rect.x + rect.width,
						   rect.y + rect.height };
	}
	return (size_t)damage->count * sizeof(clips[0]);
}
