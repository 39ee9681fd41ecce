/*
 * The register cache: the commands that users have set, to be sent again after every wake
 * and reset. Command-mode and video-mode panels use it alike.
 */
#pragma once

#include "backends/backend.h"
#include "backends/controller/sequencer.h"

#define REGCACHE_MAX_COMMANDS 128

struct regcache_command {
	/* The request that set it. */
	enum backend_request_kind kind;
	uint32_t index;
	uint16_t command, size;
	uint8_t data[BACKEND_REQUEST_MAX_BYTES];
};

/* Oldest first. All zeros is empty. */
struct regcache {
	size_t count;
	/* Where the commands of the newest request begin. */
	size_t newest;
	bool is_partial;
	struct regcache_command commands[REGCACHE_MAX_COMMANDS];
};

void regcache_clear(struct regcache *regcache);

/* Whether @command resets, sleeps, wakes or blanks the panel. Never store one of those. */
bool regcache_changes_power(const struct panel *panel, uint32_t command);

/*
 * Stores the commands of a request for partial mode, a control or a raw write. Rounds the rows
 * of partial mode. 0, or a negative errno that is explained in the request.
 */
int regcache_store(struct regcache *regcache, const struct panel *panel,
		   struct backend_request *request);
bool regcache_has_command(const struct regcache *regcache, uint32_t command);
/* Removes what the last regcache_store() added. */
void regcache_drop_newest(struct regcache *regcache);

/* Both give 0 or a negative errno. */
int regcache_send_newest(const struct regcache *regcache, struct sequencer *sequencer);
int regcache_send_all(const struct regcache *regcache, struct sequencer *sequencer);
