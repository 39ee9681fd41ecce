/* Prints what a panel file says, for `panel show`. */
#include "client/displayctl/panel/show.h"

#include <math.h>
#include <stdio.h>

#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/timing.h"

static void label(const char *name)
{
	printf("%-17s", name);
}

static void show_text(const char *name, const char *text)
{
	if (!text[0])
		return;
	label(name);
	puts(text);
}

static void show_axis(const char *name, const struct panel_axis *axis, int32_t total)
{
	label(name);
	printf("front porch %d, sync %d (active %s), back porch %d, total %d\n", axis->front_porch,
	       axis->sync, axis->sync_active_high ? "high" : "low", axis->back_porch, total);
}

static void show_video_mode(const struct panel *panel)
{
	const struct panel_timing *timing = &panel->timing;

	show_axis("horizontal", &timing->horizontal, timing_total_width(panel));
	show_axis("vertical", &timing->vertical, timing_total_height(panel));
	label("frame rate");
	printf("%.4g Hz\n", panel->refresh.hz);
	label("pixel clock");
	printf("%d kHz, %d bits a pixel\n", timing->clock_khz, timing->bits_per_pixel);
	if (!timing->dsi_lanes)
		return;
	label("DSI");
	printf("%d lane%s, %s mode\n", timing->dsi_lanes, timing->dsi_lanes > 1 ? "s" : "",
	       panel_dsi_mode_name(timing->dsi_mode));
	label("lane rate");
	printf("%u Mbit/s, before protocol overhead\n", timing_lane_mbps(panel));
}

static void show_reading(const char *name, const struct panel_reading *reading)
{
	if (!reading->size)
		return;
	label(name);
	printf("%02X reads", reading->command);
	for (size_t i = 0; i < reading->size; i++)
		printf(reading->mask[i] ? " %02X" : " xx", reading->value[i]);
	putchar('\n');
}

/* In MHz, and rounded up, since a slower clock would not do. */
static double tear_free_clock(const struct panel *panel, uint64_t clocks, double hz)
{
	return ceil(timing_tear_free_hz(panel, clocks, hz) / 1e4) / 100;
}

static void show_rates(const struct panel *panel, enum wire_format format)
{
	const struct panel_refresh *refresh = &panel->refresh;
	uint64_t clocks = timing_frame_clocks(panel, panel->bus.interface, format);
	double slowest = refresh->hz;

	for (size_t i = 0; i < refresh->n_rates; i++) {
		if (refresh->rates[i].hz >= refresh->flicker_floor)
			slowest = MIN(slowest, refresh->rates[i].hz);
	}
	label("frame rate");
	printf("%.4g Hz", refresh->hz);
	if (refresh->n_rates)
		printf("; %zu rates from %.4g to %.4g Hz, flicker floor %.4g Hz", refresh->n_rates,
		       refresh->rates[refresh->n_rates - 1].hz, refresh->rates[0].hz,
		       refresh->flicker_floor);
	putchar('\n');
	label("tear-free clock");
	printf("%.2f MHz at %.4g Hz", tear_free_clock(panel, clocks, refresh->hz), refresh->hz);
	if (slowest < refresh->hz)
		printf(", %.2f MHz at %.4g Hz", tear_free_clock(panel, clocks, slowest), slowest);
	printf(" (the slowest for whole %s frames, before overhead)\n",
	       wire_format_info(format)->name);
}

static void show_command_mode(const struct panel *panel)
{
	const struct wire_formats *formats = panel_formats(panel, panel->bus.interface);

	show_text("dialect", dialect_info(panel->dialect)->name);
	label("GRAM");
	printf("%dx%d, offset %d,%d, %d blank lines\n", panel->gram_width, panel->gram_height,
	       panel->offset_x, panel->offset_y, panel->blank_lines);
	label("picture");
	printf("%s%s%s%s\n", panel->bgr ? "bgr" : "rgb", panel->invert ? ", inverted" : "",
	       panel->mirror_x ? ", mirror-x" : "", panel->mirror_y ? ", mirror-y" : "");
	label("scrolling");
	puts(panel_scrolls(panel) ? "in the controller" : "no");
	label("formats");
	for (size_t i = 0; i < formats->count; i++)
		printf("%s%c", wire_format_info(formats->list[i])->name,
		       i + 1 < formats->count ? ' ' : '\n');
	show_reading("ID", &panel->id);
	if (panel->serial_id.command != panel->id.command)
		show_reading("serial ID", &panel->serial_id);
	show_rates(panel, formats->list[0]);
}

static void show_init(const struct panel_sequence *init)
{
	unsigned long long ms = 0;
	size_t commands = 0;

	for (size_t i = 0; i < init->count; i++) {
		commands += init->steps[i].has_command;
		ms += init->steps[i].delay_ms;
	}
	label("init");
	printf("%zu commands, %llu ms of waits\n", commands, ms);
}

void show_panel(const struct panel *panel)
{
	show_text("name", panel->name);
	show_text("description", panel->description);
	show_text("source", panel->source);
	show_text("mode", panel->mode == PANEL_VIDEO_MODE ? "video" : "command");
	show_text("interface", panel_interface_name(panel->bus.interface));
	if (panel->is_template) {
		show_text("template", "yes: extend it with your vendor's values");
		return;
	}
	label("size");
	printf("%dx%d\n", panel->width, panel->height);
	label("rotation");
	printf("%d\n", 90 * (int)panel->default_rotation);
	if (panel->mode == PANEL_VIDEO_MODE)
		show_video_mode(panel);
	else
		show_command_mode(panel);
	show_init(&panel->written_init);
	if (panel->backlight.control[0])
		show_text("backlight via", panel->backlight.control);
	for (size_t i = 0; i < panel->n_controls; i++) {
		const struct panel_control *control = &panel->controls[i];

		label("control");
		printf("%s: %d from %d to %d\n", control->name, control->count, control->min,
		       control->max);
	}
}
