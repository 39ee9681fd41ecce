/* What the files of the dialects share: helpers that build commands, and common defaults. */
#pragma once

#include "panels/dialect.h"

#define POWER_DEFAULTS \
	"[power]\n supply-wait = 10\n reset-pulse = 1\n reset-wait = 120\n off-wait = 100\n"
#define DCS_BUS_DEFAULTS "[bus]\n read-hz = 2000000\n dummy-bits = 1\n scanline-dummy-bits = 1\n"
#define VIDEO_DEFAULTS POWER_DEFAULTS DCS_BUS_DEFAULTS "interface = none\n"

/* Controllers of Solomon Systech, and those modelled on them, share these commands. */
enum ssd_command {
	SSD_INVERSION_OFF = 0xa6,
	SSD_INVERSION_ON = 0xa7,
	SSD_DISPLAY_OFF = 0xae,
	SSD_DISPLAY_ON = 0xaf,
};

#define SSD_DEFAULTS POWER_DEFAULTS "[on]\n command = AF\n [off]\n command = AE\n"

/* For the table of a controller that has no commands for soft reset and sleep. */
#define NO_RESET_OR_SLEEP \
	.soft_reset = DIALECT_NO_COMMAND, .sleep_in = DIALECT_NO_COMMAND, \
	.sleep_out = DIALECT_NO_COMMAND

/* The same, for one with byte commands that is switched by SSD_DISPLAY_ON and SSD_DISPLAY_OFF. */
#define SSD_FIELDS \
	.word_size = 1, NO_RESET_OR_SLEEP, .display_on = SSD_DISPLAY_ON, \
	.display_off = SSD_DISPLAY_OFF, .video_defaults = VIDEO_DEFAULTS

extern const struct dialect_ops dcs_ops, index_ops, ssd1788_ops, ssd1306_ops, page_ops, ssd1351_ops,
	ssd1331_ops, ssd1322_ops, ssd1327_ops;

/* Appends @command without parameters, and returns it. */
struct dialect_command *commands_add(struct dialect_commands *out, uint16_t command);
/* Appends a parameter of @size bytes, high byte first. */
void command_put(struct dialect_command *command, uint32_t value, int size);
/* If @span is new, appends @command with its two addresses, each of @size bytes. */
void commands_add_span(struct dialect_commands *out, uint16_t command, struct dialect_span span,
		       uint32_t pixels_per_address, int size);
