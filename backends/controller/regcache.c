#include "backends/controller/regcache.h"

#include <string.h>

_Static_assert(DIALECT_MAX_PARAMETERS <= BACKEND_REQUEST_MAX_BYTES, "a control must fit");

static bool same_key(struct regcache_key a, struct regcache_key b)
{
	return a.kind == b.kind && a.index == b.index;
}

bool regcache_replace(struct regcache *regcache, struct regcache_key key, size_t n_new)
{
	size_t others = 0;

	for (size_t i = 0; i < regcache->count; i++)
		others += !same_key(regcache->commands[i].key, key);
	if (others + n_new > REGCACHE_MAX_COMMANDS)
		return false;
	for (size_t from = 0, to = 0; from < regcache->count; from++)
		if (!same_key(regcache->commands[from].key, key))
			memmove(&regcache->commands[to++], &regcache->commands[from],
				sizeof(regcache->commands[0]));
	regcache->count = others;
	return true;
}

void regcache_add(struct regcache *regcache, struct regcache_key key, uint16_t command,
		  const uint8_t *data, size_t size)
{
	struct regcache_command *added = &regcache->commands[regcache->count++];

	*added = (struct regcache_command){ key, command, size };
	memcpy(added->data, data, size);
}
