/* Keeps an output's layers in z order, and tracks their damage. */
#include "server/scene/scene.h"

#include <stdlib.h>
#include <string.h>

#include "server/output/output.h"
#include "server/output/recording.h"
#include "server/scene/layer.h"

/*
 * Exact damage costs ROIs times layers times rectangles, which one commit can make seconds.
 * Beyond so many steps in a frame, a changed layer counts as damaged all over.
 */
#define MAX_EFFORT 300000

int scene_reserve(struct output *output, size_t n_layers)
{
	struct scene *scene = &output->scene;
	/* One more, for the splash. */
	size_t capacity = 2 * n_layers + 1;
	void *memory;

	if (n_layers < scene->capacity)
		return 0;
	memory = realloc(scene->entries, capacity * sizeof(*scene->entries));
	if (!memory)
		return -ENOMEM;
	scene->entries = memory;
	memory = realloc(scene->picked, capacity * sizeof(void *));
	if (!memory)
		return -ENOMEM;
	scene->picked = memory;
	if (compositor_reserve(output->server->compositor, capacity) < 0)
		return -ENOMEM;
	scene->capacity = capacity;
	return 0;
}

void scene_finish(struct scene *scene)
{
	free(scene->entries);
	free(scene->picked);
}

static bool is_below(const struct layer *a, const struct layer *b)
{
	return a->style.z != b->style.z ? a->style.z < b->style.z : a->handle < b->handle;
}

/* Where @layer is, or belongs. */
static size_t find_index(const struct scene *scene, const struct layer *layer)
{
	size_t low = 0, high = scene->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (is_below(scene->entries[middle].layer, layer))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct scene_entry make_entry(struct layer *layer)
{
	if (!layer_is_shown(layer))
		return (struct scene_entry){ .layer = layer };
	return (struct scene_entry){ layer->placement.bounds,
				     !layer->is_on_plane && compose_layer_is_opaque(&layer->drawn),
				     layer->input.wants_keys, layer };
}

static void damage_uncovered(struct scene *scene, size_t index, struct rect rect)
{
	struct damage uncovered;

	uncovered.count = 1;
	uncovered.rects[0] = rect;
	for (size_t i = index + 1;
	     i < scene->count && uncovered.count > 0 && scene->effort < MAX_EFFORT; i++) {
		scene->effort++;
		if (!scene->entries[i].hides_below ||
		    !rect_overlaps(scene->entries[i].bounds, rect))
			continue;
		scene->effort += uncovered.count;
		damage_subtract(&uncovered, scene->entries[i].bounds);
	}
	if (scene->effort < MAX_EFFORT)
		scene->effort += uncovered.count * scene->damage.count;
	damage_add_all(&scene->damage, &uncovered);
	scene->is_dirty |= uncovered.count > 0;
}

void scene_damage(struct layer *layer, struct rect rect)
{
	struct output *output = layer->output;
	struct scene *scene;
	size_t index;

	if (!layer->is_in_scene)
		return;
	scene = &output->scene;
	index = find_index(scene, layer);
	if (scene->effort >= MAX_EFFORT)
		rect = layer->placement.bounds;
	recordings_note_damage(output, layer, rect);
	rect = rect_intersect(rect_intersect(rect, scene->entries[index].bounds),
			      output_viewport(output));
	if (layer->is_on_plane)
		scene->is_dirty = true;
	else if (!rect_is_empty(rect))
		damage_uncovered(scene, index, rect);
}

void scene_update_entry(struct layer *layer)
{
	if (layer->is_in_scene)
		layer->output->scene.entries[find_index(&layer->output->scene, layer)] =
			make_entry(layer);
}

void scene_insert(struct layer *layer)
{
	struct scene *scene;
	size_t index;

	if (!layer->output)
		return;
	scene = &layer->output->scene;
	index = find_index(scene, layer);
	memmove(&scene->entries[index + 1], &scene->entries[index],
		(scene->count++ - index) * sizeof(*scene->entries));
	scene->entries[index] = make_entry(layer);
	layer->is_in_scene = true;
	scene_damage(layer, layer->placement.bounds);
}

void scene_remove(struct layer *layer)
{
	struct scene *scene;
	size_t index;

	if (!layer->is_in_scene)
		return;
	scene_damage(layer, layer->placement.bounds);
	scene = &layer->output->scene;
	index = find_index(scene, layer);
	memmove(&scene->entries[index], &scene->entries[index + 1],
		(--scene->count - index) * sizeof(*scene->entries));
	layer->is_in_scene = false;
}

void scene_invalidate(struct output *output)
{
	struct scene *scene = &output->scene;

	for (size_t i = 0; i < scene->count; i++) {
		scene->entries[i] = make_entry(scene->entries[i].layer);
		scene->entries[i].layer->is_refused_plane = false;
	}
	scene->damage.count = 0;
	damage_add(&scene->damage, output_viewport(output));
	scene->is_dirty = true;
	recordings_note_damage(output, NULL, (struct rect){ 0 });
}

bool scene_covers(const struct layer *layer, const struct layer **top)
{
	const struct output *output = layer->output;
	const struct scene *scene = &output->scene;
	struct rect rect = rect_intersect(layer->placement.bounds, output_viewport(output));
	bool is_excluded = output->exclusive_owner && output->exclusive_owner != layer->client;
	size_t first = is_excluded ? 0 : find_index(scene, layer) + 1;
	struct damage uncovered = { 1, { rect } };

	*top = NULL;
	for (size_t i = scene->count; i > first && uncovered.count > 0; i--) {
		const struct scene_entry *entry = &scene->entries[i - 1];

		if (is_excluded && !rect_is_empty(entry->bounds)) {
			*top = entry->layer;
			break;
		}
		if (!rect_overlaps(entry->bounds, rect) ||
		    !compose_layer_is_opaque(&entry->layer->drawn))
			continue;
		*top = *top ? *top : entry->layer;
		damage_subtract(&uncovered, entry->bounds);
	}
	if (is_excluded || uncovered.count == 0)
		return true;
	*top = NULL;
	return false;
}

void scene_pick_nothing(struct output *output, bool with_splash)
{
	const struct image *splash = &output->config->splash;
	struct rect place = rect_centred(output_viewport(output), splash->width, splash->height);
	struct scene *scene = &output->scene;

	scene->n_picked = 0;
	if (!with_splash || !output->shows_splash || splash->format == FORMAT_NONE)
		return;
	scene->splash = (struct compose_layer){
		.image = *splash, .x = place.x, .y = place.y, .opacity = 255, .straight_alpha = true
	};
	scene->picked[scene->n_picked++] = &scene->splash;
}

void scene_pick(struct layer *layer)
{
	struct scene *scene = &layer->output->scene;

	layer_prepare(layer);
	scene->picked[scene->n_picked++] = &layer->drawn;
}

void scene_pick_shown(struct output *output, struct rect area)
{
	const struct scene *scene = &output->scene;

	scene_pick_nothing(output, true);
	for (size_t i = 0; i < scene->count; i++) {
		const struct scene_entry *entry = &scene->entries[i];

		if (rect_overlaps(entry->bounds, area) && !entry->layer->is_on_plane)
			scene_pick(entry->layer);
	}
}
