/* Keeps track of the scan from the best source that works: TE, the scan line, or none. */
#pragma once

#include "backends/bus/bus.h"
#include "backends/dbi/plan/scan.h"

/* In the order of the `sync` key's words. */
enum sync_source {
	SYNC_AUTO,
	SYNC_TE,
	SYNC_SCANLINE,
	SYNC_NONE
};

struct sync {
	const char *name;
	struct dbi_bus *bus;
	enum sync_source wanted;

	/* The source in use. With SYNC_NONE, only the period of `scan` means anything. */
	enum sync_source source;
	struct scan scan;
	/* If not 0, the source is still being found: call sync_update() again then. */
	int64_t settles_at;
	/* The newest TE edge since sync_restart(), or 0; and when the queue was last looked at. */
	int64_t last_edge, listened_at;

	const struct panel *panel;
	int64_t since;
	struct scan_edges edges;
	struct scan te_scan;
	bool te_fits;
	struct scan_follower follower;
	int patience;
	bool scanline_has_worked;
	int64_t next_reading_at, degraded_at;
	bool is_degraded;
};

/* Forgets the fit. The scan has restarted, or will by @since, at about @period. */
void sync_restart(struct sync *sync, const struct panel *panel, double period, int64_t since);
/* Brings `source` and `scan` up to date. 0 or a negative errno. */
int sync_update(struct sync *sync);
/* Only takes the queued TE edges, for `last_edge`. 0 or a negative errno. */
int sync_listen(struct sync *sync);
/* Logs once that the best source has failed, and again when it is back. */
void sync_explain(struct sync *sync);

bool sync_has_te(const struct sync *sync);
/* When TE will count as silent, unless another edge comes. */
int64_t sync_silent_at(const struct sync *sync);
const char *sync_source_name(enum sync_source source);
