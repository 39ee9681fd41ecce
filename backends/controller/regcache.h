/* The commands that users have given, to be sent again whenever the controller forgets them. */
#pragma once

#include "backends/backend.h"
#include "panels/dialect.h"

#define REGCACHE_MAX_COMMANDS 128

/* What a command sets. A newer setting replaces the commands of an older one. */
struct regcache_key {
	enum backend_request_kind kind;
	uint32_t index;
};

struct regcache_command {
	struct regcache_key key;
	uint16_t command, size;
	uint8_t data[BACKEND_REQUEST_MAX_BYTES];
};

/* Oldest first. All zeros is empty. */
struct regcache {
	size_t count;
	bool is_partial;
	struct regcache_command commands[REGCACHE_MAX_COMMANDS];
};

/* Drops @key's commands to make way for @n_new. False, with nothing dropped, if they would not fit.
 */
bool regcache_replace(struct regcache *regcache, struct regcache_key key, size_t n_new);
void regcache_add(struct regcache *regcache, struct regcache_key key, uint16_t command,
		  const uint8_t *data, size_t size);
