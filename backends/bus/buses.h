/* The buses on real hardware. docs/buses.md describes their keys. */
#pragma once

#include "backends/bus/bus.h"

/* A bus needs pin_keys, its own table, and spi_keys too if it is SPI. */
extern const struct setting_key pin_keys[], spi_keys[];

extern const struct setting_key spidev_keys[];
dbi_bus_constructor spidev_bus_create;

/* SPI bit-banged on GPIO lines: slow, but enough for a video-mode panel's registers. */
extern const struct setting_key gpio_spi_keys[];
dbi_bus_constructor gpio_spi_bus_create;

extern const struct setting_key i2c_keys[];
dbi_bus_constructor i2c_bus_create;

/* Through the displayd_dbi driver. Its keys go before spi_keys, whose `interface` they extend. */
extern const struct setting_key ioctl_keys[];
dbi_bus_constructor ioctl_bus_create;

/* The same as spidev_bus_create() and i2c_bus_create(), where `device` means something else. */
int spidev_bus_create_at(const char *device, const struct dbi_bus_setup *setup,
			 struct dbi_bus **bus, struct error *error);
int i2c_bus_create_at(const char *device, const struct dbi_bus_setup *setup, struct dbi_bus **bus,
		      struct error *error);
