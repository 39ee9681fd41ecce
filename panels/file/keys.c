/* The keys of a panel file. docs/panel-format.md describes each. */
#include "panels/file/reader.h"

#define WORDS(...) .words = ((const char *const[]){ __VA_ARGS__, NULL })
#define FIELD(member) offsetof(struct panel, member)
#define TEXT(member) read_text, FIELD(member), 0, sizeof(((struct panel *)0)->member)
#define TIME(member) read_milliseconds, FIELD(member), 0, PANEL_MAX_DELAY_MS
#define CLOCK(member) read_integer, FIELD(member), 1000, 1000000000
#define PORCH(member) read_integer, FIELD(timing.member), 0, PANEL_MAX_SIZE
#define CONTROL(member) offsetof(struct panel_control, member)

static const char *const dsi_modes[] = { "burst", "sync-pulse", "sync-event", "command", NULL };

const struct key panel_keys[] = {
	/* These two are read before the rest of the file. */
	{ "panel", "version" },
	{ "panel", "extends" },
	{ "panel", "mode", read_word, FIELD(mode), WORDS("command", "video") },
	{ "panel", "dialect", read_dialect, FIELD(dialect) },
	{ "panel", "description", TEXT(description) },
	{ "panel", "source", TEXT(source) },
	{ "panel", "controller", TEXT(controller) },
	{ "panel", "template", read_bool, FIELD(is_template) },
	{ "panel", "size", read_size, FIELD(width), 1, PANEL_MAX_SIZE },
	{ "panel", "size-mm", read_size, FIELD(width_mm), 0, 10000 },
	{ "panel", "gram", read_size, FIELD(gram_width), 1, PANEL_MAX_SIZE },
	{ "panel", "offset", read_point, FIELD(offset_x), 0, PANEL_MAX_SIZE },
	{ "panel", "rotate", read_word, FIELD(default_rotation), WORDS("0", "90", "180", "270") },
	{ "panel", "mirror-x", read_bool, FIELD(mirror_x) },
	{ "panel", "mirror-y", read_bool, FIELD(mirror_y) },
	{ "panel", "color-order", read_either, FIELD(bgr), WORDS("rgb", "bgr") },
	{ "panel", "invert", read_bool, FIELD(invert) },
	{ "panel", "madctl-extra", read_hex, FIELD(madctl_extra), 0, 0x07 },
	{ "panel", "formats", read_formats, FIELD(formats) },
	{ "panel", "serial-formats", read_formats, FIELD(serial_formats) },
	{ "panel", "align", read_size, FIELD(align_x), 1, 64 },
	{ "panel", "whole-window", read_bool, FIELD(needs_whole_window) },
	{ "panel", "blank-lines", read_integer, FIELD(blank_lines), 0, 1024 },
	{ "panel", "front-porch", read_integer, FIELD(front_porch), 0, 1024 },
	{ "panel", "te", read_bool, FIELD(has_te) },
	{ "panel", "scanline", read_bool, FIELD(has_scanline) },
	{ "panel", "scroll", read_bool, FIELD(can_scroll) },
	{ "panel", "scroll-mirrored", read_bool, FIELD(can_scroll_mirrored) },
	{ "panel", "partial-mode", read_bool, FIELD(has_partial_mode) },
	{ "panel", "partial-align", read_integer, FIELD(partial_align), 1, 64 },
	{ "panel", "id", read_id, FIELD(id) },
	{ "panel", "serial-id", read_reading, FIELD(serial_id) },
	{ "panel", "health", read_reading, FIELD(health) },
	{ "panel", "health-mask", read_mask, FIELD(health) },

	{ "bus", "interface", read_word, FIELD(bus.interface), .words = panel_interface_names },
	{ "bus", "spi-mode", read_integer, FIELD(bus.spi_mode), 0, 3 },
	{ "bus", "max-hz", CLOCK(bus.max_hz) },
	{ "bus", "command-hz", CLOCK(bus.command_hz) },
	{ "bus", "read-hz", CLOCK(bus.read_hz) },
	{ "bus", "start-byte", read_hex, FIELD(bus.start_byte), 0, 0xfc },
	{ "bus", "i2c-address", read_hex, FIELD(bus.i2c_address), 0x03, 0x77 },
	{ "bus", "dummy-bits", read_integer, FIELD(bus.dummy_bits), 0, 32 },
	{ "bus", "scanline-dummy-bits", read_integer, FIELD(bus.scanline_dummy_bits), 0, 32 },
	{ "bus", "read-index-command", read_hex, FIELD(bus.read_index_command), 0, 0xff },

	{ "power", "reset-first", read_bool, FIELD(power.reset_first) },
	{ "power", "supply-wait", TIME(power.supply_wait) },
	{ "power", "enable-wait", TIME(power.enable_wait) },
	{ "power", "reset-pulse", TIME(power.reset_pulse) },
	{ "power", "reset-wait", TIME(power.reset_wait) },
	{ "power", "off-wait", TIME(power.off_wait) },

	{ "waits", "after-reset", TIME(waits.after_reset) },
	{ "waits", "reset-to-wake", TIME(waits.reset_to_wake) },
	{ "waits", "after-wake", TIME(waits.after_wake) },
	{ "waits", "wake-to-sleep", TIME(waits.wake_to_sleep) },
	{ "waits", "after-sleep", TIME(waits.after_sleep) },
	{ "waits", "sleep-to-wake", TIME(waits.sleep_to_wake) },
	{ "waits", "after-read", TIME(waits.after_read) },

	{ "refresh", "hz", read_real, FIELD(refresh.hz), 1, 1000 },
	{ "refresh", "flicker-floor", read_real, FIELD(refresh.flicker_floor), 1, 1000 },
	{ "refresh", "command", read_hex, FIELD(refresh.command), 0, 0xffff },
	{ "refresh", "rate", read_rate, FIELD(refresh), 1, 1000 },

	{ "registers", "window", read_window, FIELD(registers) },
	{ "registers", "address", read_address, FIELD(registers) },
	{ "registers", "data", read_hex, FIELD(registers.data), 0, 0xffff },

	{ "backlight", "command", read_hex, FIELD(backlight.command), 0, 0xffff },
	{ "backlight", "bytes", read_integer, FIELD(backlight.size), 0, 2 },
	{ "backlight", "max", read_integer, FIELD(backlight.max), 1, 0xffff },
	{ "backlight", "low-byte-first", read_bool, FIELD(backlight.low_byte_first) },
	{ "backlight", "control", TEXT(backlight.control) },

	{ "timing", "clock-khz", read_integer, FIELD(timing.clock_khz), 1, 2000000 },
	{ "timing", "h-front-porch", PORCH(horizontal.front_porch) },
	{ "timing", "h-sync", PORCH(horizontal.sync) },
	{ "timing", "h-back-porch", PORCH(horizontal.back_porch) },
	{ "timing", "v-front-porch", PORCH(vertical.front_porch) },
	{ "timing", "v-sync", PORCH(vertical.sync) },
	{ "timing", "v-back-porch", PORCH(vertical.back_porch) },
	{ "timing", "h-sync-active", read_either, FIELD(timing.horizontal.sync_active_high),
	  WORDS("low", "high") },
	{ "timing", "v-sync-active", read_either, FIELD(timing.vertical.sync_active_high),
	  WORDS("low", "high") },
	{ "timing", "data-enable-active", read_either, FIELD(timing.data_enable_active_low),
	  WORDS("high", "low") },
	{ "timing", "drive-edge", read_either, FIELD(timing.drive_on_falling_edge),
	  WORDS("rising", "falling") },
	{ "timing", "bits-per-pixel", read_integer, FIELD(timing.bits_per_pixel), 16, 24 },
	{ "timing", "dsi-lanes", read_integer, FIELD(timing.dsi_lanes), 0, 8 },
	{ "timing", "dsi-mode", read_word, FIELD(timing.dsi_mode), .words = dsi_modes },

	{ "control", "description", read_text, CONTROL(description), 0,
	  sizeof(((struct panel_control *)0)->description) },
	{ "control", "command", read_hex, CONTROL(command), 0, 0xffff },
	{ "control", "count", read_integer, CONTROL(count), 1, PANEL_MAX_CONTROL_VALUES },
	{ "control", "min", read_integer, CONTROL(min), 0, 0xffff },
	{ "control", "max", read_integer, CONTROL(max), 0, 0xffff },
	{ "control", "prefix", read_prefix },
	{ "control", "suffix", read_suffix },
	{ "control", "level", read_level },
	{ 0 },
};

_Static_assert(ARRAY_SIZE(panel_keys) <= READER_MAX_KEYS, "each key's place must be kept");

const char *panel_dsi_mode_name(enum panel_dsi_mode mode)
{
	return dsi_modes[mode];
}
