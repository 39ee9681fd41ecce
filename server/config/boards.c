/* Merges a board file into the config, and adapts it to another backend such as the simulator. */
#include "server/config/boards.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/backend.h"
#include "common/text.h"
#include "panels/board/board.h"

#define BUFSIZ_WORD "spidev.bufsiz="

static bool has_no_hardware(const struct backend_type *backend)
{
	return strcmp(backend->name, "sim") == 0 || strcmp(backend->name, "memory") == 0;
}

/* Whether the board's @key still applies when @backend replaces the board's own. */
static bool carries_over(const char *key, const struct backend_type *backend)
{
	bool names_light = text_same_name(key, "backlight") ||
			   text_same_name(key, "backlight-pwm") ||
			   text_same_name(key, "backlight-gpio");

	return output_keys_have(backend, key) && !text_same_name(key, "device") &&
	       !(names_light && has_no_hardware(backend));
}

/* A board's line is taken away with 'none', as in 'backlight-gpio = none' or 'KEY_A = none'. */
static bool is_removed(const struct settings *settings, const char *key)
{
	const char *dash = strrchr(key, '-');
	bool names_line = input_key_names_button(key) ||
			  (dash && (text_same_name(dash, "-gpio") || text_same_name(dash, "-pwm")));

	return names_line && settings_is(settings, key, "none");
}

static int put_default(struct settings *settings, const char *key, const char *value,
		       const char *origin)
{
	return !value || settings_has(settings, key) ? 0
						     : settings_put(settings, key, value, origin);
}

static const char *wired(const struct settings *settings, const char *key)
{
	return settings_has(settings, key) ? "yes" : "no";
}

static const char *sim_miso(const struct settings *wiring)
{
	if (settings_is(wiring, "miso", "sda"))
		return "sda";
	/* An I2C bus can always read. On SPI, only a board that says so has the wire. */
	return settings_bool(wiring, "miso") || settings_is(wiring, "backend", "i2c") ? "yes"
										      : "no";
}

static const char *sim_backlight(const struct settings *wiring)
{
	bool has_device = settings_word(wiring, "backlight") < 0;

	return has_device || settings_has(wiring, "backlight-pwm")
		       ? "yes"
		       : wired(wiring, "backlight-gpio");
}

static const char *sim_bufsiz(const struct board_lines *cmdline)
{
	for (size_t i = 0; i < cmdline->count; i++) {
		if (strncmp(cmdline->list[i], BUFSIZ_WORD, strlen(BUFSIZ_WORD)) == 0)
			return cmdline->list[i] + strlen(BUFSIZ_WORD);
	}
	return NULL;
}

/* Gives the simulated module just the wires that the board has, and its bus as set up. */
static int wire_simulator(struct settings *settings, const struct board *board)
{
	const struct settings *wiring = board->output;
	bool is_i2c = settings_is(wiring, "backend", "i2c");
	struct board_lines config, cmdline;
	int result = 0;

	board_boot_lines(board, &config, &cmdline);
	const char *const defaults[][2] = {
		{ "sim-te", wired(wiring, "te-gpio") },
		{ "sim-reset", wired(wiring, "reset-gpio") },
		{ "sim-supply", wired(wiring, "supply-gpio") },
		{ "sim-miso", sim_miso(wiring) },
		{ "sim-cs", settings_text(wiring, "chip-select") },
		{ "sim-backlight", sim_backlight(wiring) },
		{ "sim-bufsiz", sim_bufsiz(&cmdline) },
		{ "interface", is_i2c ? "i2c" : NULL },
		{ "spi-hz", is_i2c ? settings_text(wiring, "i2c-hz") : NULL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(defaults) && result == 0; i++)
		result = put_default(settings, defaults[i][0], defaults[i][1],
				     settings_origin(wiring, "backend"));
	return result;
}

static int merge_output(struct settings *settings, const struct board *board,
			const struct backend_type *own, const struct backend_type *backend)
{
	const char *key;
	int result = 0;

	for (size_t i = 0; result == 0 && (key = settings_key_at(board->output, i)); i++) {
		if (is_removed(settings, key))
			settings_remove(settings, key);
		else if (backend == own || carries_over(key, backend))
			result = put_default(settings, key, settings_text(board->output, key),
					     settings_origin(board->output, key));
	}
	if (result == 0)
		result = put_default(settings, "dither", "photos",
				     settings_origin(settings, "board"));
	if (result == 0 && backend != own && strcmp(backend->name, "sim") == 0)
		result = wire_simulator(settings, board);
	return result;
}

/* The first output's inputs keep their names. Those of others get the output's name in front. */
static int merge_input(struct config *config, const struct output_config *output,
		       const struct board_input *input, bool is_enabled, struct error *error)
{
	const char *origin = settings_origin(output->settings, "board"), *key;
	bool is_first = config->outputs.next == &output->link;
	char name[2 * OUTPUT_NAME_SIZE + 1];
	int result;

	snprintf(name, sizeof(name), "%s%s%s", is_first ? "" : output->name, is_first ? "" : "-",
		 input->name);
	result = config_put_input_default(config, name, "output", output->name, origin, error);
	if (result == 0 && !is_enabled)
		result = config_put_input_default(config, name, "enabled", "no", origin, error);
	for (size_t i = 0; result == 0 && (key = settings_key_at(input->settings, i)); i++) {
		struct settings *merged = config_find_input(config, name)->settings;

		if (is_removed(merged, key))
			settings_remove(merged, key);
		else
			result = config_put_input_default(
				config, name, key, settings_text(input->settings, key),
				settings_origin(input->settings, key), error);
	}
	return result;
}

static int merge(struct config *config, struct output_config *output, const struct board *board,
		 const struct backend_type *own, struct error *error)
{
	const struct backend_type *backend = own;
	int result = settings_has(output->settings, "backend")
			     ? output_keys_find_backend(output->settings, &backend, error)
			     : 0;

	if (result == 0 && merge_output(output->settings, board, own, backend) < 0)
		result = error_no_memory(error);
	for (size_t i = 0; result == 0 && i < board->n_inputs; i++)
		result = merge_input(config, output, &board->inputs[i], !has_no_hardware(backend),
				     error);
	return result;
}

int config_apply_board(struct config *config, struct output_config *output, struct error *error)
{
	const char *name = settings_text(output->settings, "board");
	const struct setting_key **tables;
	const struct backend_type *own;
	struct board *board;
	int result;

	if (!name || !*name)
		return 0;
	result = board_load(name, &board, error);
	if (result < 0) {
		settings_blame(output->settings, "board", error);
		return result;
	}
	result = output_keys_find_backend(board->output, &own, error);
	tables = result == 0 ? output_keys_tables(own) : NULL;
	/* All of its keys are checked, so that the simulator finds a mistake in a new file. */
	if (result == 0)
		result = tables ? settings_check(board->output, tables, error)
				: error_no_memory(error);
	if (result == 0)
		result = merge(config, output, board, own, error);
	board_destroy(board);
	free(tables);
	return result;
}
