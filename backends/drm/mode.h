/* Choosing and building display modes. No device I/O. */
#pragma once

#include <stdbool.h>
#include <xf86drmMode.h>

#include "panels/panel.h"

/* What the config asks for. Zeros leave the choice open. */
struct mode_request {
	const struct panel *panel;
	int32_t width, height;
	double hz;
};

/* From the panel file if there is one, or else the best of the connector's @modes. */
int mode_choose(const struct mode_request *wanted, const drmModeModeInfo *modes, int n_modes,
		drmModeModeInfo *mode, struct error *error);

/* Vblanks a second. */
double mode_refresh_hz(const drmModeModeInfo *mode);
bool mode_same_timing(const drmModeModeInfo *a, const drmModeModeInfo *b);
