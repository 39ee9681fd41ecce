/* The list of backend types. Those for command-mode panels join the DBI engine to a bus here. */
#include "backends/backlight/backlight.h"
#include "backends/bus/buses.h"
#include "backends/dbi/dbi.h"
#include "backends/sim/sim_bus.h"

/* Defines NAME_backend from NAME_bus_create() and the bus's tables of keys. */
#define DBI_BACKEND(bus, ...) \
	static int create_##bus(const struct backend_setup *setup, struct backend **backend, \
				struct error *error) \
	{ \
		return dbi_backend_create(setup, bus##_bus_create, backend, error); \
	} \
	const struct backend_type bus##_backend = { \
		.name = #bus, \
		.keys = (const struct setting_key *const[]){ __VA_ARGS__, dbi_keys, \
							     backlight_keys, NULL }, \
		.can_trace = true, \
		.create = create_##bus, \
	}

DBI_BACKEND(sim, sim_keys, spi_keys);
DBI_BACKEND(spidev, spidev_keys, spi_keys, pin_keys);
DBI_BACKEND(i2c, i2c_keys, pin_keys);
DBI_BACKEND(ioctl, ioctl_keys, spi_keys);

extern const struct backend_type memory_backend, drm_backend, fbdev_backend;

const struct backend_type *const backend_types[] = {
	&memory_backend, &sim_backend, &spidev_backend, &i2c_backend, &ioctl_backend,
#ifdef HAVE_DRM_BACKEND
	&drm_backend,
#endif
	&fbdev_backend,	 NULL,
};
