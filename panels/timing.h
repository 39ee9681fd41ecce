/* Values derived from a panel's size and timing. */
#pragma once

#include "panels/panel.h"

/* Of a video-mode panel, blanking included. */
int32_t timing_total_width(const struct panel *panel);
int32_t timing_total_height(const struct panel *panel);
/* Without protocol overhead; 0 unless it is a DSI panel. */
uint32_t timing_lane_mbps(const struct panel *panel);

/* Clock cycles for the pixels of one whole frame. */
uint64_t timing_frame_clocks(const struct panel *panel, enum panel_interface interface,
			     enum wire_format format);
/* The slowest clock at which a frame of @clocks can be tear-free, before any overhead. */
double timing_tear_free_hz(const struct panel *panel, uint64_t clocks, double refresh_hz);
