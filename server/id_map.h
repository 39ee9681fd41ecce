/* A client's objects of one kind, by the ids that it chose. All zeros is empty. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

struct id_entry {
	uint32_t id;
	void *object;
};

struct id_map {
	/* Sorted by id. */
	struct id_entry *entries;
	size_t count, capacity;
};

/* Checks that @id is free and makes room, so that id_map_insert() cannot fail. */
int id_map_reserve(struct id_map *map, const char *kind, uint32_t id, struct error *error);
void id_map_insert(struct id_map *map, uint32_t id, void *object);
void id_map_remove(struct id_map *map, uint32_t id);

/* NULL, explained in @error, if there is none. @kind is a noun, such as "layer". */
void *id_map_find(const struct id_map *map, const char *kind, uint32_t id, struct error *error);

/* Removes and returns any object. Once there is none, frees the map's memory and returns NULL. */
void *id_map_pop(struct id_map *map);
