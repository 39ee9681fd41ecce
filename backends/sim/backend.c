#include "backends/backlight/backlight.h"
#include "backends/bus/buses.h"
#include "backends/dbi/dbi.h"
#include "backends/sim/sim_bus.h"

static int create(const struct backend_setup *setup, struct backend **backend, struct error *error)
{
	return dbi_backend_create(setup, sim_bus_create, backend, error);
}

const struct backend_type sim_backend = {
	.name = "sim",
	.keys = (const struct setting_key *const[]){ sim_keys, spi_keys, dbi_keys, backlight_keys,
						     NULL },
	.can_trace = true,
	.create = create,
};
