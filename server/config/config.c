/* Loads a config and checks its values. */
#include "server/config/config.h"

#include <grp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "backends/backend.h"
#include "backends/controller/init_record.h"
#include "common/log.h"
#include "common/text.h"
#include "panels/panel.h"
#include "server/config/boards.h"
#include "server/config/splash.h"
#include "server/config/syntax.h"
#include "server/quota.h"

static const struct setting_key daemon_keys[] = {
	{ "version", SETTING_INTEGER, 1, CONFIG_VERSION, NULL, "1" },
	{ "socket", SETTING_TEXT },
	{ "socket-group", SETTING_TEXT },
	{ "admin-group", SETTING_TEXT },
	{ "log-level", SETTING_WORD, .words = "error|warning|info|debug", .fallback = "info" },
	/* In the order of enum power_mode. */
	{ "exit-power", SETTING_WORD, .words = "keep|screen-off|sleep|off", .fallback = "keep" },
	{ 0 },
};

struct output_config *config_find_output(const struct config *config, const char *name)
{
	list_for_each(struct output_config, output, &config->outputs, link)
		if (strcmp(output->name, name) == 0)
			return output;
	return NULL;
}

struct input_config *config_find_input(const struct config *config, const char *name)
{
	list_for_each(struct input_config, input, &config->inputs, link)
		if (strcmp(input->name, name) == 0)
			return input;
	return NULL;
}

static void warn_of_unused_keys(const struct output_config *output)
{
	const char *key;

	for (size_t i = 0; (key = settings_key_at(output->settings, i)); i++) {
		struct error warning;

		if (output_keys_have(output->backend, key))
			continue;
		error_format(&warning, "'%s' has no effect with the %s backend.", key,
			     output->backend->name);
		settings_blame(output->settings, key, &warning);
		log_warning("%s", warning.text);
	}
}

/* The backend loads it again. Trying it here lets a reload fail before any panel is closed. */
static int check_panel(struct output_config *output, struct error *error)
{
	const char *name = settings_text(output->settings, "panel");
	struct panel *panel;
	int result;

	if (!name || strcasecmp(name, "auto") == 0)
		return 0;
	result = panel_load(name, &panel, error);
	if (result < 0) {
		settings_blame(output->settings, "panel", error);
		return result;
	}
	output->panel_fingerprint = init_record_fingerprint(panel);
	panel_destroy(panel);
	return 0;
}

static int check_keys(struct output_config *output, struct error *error)
{
	int result = output_keys_find_backend(output->settings, &output->backend, error);

	if (result < 0)
		return result;
	output->key_tables = output_keys_tables(output->backend);
	if (!output->key_tables)
		return error_no_memory(error);
	result = settings_check(output->settings, output->key_tables, error);
	return result < 0
		       ? result
		       : output_settings_read(&output->initial_settings, output->settings, error);
}

static int check_output(struct output_config *output, struct error *error)
{
	static const char blame[] = OVERRIDE_ORIGIN ": ";
	int result = check_keys(output, error);
	const char *splash_path;

	if (result < 0 && error && strncmp(error->text, blame, strlen(blame)) == 0)
		return CONFIG_WRONG_USAGE;
	if (result == 0)
		result = check_panel(output, error);
	if (result < 0)
		return result;
	warn_of_unused_keys(output);
	if (settings_has(output->settings, "panel") && !settings_has(output->settings, "backend"))
		log_warning("output '%s' has a panel but no backend, so it draws only into memory. "
			    "Add --backend spidev for a real SPI panel, or --backend sim to "
			    "simulate one. "
			    "In a config file, the key is 'backend'.",
			    output->name);
	splash_path = settings_text(output->settings, "splash");
	result = splash_path ? splash_load(splash_path, &output->splash, error) : 0;
	if (result < 0)
		settings_blame(output->settings, "splash", error);
	return result;
}

static int check_input(const struct config *config, struct input_config *input, struct error *error)
{
	const char *output = settings_text(input->settings, "output");

	if (!output || config_find_output(config, output))
		return input_config_check(input, error);
	error_format(error, "there is no [output %.80s]. Name one of the file's outputs.", output);
	settings_blame(input->settings, "output", error);
	return -EINVAL;
}

static int find_group(const struct settings *settings, const char *key, gid_t *gid,
		      struct error *error)
{
	const char *name = settings_text(settings, key);
	const struct group *group = name ? getgrnam(name) : NULL;
	int64_t number;

	*gid = group ? group->gr_gid : NO_GROUP;
	if (!name || group)
		return 0;
	if (text_to_integer(name, &number) && number >= 0 && number < NO_GROUP) {
		*gid = (gid_t)number;
		return 0;
	}
	error_format(error, "there is no group '%.80s'. Create it with groupadd, or name another.",
		     name);
	settings_blame(settings, key, error);
	return -EINVAL;
}

static int check_config(struct config *config, struct error *error)
{
	static const struct setting_key *const daemon_tables[] = { daemon_keys, NULL };
	static const struct setting_key *const limit_tables[] = { limit_keys, NULL };
	int result = settings_check(config->daemon, daemon_tables, error);

	if (result == 0)
		result = settings_check(config->limits, limit_tables, error);
	if (result == 0)
		result = find_group(config->daemon, "admin-group", &config->admin_group, error);
	if (result == 0)
		result = find_group(config->daemon, "socket-group", &config->socket_group, error);
	list_for_each(struct output_config, output, &config->outputs, link)
		if (result == 0)
			result = check_output(output, error);
	list_for_each(struct input_config, input, &config->inputs, link)
		if (result == 0)
			result = check_input(config, input, error);
	return result;
}

static int read_config(struct config *config, const struct config_source *source,
		       struct error *error)
{
	int result = 0;

	config->daemon = settings_create();
	config->limits = settings_create();
	if (!config->daemon || !config->limits)
		return error_no_memory(error);
	if (source->path)
		result = config_read_file(config, source->path, error);
	if (result == 0 && source->path && list_empty(&config->outputs) && !source->n_overrides)
		log_warning("%s has no [output NAME] section, so the only output is in memory.",
			    source->path);
	if (result == 0)
		result = config_ensure_output(config, error);
	for (size_t i = 0; result == 0 && i < source->n_overrides; i++)
		result = config_read_override(config, source->overrides[i], error);
	list_for_each(struct output_config, output, &config->outputs, link)
		if (result == 0)
			result = config_apply_board(config, output, error);
	return result < 0 ? result : check_config(config, error);
}

int config_load(const struct config_source *source, struct config **config, struct error *error)
{
	struct config *loaded = calloc(1, sizeof(*loaded));
	int result;

	if (!loaded)
		return error_no_memory(error);
	list_init(&loaded->outputs);
	list_init(&loaded->inputs);
	result = read_config(loaded, source, error);
	if (result < 0)
		config_destroy(loaded);
	else
		*config = loaded;
	return result;
}

void config_destroy(struct config *config)
{
	list_for_each_safe(struct output_config, output, &config->outputs, link) {
		settings_destroy(output->settings);
		image_finish(&output->splash);
		free(output->key_tables);
		free(output);
	}
	list_for_each_safe(struct input_config, input, &config->inputs, link)
		input_config_destroy(input);
	settings_destroy(config->daemon);
	settings_destroy(config->limits);
	free(config);
}
