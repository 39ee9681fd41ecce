/* wl_region: an exact set of pixels, as disjoint rectangles. */
#include "client/wayland/surface/region.h"

#include <stdlib.h>
#include <string.h>

struct region_object {
	struct app *app;
	struct region region;
};

void region_clear(struct region *region, struct app *app)
{
	app_refund(app, LIMIT_RECTANGLES, (int64_t)region->count);
	free(region->rects);
	*region = (struct region){ 0 };
}

void region_move(struct region *to, struct region *from, struct app *app)
{
	region_clear(to, app);
	*to = *from;
	*from = (struct region){ 0 };
}

/* On failure the region stays empty, and the app is disconnected. */
static bool allocate(struct region *region, struct app *app, size_t count)
{
	if (count == 0 || !app_charge(app, LIMIT_RECTANGLES, (int64_t)count))
		return false;
	region->rects = calloc(count, sizeof(*region->rects));
	if (!region->rects) {
		app_refund(app, LIMIT_RECTANGLES, (int64_t)count);
		wl_client_post_no_memory(app->client);
		return false;
	}
	region->count = count;
	return true;
}

void region_copy(struct region *region, struct app *app, struct wl_resource *resource)
{
	const struct region_object *from = wl_resource_get_user_data(resource);

	region_clear(region, app);
	if (allocate(region, app, from->region.count))
		memcpy(region->rects, from->region.rects, region->count * sizeof(*region->rects));
}

void region_set_infinite(struct region *region, struct app *app)
{
	region_clear(region, app);
	if (allocate(region, app, 1))
		region->rects[0] = (struct rect){ 0, 0, POSITION_MAX, POSITION_MAX };
}

bool region_contains(const struct region *region, struct rect rect)
{
	int64_t area = 0;

	for (size_t i = 0; i < region->count; i++)
		area += rect_area(rect_intersect(region->rects[i], rect));
	return area == rect_area(rect);
}

/* Takes @rect out of the region, and then puts it in whole if @adds. */
static void combine(struct wl_resource *resource, struct rect rect, bool adds)
{
	struct region_object *object = wl_resource_get_user_data(resource);
	struct region *region = &object->region, result = { 0 };
	struct rect parts[4];
	size_t count = adds;

	if (rect_is_empty(rect))
		return;
	for (size_t i = 0; i < region->count; i++)
		count += rect_subtract(region->rects[i], rect, parts);
	if (allocate(&result, object->app, count)) {
		struct rect *next = result.rects;

		if (adds)
			*next++ = rect;
		for (size_t i = 0; i < region->count; i++)
			for (int n = rect_subtract(region->rects[i], rect, parts); n > 0; n--)
				*next++ = parts[n - 1];
	}
	region_move(region, &result, object->app);
}

static void handle_add(struct wl_client *client, struct wl_resource *resource, int32_t x, int32_t y,
		       int32_t width, int32_t height)
{
	combine(resource, rect_from_app(x, y, width, height), true);
}

static void handle_subtract(struct wl_client *client, struct wl_resource *resource, int32_t x,
			    int32_t y, int32_t width, int32_t height)
{
	combine(resource, rect_from_app(x, y, width, height), false);
}

static const struct wl_region_interface implementation = {
	.destroy = resource_handle_destroy,
	.add = handle_add,
	.subtract = handle_subtract,
};

static void region_destroyed(struct wl_resource *resource)
{
	struct region_object *object = wl_resource_get_user_data(resource);

	region_clear(&object->region, object->app);
	free(object);
}

void region_create_resource(struct wl_client *client, struct wl_resource *compositor, uint32_t id)
{
	struct wl_resource *resource;
	struct region_object *object =
		resource_create_object(compositor, &wl_region_interface, id, &implementation,
				       sizeof(*object), region_destroyed, &resource);

	if (object)
		object->app = app_from_resource(compositor);
}
