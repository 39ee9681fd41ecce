/* The commands that users have given, to be sent again whenever the controller forgets them. */
#pragma once

#include "backends/backend.h"
#include "panels/dialect.h"

#define KEPT_MAX_COMMANDS 128

/* What a command sets. A newer setting replaces the commands of an older one. */
struct kept_key {
	enum backend_request_kind kind;
	uint32_t index;
};

struct kept_command {
	struct kept_key key;
	uint16_t command, size;
	uint8_t data[BACKEND_REQUEST_MAX_BYTES];
};

/* Oldest first. All zeros is empty. */
struct kept {
	size_t count;
	bool is_partial;
	struct kept_command commands[KEPT_MAX_COMMANDS];
};

/* Drops @key's commands to make way for @n_new. False, with nothing dropped, if they would not fit.
 */
bool kept_replace(struct kept *kept, struct kept_key key, size_t n_new);
void kept_add(struct kept *kept, struct kept_key key, uint16_t command, const uint8_t *data,
	      size_t size);
