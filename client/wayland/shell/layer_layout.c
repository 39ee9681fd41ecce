/* Where layer surfaces go, and the work area that they leave for toplevels. */
#include "client/wayland/shell/globals.h"
#include "client/wayland/shell/layer_surface.h"

static int32_t room(const struct layer_axis *axis, int32_t length)
{
	return length - (axis->anchors_start ? axis->margin_start : 0) -
	       (axis->anchors_end ? axis->margin_end : 0);
}

static int32_t position(const struct layer_axis *axis, int32_t start, int32_t length, int32_t drawn)
{
	int32_t size = axis->size ? axis->size : drawn;

	if (axis->anchors_start && axis->anchors_end)
		return start + axis->margin_start + (room(axis, length) - MIN(size, drawn)) / 2;
	if (axis->anchors_start)
		return start + axis->margin_start;
	if (axis->anchors_end)
		return start + length - axis->margin_end - size;
	return start + (length - size) / 2;
}

static void place(struct window *window)
{
	struct layer_surface *layer = CONTAINER_OF(window, struct layer_surface, window);
	struct rect bounds = layer->bounds, size = surface_rect(window->surface);

	window->geometry = size;
	window->x = position(&layer->current.x, bounds.x, bounds.width, size.width);
	window->y = position(&layer->current.y, bounds.y, bounds.height, size.height);
	window->clip = screen_rect(window->server);
}

static void configure(struct window *window)
{
	struct layer_surface *layer = CONTAINER_OF(window, struct layer_surface, window);
	const struct layer_axis *x = &layer->current.x, *y = &layer->current.y;
	int32_t width = x->size ? x->size : MAX(room(x, layer->bounds.width), 1);
	int32_t height = y->size ? y->size : MAX(room(y, layer->bounds.height), 1);

	if (!layer->needs_configure &&
	    ((width == layer->sent_width && height == layer->sent_height) ||
	     client_is_congested(surface_client(window->surface))))
		return;
	zwlr_layer_surface_v1_send_configure(layer->resource, ++layer->sent_serial, (uint32_t)width,
					     (uint32_t)height);
	layer->sent_width = width;
	layer->sent_height = height;
	layer->needs_configure = false;
}

const struct window_ops layer_window_ops = { place, configure };

/* A zone counts only if the surface lies along one edge. At least one pixel is always left. */
static void reserve(const struct layer_axis *axis, const struct layer_axis *across, int32_t zone,
		    int32_t *start, int32_t *length)
{
	int32_t taken = zone + (axis->anchors_start ? axis->margin_start : axis->margin_end);

	if (axis->anchors_start == axis->anchors_end ||
	    across->anchors_start != across->anchors_end)
		return;
	taken = CLAMP(taken, 0, *length - 1);
	*length -= taken;
	if (axis->anchors_start)
		*start += taken;
}

void layer_shell_arrange(struct server *server)
{
	struct rect area = screen_rect(server);

	for (int level = ZWLR_LAYER_SHELL_V1_LAYER_OVERLAY; level >= 0; level--) {
		list_for_each(struct layer_surface, layer, &server->layer_surfaces, link) {
			const struct layer_state *state = &layer->current;
			int32_t zone = state->exclusive_zone;

			if (state->layer != (uint32_t)level || zone <= 0)
				continue;
			layer->bounds = area;
			if (!window_is_mapped(&layer->window))
				continue;
			reserve(&state->x, &state->y, zone, &area.x, &area.width);
			reserve(&state->y, &state->x, zone, &area.y, &area.height);
		}
	}
	list_for_each(struct layer_surface, layer, &server->layer_surfaces, link)
		if (layer->current.exclusive_zone <= 0)
			layer->bounds = layer->current.exclusive_zone ? screen_rect(server) : area;
	server->work_area = area;
	server->is_scene_stale = true;
}
