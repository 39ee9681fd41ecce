#include "tests/unit/bus/rig.h"

#include <stdio.h>

#include "backends/sim/sim_bus.h"
#include "common/log.h"
#include "common/loop.h"
#include "panels/panel.h"

#define MAX_BUSES 4

struct loop *rig_loop;
static struct dbi_bus_setup setups[MAX_BUSES];
static struct dbi_bus *buses[MAX_BUSES];
static size_t n_setups, n_buses;

struct dbi_bus_setup *rig_setup(const char *name, const char *keys)
{
	static const struct setting_key *const tables[] = { sim_keys, spi_keys,	     spidev_keys,
							    i2c_keys, gpio_spi_keys, pin_keys,
							    NULL };
	static const char *const names[MAX_BUSES] = { "a", "b", "c", "d" };
	struct settings *settings = settings_create();
	char key[64], value[64];
	struct panel *panel;
	struct error error;

	for (int length; sscanf(keys, " %63[^=]=%63s%n", key, value, &length) == 2; keys += length)
		settings_put(settings, key, value, "test");
	ck_assert_msg(settings_check(settings, tables, &error) == 0, "%s", error.text);
	ck_assert_msg(panel_load(name, &panel, &error) == 0, "%s", error.text);
	setups[n_setups] = (struct dbi_bus_setup){ names[n_setups], settings, panel };
	return &setups[n_setups++];
}

int rig_try(dbi_bus_constructor *create, const struct dbi_bus_setup *setup, struct dbi_bus **bus,
	    struct error *error)
{
	int result = create(setup, bus, error);

	if (result < 0)
		return result;
	buses[n_buses++] = *bus;
	return (*bus)->ops->connect(*bus, setup->panel, error);
}

struct dbi_bus *rig_sim(const struct dbi_bus_setup *setup)
{
	struct dbi_bus *bus;
	struct error error;

	ck_assert_msg(rig_try(sim_bus_create, setup, &bus, &error) == 0, "%s", error.text);
	return bus;
}

int rig_write(struct dbi_bus *bus, uint16_t command, bool is_pixels, const char *text)
{
	struct bytes bytes = hex(text);
	struct dbi_write write = { command, is_pixels, bytes.data, bytes.size, bytes.size > 0 };

	return bus->ops->write(bus, &write, 1);
}

void rig_destroy_buses(void)
{
	for (; n_buses; n_buses--)
		buses[n_buses - 1]->ops->destroy(buses[n_buses - 1]);
}

static void set_up(void)
{
	log_set_level(LOG_LEVEL_ERROR);
	rig_loop = loop_create();
}

static void tear_down(void)
{
	rig_destroy_buses();
	for (; n_setups; n_setups--) {
		settings_destroy((struct settings *)setups[n_setups - 1].settings);
		panel_destroy((struct panel *)setups[n_setups - 1].panel);
	}
	loop_destroy(rig_loop);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	add_framing_tests(tests);
	add_sim_bus_tests(tests);
	add_device_tests(tests);
}
