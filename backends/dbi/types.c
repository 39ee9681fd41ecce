/* The backends for command-mode panels on a stock kernel. */
#include "backends/backlight/backlight.h"
#include "backends/bus/buses.h"
#include "backends/dbi/dbi.h"

static int create_spidev(const struct backend_setup *setup, struct backend **backend,
			 struct error *error)
{
	return dbi_backend_create(setup, spidev_bus_create, backend, error);
}

static int create_i2c(const struct backend_setup *setup, struct backend **backend,
		      struct error *error)
{
	return dbi_backend_create(setup, i2c_bus_create, backend, error);
}

const struct backend_type spidev_backend = {
	.name = "spidev",
	.keys = (const struct setting_key *const[]){ spidev_keys, spi_keys, pin_keys, dbi_keys,
						     backlight_keys, NULL },
	.can_trace = true,
	.create = create_spidev,
};

const struct backend_type i2c_backend = {
	.name = "i2c",
	.keys = (const struct setting_key *const[]){ i2c_keys, pin_keys, dbi_keys, backlight_keys,
						     NULL },
	.can_trace = true,
	.create = create_i2c,
};
