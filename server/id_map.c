/* Maps the ids that a client chose to its objects. */
#include "server/id_map.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static size_t position_of(const struct id_map *map, uint32_t id)
{
	size_t low = 0, high = map->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (map->entries[middle].id < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void *id_map_find(const struct id_map *map, const char *kind, uint32_t id, struct error *error)
{
	size_t position = position_of(map, id);

	if (position < map->count && map->entries[position].id == id)
		return map->entries[position].object;
	error_format(error,
		     "this connection has no %s %u. An id is valid only on the connection that "
		     "created it, until it is destroyed.",
		     kind, id);
	return NULL;
}

int id_map_reserve(struct id_map *map, const char *kind, uint32_t id, struct error *error)
{
	size_t capacity = MAX(4, map->capacity * 2);
	struct id_entry *entries;

	if (id == 0)
		return error_set(error, -EINVAL, "a %s needs an id other than 0.", kind);
	if (id_map_find(map, kind, id, NULL))
		return error_set(error, -EEXIST, "%s %u exists already. Pick an unused id.", kind,
				 id);
	if (map->count < map->capacity)
		return 0;
	entries = realloc(map->entries, capacity * sizeof(*entries));
	if (!entries)
		return error_no_memory(error);
	map->entries = entries;
	map->capacity = capacity;
	return 0;
}

void id_map_insert(struct id_map *map, uint32_t id, void *object)
{
	struct id_entry *entry = &map->entries[position_of(map, id)];

	memmove(entry + 1, entry, (map->entries + map->count++ - entry) * sizeof(*entry));
	*entry = (struct id_entry){ id, object };
}

void id_map_remove(struct id_map *map, uint32_t id)
{
	struct id_entry *entry = &map->entries[position_of(map, id)];

	memmove(entry, entry + 1, (map->entries + --map->count - entry) * sizeof(*entry));
}

void *id_map_pop(struct id_map *map)
{
	if (map->count > 0)
		return map->entries[--map->count].object;
	free(map->entries);
	*map = (struct id_map){ 0 };
	return NULL;
}
