/* The config file, with the command line's overrides. A loaded config is valid throughout. */
#pragma once

#include <sys/types.h>

#include "common/list.h"
#include "server/config/input_config.h"
#include "server/config/output_keys.h"
#include "server/config/output_settings.h"

#define CONFIG_VERSION 1
#define CONFIG_MAX_SIZE ((size_t)1 << 20)
#define CONFIG_MAX_OUTPUTS 64
#define OUTPUT_NAME_SIZE 64
#define NO_GROUP ((gid_t)-1)

struct output_config {
	struct list link;
	char name[OUTPUT_NAME_SIZE];
	struct settings *settings;
	const struct backend_type *backend;
	struct output_settings initial_settings;
	/* FORMAT_NONE without one. */
	struct image splash;
	const struct setting_key **key_tables;
	/* Tells a reload that the panel file has been edited. 0 if no panel is named. */
	uint64_t panel_fingerprint;
};

struct config {
	/* The [displayd] and [limits] sections. */
	struct settings *daemon, *limits;
	gid_t admin_group, socket_group;
	/* Never empty. */
	struct list outputs;
	/* Of struct input_config. */
	struct list inputs;
};

struct config_source {
	/* NULL for no file. */
	const char *path;
	/* Each "KEY=VALUE" for the first output, or "OUTPUT.KEY=VALUE". */
	const char *const *overrides;
	size_t n_overrides;
};

/* What config_load() fails with for an override whose key or value is not valid. */
#define CONFIG_WRONG_USAGE (-EDOM)

int config_load(const struct config_source *source, struct config **config, struct error *error);
void config_destroy(struct config *config);
struct output_config *config_find_output(const struct config *config, const char *name);
struct input_config *config_find_input(const struct config *config, const char *name);

/*
 * For a board, before the config is checked: gives @key of [input @name] a value unless it has
 * one, and adds that section if there is none. @origin is "FILE:LINE".
 */
int config_put_input_default(struct config *config, const char *name, const char *key,
			     const char *value, const char *origin, struct error *error);
