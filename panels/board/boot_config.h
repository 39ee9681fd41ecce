/* Reads a Raspberry Pi's config.txt: its settings, their filters, and overlays with parameters. */
#pragma once

#include "common/text_lines.h"

#define BOOT_CONFIG_MAX_SIZE ((size_t)1 << 20)
#define BOOT_WORD_MAX 128
#define BOOT_NO_OVERLAY ((size_t)-1)

struct boot_line {
	/* Lower case: "dtoverlay", "dtparam", "include" and so on. Empty unless it is a setting. */
	char key[32];
	/* Trimmed, and without a comment or enclosing quotes. */
	char *value;
	/* The model filter in force, such as "pi4"; empty for all models. */
	char model[16];
	/* Another filter is in force, such as a serial number, which only the Pi can judge. */
	bool has_condition;
	/* It stands under [none]. */
	bool is_disabled;
	/* For dtoverlay and dtparam: the index of the dtoverlay line that its parameters go to. */
	size_t overlay;
};

struct boot_config {
	struct text_lines text;
	/* One for each of text.list. */
	struct boot_line *lines;
};

/* @data must outlive @config. For UTF-16, pass what text_decode() makes. 0 or -ENOMEM. */
int boot_config_parse(struct boot_config *config, const char *data, size_t size);
void boot_config_finish(struct boot_config *config);

/* Whether @line sets @key, outside [none]. */
bool boot_line_is(const struct boot_line *line, const char *key);
/* Whether it applies on every Raspberry Pi. */
bool boot_line_is_unconditional(const struct boot_line *line);

/* The overlay that a dtoverlay line loads, without ".dtbo". Returns @name. */
const char *boot_overlay_name(const struct boot_line *line, char name[BOOT_WORD_MAX]);

/* A walk over the parameters of a dtoverlay or dtparam line. Start with only `line` set. */
struct boot_parameter {
	const struct boot_line *line;
	const char *rest;
	/* A parameter without a value has "on". */
	char name[BOOT_WORD_MAX], value[BOOT_WORD_MAX];
};

bool boot_parameter_next(struct boot_parameter *parameter);
/* Finds the last value that the overlay at @index gets for @name, on its own line or later. */
bool boot_overlay_parameter(const struct boot_config *config, size_t index, const char *name,
			    char value[BOOT_WORD_MAX]);

/* The models whose SPI clock follows the core clock, as filter names. NULL-terminated. */
extern const char *const boot_core_clock_models[];

struct boot_core_clock {
	/* In MHz, under load and when idle. They are equal if the clock is pinned. */
	long max, min;
	/* A filter that cannot be judged here changes it, so the figures may be wrong. */
	bool is_uncertain;
};

/* The core clock that @config gives @model, one of boot_core_clock_models. */
struct boot_core_clock boot_core_clock(const struct boot_config *config, const char *model);
