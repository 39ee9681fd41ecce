/* Notices that one user makes connections faster than they can be served. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* All zeros is a fresh one. */
struct storm_detector {
	/* The user who has made most of the recent connections, and by how many. */
	uid_t uid;
	int lead;
	int64_t window_end, storm_end;
};

/* Counts one connection of @uid, and tells whether that user is causing a storm. */
bool storm_note_connection(struct storm_detector *detector, uid_t uid, int64_t now);
/* No connection is waiting, so the count starts again, though not more often than every 0.1 s. */
void storm_note_empty_backlog(struct storm_detector *detector, int64_t now);
