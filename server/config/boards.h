/* Fills an output that names a board with that board's keys and inputs. */
#pragma once

#include "server/config/config.h"

/* Before the config is checked. Keys that the config has already are kept. */
int config_apply_board(struct config *config, struct output_config *output, struct error *error);
