/*
 * A panel, as its file describes it. A loaded panel never changes, has
 * passed every check, and has its dialect's defaults filled in.
 * Times are nanoseconds unless their name says otherwise.
 */
#pragma once

#include "common/error.h"
#include "common/rect.h"
#include "panels/interface.h"
#include "panels/wire_format.h"

#define PANEL_NAME_MAX 64
#define PANEL_MAX_SIZE 8192
#define PANEL_MAX_ID_BYTES 8
#define PANEL_MAX_PARAMETERS 1024
#define PANEL_MAX_STEPS 262144
#define PANEL_MAX_DELAY_MS 10000
#define PANEL_MAX_FILE_SIZE ((size_t)8 << 20)
#define PANEL_MAX_RATES 64
#define PANEL_MAX_CONTROLS 16
#define PANEL_MAX_CONTROL_VALUES 64

enum panel_mode {
	/* The controller keeps the picture in its GRAM. */
	PANEL_COMMAND_MODE,
	/* The host sends every frame, by `timing`. Sequences only set registers. */
	PANEL_VIDEO_MODE,
};

enum panel_dialect {
	DIALECT_DCS,
	/* A 16-bit index, then 16-bit values, high byte first. */
	DIALECT_INDEX,
	DIALECT_SSD1788,
	DIALECT_SSD1306,
	/* Monochrome, written one page of 8 rows at a time. */
	DIALECT_PAGE,
	DIALECT_SSD1351,
	DIALECT_SSD1331,
	DIALECT_SSD1322,
	DIALECT_SSD1327,
	N_DIALECTS,
};

/* A command, a pause, or a command and then a pause. */
struct panel_step {
	bool has_command;
	uint16_t command;
	/* As the controller understands them: two bytes a value in the index dialect. */
	const uint8_t *data;
	size_t size;
	uint32_t delay_ms;
	/* The DSI packet type, or 0 for the DCS write that suits the size. */
	uint8_t packet_type;
	/* It writes a register of a vendor's page, and is no DCS command whatever its number. */
	bool is_on_vendor_page;
	const char *path;
	int line;
};

struct panel_sequence {
	struct panel_step *steps;
	size_t count;
};

enum panel_sequence_kind {
	/*
	 * Follows reset. In command mode it leaves the panel awake and never turns the
	 * display on; dialect_setup(), a frame and SEQUENCE_ON come next.
	 */
	SEQUENCE_INIT,
	SEQUENCE_ON,
	SEQUENCE_OFF,
	/* SEQUENCE_OFF comes before sleep, and SEQUENCE_ON after wake. Both may be empty. */
	SEQUENCE_SLEEP,
	SEQUENCE_WAKE,
	N_SEQUENCES,
};

/* How the module is usually wired. The config may override it. */
struct panel_bus {
	enum panel_interface interface;
	int32_t spi_mode;
	/* The fastest clocks for pixels, for commands and for reads; 0 if unknown. */
	int32_t max_hz, command_hz, read_hz;
	/* With RS (bit 1) and R/W (bit 0) clear. */
	int32_t start_byte;
	int32_t i2c_address;
	/* For serial reads; see dialect_dummy_bits(). */
	int32_t dummy_bits, scanline_dummy_bits;
	/* If not 0, a serial bus gets byte N of the ID by sending this command with 0x10 + N first.
	 */
	int32_t read_index_command;
};

/* A register that reads `value` in the bits of `mask`. There is none if `size` is 0. */
struct panel_reading {
	uint16_t command;
	size_t size;
	uint8_t value[PANEL_MAX_ID_BYTES], mask[PANEL_MAX_ID_BYTES];
};

/* Power-up goes: supply, wait, enable, wait, reset pulse, wait. Power-down is the reverse. */
struct panel_power {
	/* Reset is held from before the supply comes on, instead of being pulsed afterwards. */
	bool reset_first;
	int64_t supply_wait, enable_wait;
	int64_t reset_pulse, reset_wait;
	/* How long the supply stays off at least. */
	int64_t off_wait;
};

/* The minimum waits that the controller needs, even if the sequences have shorter delays. */
struct panel_waits {
	/* From the end of a reset, by pin or command, to any command; and to sleep-out. */
	int64_t after_reset, reset_to_wake;
	/* From sleep-out to any command; and to sleep-in. */
	int64_t after_wake, wake_to_sleep;
	/* From sleep-in to any command; and to sleep-out. */
	int64_t after_sleep, sleep_to_wake;
	/* From a read to any command. */
	int64_t after_read;
};

struct panel_rate {
	double hz;
	/* The parameters of `command` that select it. */
	uint8_t data[8];
	size_t size;
};

struct panel_refresh {
	/* The rate after the init sequence. Never 0. */
	double hz;
	/* refresh=auto stays at or above this. */
	double flicker_floor;
	int32_t command;
	/* Fastest first; none if the rate is fixed. */
	struct panel_rate rates[PANEL_MAX_RATES];
	size_t n_rates;
};

/* The registers of the index dialect. */
struct panel_registers {
	/* Two: columns and rows, each end << 8 | start. Four: first and last column, then row. */
	uint16_t window[4];
	size_t n_window;
	/* One: row << 8 | column. Two: column, row. */
	uint16_t address[2];
	size_t n_address;
	int32_t data;
};

