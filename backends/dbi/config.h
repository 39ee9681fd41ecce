/* What an output's settings ask of the engine. */
#pragma once

#include "backends/dbi/scan_sync.h"
#include "panels/panel.h"

#define DBI_MAX_CANDIDATES 32

/* In the order of the key's words. */
enum take_over {
	TAKE_OVER_AUTO,
	TAKE_OVER_YES,
	TAKE_OVER_NO
};

struct dbi_config {
	struct panel *candidates[DBI_MAX_CANDIDATES];
	uint64_t fingerprints[DBI_MAX_CANDIDATES];
	size_t n_candidates;
	/* Otherwise there is one candidate, which need not answer. */
	bool reads_id;
	/* 0 for refresh=auto. */
	double refresh_hz;
	enum sync_source sync;
	enum take_over take_over;
	/* 0 if the panel's health is not to be checked. */
	int64_t check_period;
	bool may_scroll;
	/* In 8-bit levels. */
	int tolerance;
	bool has_format;
	enum wire_format format;
};

/* @config is all zeros, and needs dbi_config_finish() even after a failure. */
int dbi_config_read(struct dbi_config *config, const struct settings *settings,
		    struct error *error);
void dbi_config_finish(struct dbi_config *config);

/* The init_record_fingerprint() of a candidate, from when it was loaded. */
uint64_t dbi_config_fingerprint(const struct dbi_config *config, const struct panel *panel);

/* The format that was asked for, or else the best one of @panel on @bus. */
enum wire_format dbi_config_format(const struct dbi_config *config, const struct panel *panel,
				   const struct dbi_bus_info *bus);
