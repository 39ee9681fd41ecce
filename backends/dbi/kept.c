#include "backends/dbi/kept.h"

#include <string.h>

_Static_assert(DIALECT_MAX_PARAMETERS <= BACKEND_REQUEST_MAX_BYTES, "a control must fit");

static bool same_key(struct kept_key a, struct kept_key b)
{
	return a.kind == b.kind && a.index == b.index;
}

bool kept_replace(struct kept *kept, struct kept_key key, size_t n_new)
{
	size_t others = 0;

	for (size_t i = 0; i < kept->count; i++)
		others += !same_key(kept->commands[i].key, key);
	if (others + n_new > KEPT_MAX_COMMANDS)
		return false;
	for (size_t from = 0, to = 0; from < kept->count; from++)
		if (!same_key(kept->commands[from].key, key))
			memmove(&kept->commands[to++], &kept->commands[from],
				sizeof(kept->commands[0]));
	kept->count = others;
	return true;
}

void kept_add(struct kept *kept, struct kept_key key, uint16_t command, const uint8_t *data,
	      size_t size)
{
	struct kept_command *added = &kept->commands[kept->count++];

	*added = (struct kept_command){ key, command, size };
	memcpy(added->data, data, size);
}
