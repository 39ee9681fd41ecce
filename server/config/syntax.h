/* Sorts the lines of a config file, and the overrides, into sections. Checks no value. */
#pragma once

#include "server/config/config.h"

/* Where messages say that an override came from. */
#define OVERRIDE_ORIGIN "command line"

int config_read_file(struct config *config, const char *path, struct error *error);
int config_read_override(struct config *config, const char *assignment, struct error *error);
/* Adds the output "main" if there is none. */
int config_ensure_output(struct config *config, struct error *error);
