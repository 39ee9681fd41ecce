/* Matches pictures with hardware planes, and sets the planes' properties. */
#include "backends/drm/overlays.h"

#include <drm_fourcc.h>
#include <string.h>

/* The kernel's core gives these enumerations the same values for every driver. */
#define BLEND_PREMULTIPLIED 0
#define ENCODING_BT601 0
#define ENCODING_BT709 1
#define RANGE_LIMITED 0
#define RANGE_FULL 1

_Static_assert(N_FORMATS <= 32, "a plane's formats are the bits of one word");

/* KMS reflects first too, but turns counter-clockwise. */
static uint64_t rotation_bits(enum transform transform)
{
	static const uint32_t turns[] = { DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_270,
					  DRM_MODE_ROTATE_180, DRM_MODE_ROTATE_90 };

	return turns[transform & 3] | (transform & TRANSFORM_MIRROR ? DRM_MODE_REFLECT_X : 0);
}

static uint64_t encoding(const struct plane *content)
{
	return content->color_space.bt709 ? ENCODING_BT709 : ENCODING_BT601;
}

static uint64_t range(const struct plane *content)
{
	return content->color_space.full_range ? RANGE_FULL : RANGE_LIMITED;
}

/* A plane without the property behaves as if it had the value 0. */
static bool offers(const struct kms_plane *plane, enum property_name name, uint64_t bits)
{
	const struct property *property = &plane->object.properties[name];

	return ((property->id ? property->choices : 1) & bits) == bits;
}

/* A driver that prefers 16 bits may take XRGB8888 too, but then converts it in software. */
enum pixel_format plane_best_format(const struct kms_plane *primary, uint64_t depth)
{
	bool has_16 = plane_has_format(primary, FORMAT_RGB565);

	if (has_16 != plane_has_format(primary, FORMAT_XRGB8888))
		return has_16 ? FORMAT_RGB565 : FORMAT_XRGB8888;
	return depth == 16 ? FORMAT_RGB565 : FORMAT_XRGB8888;
}

/* KMS says that all drivers do, but some, such as stm and sun4i, multiply by alpha again. */
bool driver_premultiplies(const char *name)
{
	return strcmp(name, "rockchip") == 0 || strcmp(name, "vkms") == 0;
}

bool driver_reads_with_cpu(const char *name)
{
	return strcmp(name, "vkms") == 0;
}

/*
 * Rockchip's VOP2 (RK356x, RK3588) has limits that no property and no test commit shows.
 * Of the rockchip driver's planes, only VOP2's have zpos. Its Cluster windows show YUV only
 * if it is compressed (AFBC), and only they list YUV420_8BIT, which is always compressed.
 */
void plane_describe(struct kms_plane *plane, const char *driver, const uint32_t *fourccs,
		    uint32_t n_fourccs)
{
	bool is_rockchip = strcmp(driver, "rockchip") == 0, is_cluster = false;
	bool is_vop2 = is_rockchip && plane->object.properties[PROPERTY_ZPOS].id;

	plane->premultiplies = driver_premultiplies(driver);
	plane->is_bt709 = is_vop2;
	plane->min_side = is_vop2 ? 4 : 0;
	plane->formats = 0;
	for (uint32_t i = 0; i < n_fourccs; i++)
		is_cluster |= is_vop2 && fourccs[i] == DRM_FORMAT_YUV420_8BIT;
	for (uint32_t i = 0; i < n_fourccs; i++) {
		enum pixel_format format = format_from_fourcc(fourccs[i]);

		if (!is_cluster || !format_is(format, FORMAT_VIDEO))
			plane->formats |= UINT32_C(1) << format;
	}
}

static bool has_color_space(const struct kms_plane *plane, const struct plane *content)
{
	if (!offers(plane, PROPERTY_COLOR_RANGE, 1 << range(content)))
		return false;
	if (!plane->object.properties[PROPERTY_COLOR_ENCODING].id)
		return content->color_space.bt709 == plane->is_bt709;
	return offers(plane, PROPERTY_COLOR_ENCODING, 1 << encoding(content));
}

static bool blends_premultiplied(const struct kms_plane *plane)
{
	if (!plane->object.properties[PROPERTY_BLEND_MODE].id)
		return plane->premultiplies;
	return offers(plane, PROPERTY_BLEND_MODE, 1 << BLEND_PREMULTIPLIED);
}

bool plane_suits(const struct kms_plane *plane, const struct plane *content)
{
	if (format_is(content->format, FORMAT_VIDEO) && !has_color_space(plane, content))
		return false;
	if (MIN(content->source.width, content->source.height) < plane->min_side ||
	    MIN(content->target.width, content->target.height) < plane->min_side)
		return false;
	if (format_is(content->format, FORMAT_ALPHA) && !blends_premultiplied(plane))
		return false;
	/* KMS shows R8 as red. */
	return plane_has_format(plane, content->format) && content->format != FORMAT_GREY &&
	       offers(plane, PROPERTY_ROTATION, rotation_bits(content->transform)) &&
	       (content->opacity == UINT8_MAX || plane->object.properties[PROPERTY_ALPHA].id);
}

bool plane_find_zpos(const struct kms_plane *plane, uint64_t below, uint64_t *zpos)
{
	const struct property *property = &plane->object.properties[PROPERTY_ZPOS];

	*zpos = property->is_immutable ? property->value : MAX(below + 1, property->min);
	return !property->id || (*zpos > below && *zpos <= property->max);
}

bool overlays_use(const struct overlays *overlays, const struct kms_plane *plane)
{
	for (int i = 0; i < overlays->count; i++)
		if (overlays->list[i].plane == plane)
			return true;
	return false;
}

static void set_rect(struct kms_request *request, const struct kms_object *object,
		     enum property_name first, struct rect rect, int64_t unit)
{
	const int32_t values[] = { rect.x, rect.y, rect.width, rect.height };

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		request_set(request, object, first + i, (uint64_t)(values[i] * unit));
}

void request_show(struct kms_request *request, const struct overlay *overlay, uint32_t crtc_id)
{
	const struct kms_object *object = &overlay->plane->object;
	const struct plane *content = &overlay->content;

	request_set(request, object, PROPERTY_FB_ID, overlay->fb_id);
	request_set(request, object, PROPERTY_CRTC_ID, crtc_id);
	set_rect(request, object, PROPERTY_SRC_X, content->source, 1 << 16);
	set_rect(request, object, PROPERTY_CRTC_X, content->target, 1);
	request_set(request, object, PROPERTY_ZPOS, overlay->zpos);
	request_set(request, object, PROPERTY_ROTATION, rotation_bits(content->transform));
	request_set(request, object, PROPERTY_ALPHA, content->opacity * 0x101);
	if (format_is(content->format, FORMAT_ALPHA))
		request_set(request, object, PROPERTY_BLEND_MODE, BLEND_PREMULTIPLIED);
	if (format_is(content->format, FORMAT_VIDEO)) {
		request_set(request, object, PROPERTY_COLOR_ENCODING, encoding(content));
		request_set(request, object, PROPERTY_COLOR_RANGE, range(content));
	}
}

void request_hide(struct kms_request *request, const struct kms_plane *plane)
{
	request_set(request, &plane->object, PROPERTY_FB_ID, 0);
	request_set(request, &plane->object, PROPERTY_CRTC_ID, 0);
}
