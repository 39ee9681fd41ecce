/* The settings that shape an output's whole picture. Administrators change them at run time. */
#pragma once

#include "common/settings.h"
#include "server/compose/compose.h"

enum dither {
	DITHER_OFF,
	DITHER_ON,
	DITHER_IF_MONO
};

struct look {
	/* Clockwise, or -1 to follow the panel file. */
	int quarter_turns;
	int32_t pan_x, pan_y;
	/* 0xRRGGBB. */
	uint32_t background;
	enum dither dither;
	bool has_gamma;
	struct gamma_tables gamma;
};

int look_read(struct look *look, const struct settings *settings, struct error *error);

/* Takes over what differs between two configs, and keeps the other run-time changes. */
void look_merge(struct look *look, const struct look *before, const struct look *after);