/* The controller's own brightness register. There is none if `size` is 0. */
struct panel_backlight {
	int32_t command, size, max;
	bool low_byte_first;
	/* If not empty, the level scales this control, such as an OLED's contrast. */
	char control[PANEL_NAME_MAX];
};

/* An engineering control, such as contrast, bias, line-rate or gamma. */
struct panel_control {
	char name[PANEL_NAME_MAX];
	char description[128];
	int32_t command;
	/* A user gives `count` values, each from `min` to `max`. */
	int32_t count, min, max;
	/* The values after the init sequence, if `has_defaults`. */
	bool has_defaults;
	int32_t defaults[PANEL_MAX_CONTROL_VALUES];
	/* Parameters that are sent before and after the values. */
	uint8_t prefix[8], suffix[8];
	size_t prefix_size, suffix_size;
	/* With a table, the one value is a level from 0, which selects `level_size` bytes. */
	const uint8_t *levels;
	size_t n_levels, level_size;
};

struct panel_axis {
	int32_t front_porch, sync, back_porch;
	bool sync_active_high;
};

enum panel_dsi_mode {
	DSI_BURST,
	DSI_SYNC_PULSE,
	DSI_SYNC_EVENT,
	DSI_COMMAND,
};

struct panel_timing {
	struct panel_axis horizontal, vertical;
	/* As the file gives it, or worked out from the refresh rate. */
	int32_t clock_khz;
	bool data_enable_active_low, drive_on_falling_edge;
	/* 16, 18 or 24. */
	int32_t bits_per_pixel;
	/* 0 unless it is a DSI panel. */
	int32_t dsi_lanes;
	enum panel_dsi_mode dsi_mode;
};

struct panel {
	/* The file's base name. */
	char name[PANEL_NAME_MAX];
	/* The file's absolute path; NULL for a panel from text or standard input. */
	char *path;
	/* Lower case, such as "st7789"; may be empty. */
	char controller[PANEL_NAME_MAX];
	char description[256], source[512];
	/* It lacks values that only the vendor has. panel_load() refuses it. */
	bool is_template;
	enum panel_mode mode;
	enum panel_dialect dialect;

	/* The glass, in the controller's own orientation: rows are gate lines. */
	int32_t width, height;
	int32_t width_mm, height_mm;
	int32_t gram_width, gram_height;
	/* The address of the picture's top-left pixel while the mirroring below is in force. */
	int32_t offset_x, offset_y;
	enum transform default_rotation;
	/*
	 * What the module needs for a correct picture: MADCTL's MX, MY and BGR bits, and
	 * inversion. Those that the dialect has no command for (see `enum dialect_feature`) are
	 * false, and the init sequence must set the controller up instead.
	 */
	bool mirror_x, mirror_y, bgr, invert;
	/* MADCTL's MH and flip bits, which are passed on as they are. */
	int32_t madctl_extra;
	/* Best first. `serial_formats` are those that work on 3- and 4-wire SPI and I2C. */
	struct wire_formats formats, serial_formats;
	/* Windows start and end on multiples of these, counted on the glass. At least 1. */
	int32_t align_x, align_y;
	/* The controller needs both halves of a window whenever either changes. */
	bool needs_whole_window;
	/* Lines between two scans, and how many of them come before scan line 0. */
	int32_t blank_lines, front_porch;
	bool has_te, has_scanline, has_partial_mode;
	/* DCS commands 33 and 37 work; and they are known to work with `mirror_y` too. */
	bool can_scroll, can_scroll_mirrored;
	/* What the rows of partial mode are rounded to. At least 1. */
	int32_t partial_align;

	struct panel_bus bus;
	/* `health` is what a lit panel in normal mode answers. */
	struct panel_reading id, health;
	/* The ID on a serial bus. It equals `id` unless the file gives another. */
	struct panel_reading serial_id;
	struct panel_power power;
	struct panel_waits waits;
	struct panel_sequence sequences[N_SEQUENCES];
	/* The init sequence before it was made to fit SEQUENCE_INIT, for checks and export. */
	struct panel_sequence written_init;
	struct panel_refresh refresh;
	struct panel_registers registers;
	struct panel_backlight backlight;
	struct panel_control controls[PANEL_MAX_CONTROLS];
	size_t n_controls;
	struct panel_timing timing;

	/* The memory that the pointers above point into. */
	struct panel_block *blocks;
};

/* Takes a shipped panel's name, or a file's path. The error is the first one found. */
int panel_load(const char *name, struct panel **panel, struct error *error);
/* The same from a file's text, which may extend a shipped panel. */
int panel_parse(const char *name, const char *text, struct panel **panel, struct error *error);
void panel_destroy(struct panel *panel);

/* The names that panel_load() knows, sorted and NULL-terminated, or NULL without memory. */
char **panel_list(void);
void panel_list_free(char **names);

bool panel_reading_matches(const struct panel_reading *reading, const uint8_t *answer);
/* Whether commands 33 and 37 are known to work with the mirroring that the file sets. */
bool panel_scrolls(const struct panel *panel);
/* NULL if there is no such control. */
const struct panel_control *panel_find_control(const struct panel *panel, const char *name);
/* NULL if the rate is fixed. */
const struct panel_rate *panel_nearest_rate(const struct panel *panel, double hz);
/* The formats that work over @interface. */
const struct wire_formats *panel_formats(const struct panel *panel, enum panel_interface interface);
/* The first of those, over its own interface. */
enum wire_format panel_usual_format(const struct panel *panel);
