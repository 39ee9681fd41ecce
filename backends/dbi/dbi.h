/* The backend for command-mode panels, over any bus. */
#pragma once

#include "backends/backend.h"
#include "backends/bus/bus.h"

/* The keys that every bus has in common. */
extern const struct setting_key dbi_keys[];

/* What each bus's backend_type calls from its create(). */
int dbi_backend_create(const struct backend_setup *setup, dbi_bus_constructor *create_bus,
		       struct backend **backend, struct error *error);

struct dbi_bus *dbi_backend_bus(struct backend *backend);
