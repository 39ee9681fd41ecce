/*
 * The real SPI and I2C transports, or a parallel bus, with a simulated panel at the far end.
 * Transfers take their time on the clock. docs/simulator.md describes the keys.
 */
#pragma once

#include "backends/bus/bus.h"
#include "backends/sim/sim_panel.h"

/* The bus needs spi_keys too. */
extern const struct setting_key sim_keys[];
dbi_bus_constructor sim_bus_create;

/* For a bus from sim_bus_create(). The panel lives as long as the bus. */
struct sim_panel *sim_bus_panel(struct dbi_bus *bus);
