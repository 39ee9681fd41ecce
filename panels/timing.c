/* Computes frame totals, DSI lane rates and bus clocks from a panel. */
#include "panels/timing.h"

static int32_t blanking(const struct panel_axis *axis)
{
	return axis->front_porch + axis->sync + axis->back_porch;
}

int32_t timing_total_width(const struct panel *panel)
{
	return panel->width + blanking(&panel->timing.horizontal);
}

int32_t timing_total_height(const struct panel *panel)
{
	return panel->height + blanking(&panel->timing.vertical);
}

uint32_t timing_lane_mbps(const struct panel *panel)
{
	const struct panel_timing *timing = &panel->timing;
	uint64_t pixels = (uint64_t)timing_total_width(panel) * timing_total_height(panel);
	uint64_t bits = (double)pixels * panel->refresh.hz * timing->bits_per_pixel;

	return timing->dsi_lanes ? DIV_ROUND_UP(bits, UINT64_C(1000000) * timing->dsi_lanes) : 0;
}

uint64_t timing_frame_clocks(const struct panel *panel, enum panel_interface interface,
			     enum wire_format format)
{
	uint64_t pixels = (uint64_t)panel->width * panel->height;
	uint64_t bytes = DIV_ROUND_UP(pixels * wire_format_info(format)->bits, 8);

	switch (interface) {
	case PANEL_SPI_3_WIRE:
	case PANEL_I2C:
		return 9 * bytes;
	case PANEL_PARALLEL_8:
		return bytes;
	case PANEL_PARALLEL_9:
		return 2 * pixels;
	case PANEL_PARALLEL_16:
		return DIV_ROUND_UP(bytes, 2);
	case PANEL_PARALLEL_18:
		return pixels;
	default:
		return 8 * bytes;
	}
}

/*
 * The write may start just behind the scan of its first row, and must end before
 * the scan after that reaches its last.
 */
double timing_tear_free_hz(const struct panel *panel, uint64_t clocks, double refresh_hz)
{
	int32_t lines = panel->gram_height + panel->blank_lines;

	return (double)clocks * refresh_hz * lines / (lines + panel->height - 1);
}
