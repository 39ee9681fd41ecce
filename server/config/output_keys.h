/* The keys that an [output] section may have: the server's own, and those of the backends. */
#pragma once

#include "common/settings.h"

struct backend_type;

/* The output keys that the server itself reads; a change to them needs no new backend. */
extern const struct setting_key output_keys[];

int output_keys_find_backend(const struct settings *settings, const struct backend_type **backend,
			     struct error *error);

/*
 * The tables for settings_check(), to free(); NULL without memory. Other backends' keys are
 * valid too, so that one flag moves a config to the simulator.
 */
const struct setting_key **output_keys_tables(const struct backend_type *own);

/* Whether @key has an effect on an output with that backend. */
bool output_keys_have(const struct backend_type *backend, const char *key);
