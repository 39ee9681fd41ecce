/* Finds the majority among recent connections with one counter (Boyer and Moore's vote). */
#include "server/process/storm.h"

#include "common/clock.h"

#define WINDOW (100 * NS_PER_MS)
#define STORM_CONNECTIONS 256
#define STORM_MEMORY NS_PER_S

bool storm_note_connection(struct storm_detector *detector, uid_t uid, int64_t now)
{
	if (detector->lead == 0 && now >= detector->storm_end)
		detector->uid = uid;
	if (uid != detector->uid) {
		detector->lead -= detector->lead > 0;
		return false;
	}
	if (detector->lead < STORM_CONNECTIONS)
		detector->lead++;
	else
		detector->storm_end = now + STORM_MEMORY;
	return now < detector->storm_end;
}

void storm_note_empty_backlog(struct storm_detector *detector, int64_t now)
{
	if (now < detector->window_end)
		return;
	detector->window_end = now + WINDOW;
	detector->lead = 0;
}
