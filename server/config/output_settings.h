/* The settings that shape an output's whole picture. Administrators change them at run time. */
#pragma once

#include "common/settings.h"
#include "server/compose/compose.h"

enum dither {
	DITHER_OFF,
	DITHER_ON,
	DITHER_IF_MONO,
	/* The same, but not in text and lines. */
	DITHER_PHOTOS,
};

struct output_settings {
	/* Clockwise, or -1 to follow the panel file. */
	int quarter_turns;
	int32_t pan_x, pan_y;
	/* Of the unrotated glass; 0 to use the size in the panel file. */
	int32_t width_mm, height_mm;
	/* 0xRRGGBB. */
	uint32_t background;
	enum dither dither;
	bool has_gamma;
	struct gamma_tables gamma;
};

int output_settings_read(struct output_settings *settings, const struct settings *section,
			 struct error *error);

/* Applies what differs between two configs, and keeps all other run-time changes. */
void output_settings_merge(struct output_settings *settings, const struct output_settings *before,
			   const struct output_settings *after);
