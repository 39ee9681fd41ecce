/* The bus of the sim backend: reads the sim-* settings, and wires a simulated panel up. */
#include "backends/sim/sim_bus.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/bus/trace.h"
#include "backends/sim/fault_list.h"
#include "backends/sim/sim_transport.h"
#include "common/clock.h"
#include "common/list.h"

#define SIM_SPI_HZ 40000000
#define SIM_I2C_HZ 400000

const struct setting_key sim_keys[] = {
	{ "interface", SETTING_WORD, .words = INTERFACE_WORDS(BUS_INTERFACES(INTERFACE_WORD)) },
	{ "sim-module", SETTING_TEXT },
	{ "sim-running", SETTING_BOOL, .fallback = "no" },
	{ "sim-bus", SETTING_TEXT },
	{ "sim-te", SETTING_BOOL, .words = "broken", .fallback = "yes" },
	{ "sim-miso", SETTING_BOOL, .words = "low|sda|noise", .fallback = "yes" },
	{ "sim-cs", SETTING_BOOL, .fallback = "yes" },
	{ "sim-reset", SETTING_BOOL, .fallback = "yes" },
	{ "sim-backlight", SETTING_BOOL },
	{ "sim-supply", SETTING_BOOL, .fallback = "no" },
	{ "sim-drift-ppm", SETTING_INTEGER, -200000, 200000, .fallback = "1500" },
	{ "sim-wander-ppm", SETTING_INTEGER, 0, 100000, .fallback = "100" },
	{ "sim-te-jitter-us", SETTING_INTEGER, 0, 5000, .fallback = "10" },
	{ "sim-call-us", SETTING_INTEGER, 0, 10000, .fallback = "20" },
	{ "sim-bufsiz", SETTING_INTEGER, TRANSPORT_MIN_MESSAGE, 1 << 20, .fallback = "4096" },
	{ "sim-seed", SETTING_INTEGER, 0, INT64_MAX, .fallback = "1" },
	{ "sim-faults", SETTING_TEXT },
	{ 0 },
};

struct sim_bus {
	struct sim_transport transport;
	struct list link;
	struct dbi_bus_ops ops;
	size_t bufsiz;
	bool te_arrives;
	/* NULL unless `sim-module` names another than the output's own. */
	struct panel *module;
};

/* All of them, so that a reset can reach each panel on its line. */
static struct list buses = { &buses, &buses };
static pthread_mutex_t buses_lock = PTHREAD_MUTEX_INITIALIZER;

static struct sim_bus *sim_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct sim_bus, transport.base.bus);
}

struct sim_panel *sim_bus_panel(struct dbi_bus *bus)
{
	return sim_of(bus)->transport.panel;
}

static int sim_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	struct sim_bus *sim = sim_of(bus);
	int result;

	transport_choose(&sim->transport.base, panel);
	result = sim_transport_start(&sim->transport, sim->bufsiz, error);
	bus->info.call_time = sim->transport.call_time;
	return result;
}

static void sim_disconnect(struct dbi_bus *bus)
{
	transport_stop(transport_of(bus));
}

static int sim_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	struct sim_transport *transport = &sim_of(bus)->transport;

	sim_transport_begin(transport);
	return sim_transport_end(transport, transport_write(bus, writes, n_writes));
}

static int sim_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size)
{
	struct sim_transport *transport = &sim_of(bus)->transport;

	sim_transport_begin(transport);
	return sim_transport_end(transport, transport_read(bus, command, data, size));
}

static void set_reset_line(const struct dbi_bus *bus, int64_t time, bool held)
{
	pthread_mutex_lock(&buses_lock);
	list_for_each(struct sim_bus, other, &buses, link) {
		struct transport *transport = &other->transport.base;

		if (strcmp(transport->bus.pin_names[DBI_PIN_RESET],
			   bus->pin_names[DBI_PIN_RESET]) != 0)
			continue;
		sim_panel_set_reset(other->transport.panel, time, held);
		trace_reset(transport->trace, time, !held);
	}
	pthread_mutex_unlock(&buses_lock);
}

static int sim_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active)
{
	struct sim_transport *transport = &sim_of(bus)->transport;

	if (!bus->info.has_pin[pin])
		return 0;
	sim_transport_begin(transport);
	transport->time += transport->call_time;
	if (pin == DBI_PIN_RESET)
		set_reset_line(bus, transport->time, active);
	else
		sim_panel_set_supply(transport->panel, transport->time, active);
	return sim_transport_end(transport, 0);
}

static bool sim_is_pin_active(struct dbi_bus *bus, enum dbi_pin pin)
{
	struct sim_report report;

	sim_panel_report(sim_bus_panel(bus), clock_now(), &report);
	return pin == DBI_PIN_SUPPLY && report.powered;
}

static int sim_take_te(struct dbi_bus *bus, int64_t *times, size_t capacity)
{
	size_t count = sim_of(bus)->te_arrives
			       ? sim_panel_take_te(sim_bus_panel(bus), clock_now(), times, capacity)
			       : 0;

	for (size_t i = 0; i < count; i++)
		trace_te(transport_of(bus)->trace, times[i]);
	return (int)count;
}

static void sim_set_backlight(struct dbi_bus *bus, uint8_t level)
{
	sim_panel_set_backlight(sim_bus_panel(bus), clock_now(), level);
}

static void sim_begin_update(struct dbi_bus *bus)
{
	sim_panel_begin_update(sim_bus_panel(bus));
}

static void sim_end_update(struct dbi_bus *bus)
{
	sim_panel_end_update(sim_bus_panel(bus));
}

static int sim_read_glass(struct dbi_bus *bus, const struct image *into)
{
	return sim_panel_read_glass(sim_bus_panel(bus), clock_now(), into);
}

static void sim_get_verdict(struct dbi_bus *bus, uint64_t *torn_frames, uint64_t *violations)
{
	struct sim_report report;

	sim_panel_report(sim_bus_panel(bus), clock_now(), &report);
	*torn_frames = report.torn_updates;
	*violations = report.violations;
}

static void sim_destroy(struct dbi_bus *bus)
{
	struct sim_bus *sim = sim_of(bus);

	pthread_mutex_lock(&buses_lock);
	list_remove(&sim->link);
	pthread_mutex_unlock(&buses_lock);
	/* Brings the trace's `blank` lines up to date. */
	if (sim->transport.panel)
		sim_panel_next_blank(sim->transport.panel, clock_now());
	sim_panel_destroy(sim->transport.panel);
	transport_stop(&sim->transport.base);
	panel_destroy(sim->module);
	free(sim);
}

static const struct dbi_bus_ops sim_ops = {
	.connect = sim_connect,
	.disconnect = sim_disconnect,
	.write = sim_write,
	.read = sim_read,
	.set_pin = sim_set_pin,
	.is_pin_active = sim_is_pin_active,
	.take_te = sim_take_te,
	.set_backlight = sim_set_backlight,
	.begin_update = sim_begin_update,
	.end_update = sim_end_update,
	.read_glass = sim_read_glass,
	.get_verdict = sim_get_verdict,
	.destroy = sim_destroy,
};

static enum sim_miso read_miso(const struct settings *settings)
{
	/* Modules without a chip-select pin have no MISO pin either. */
	if (!settings_has(settings, "sim-miso") && !settings_bool(settings, "sim-cs"))
		return SIM_MISO_HIGH;
	if (settings_bool(settings, "sim-miso") || settings_is(settings, "sim-miso", "sda"))
		return SIM_MISO_WIRED;
	if (settings_is(settings, "sim-miso", "noise"))
		return SIM_MISO_NOISE;
	return settings_is(settings, "sim-miso", "low") ? SIM_MISO_LOW : SIM_MISO_HIGH;
}

/* A panel whose contrast serves as the backlight level has no light of its own. */
static bool has_backlight(const struct dbi_bus_setup *setup)
{
	if (settings_has(setup->settings, "sim-backlight"))
		return settings_bool(setup->settings, "sim-backlight");
	return !setup->panel->backlight.control[0];
}

static void wire_up(struct sim_bus *sim, const struct dbi_bus_setup *setup)
{
	const struct settings *settings = setup->settings;
	const char *shared = settings_text(settings, "sim-bus");
	struct dbi_bus *bus = &sim->transport.base.bus;

	sim->ops = sim_ops;
	if (!has_backlight(setup))
		sim->ops.set_backlight = NULL;
	bus->ops = &sim->ops;
	sim->te_arrives = settings_bool(settings, "sim-te");
	bus->info.has_te = sim->te_arrives || settings_is(settings, "sim-te", "broken");
	bus->info.has_pin[DBI_PIN_RESET] = settings_bool(settings, "sim-reset");
	bus->info.has_pin[DBI_PIN_SUPPLY] = settings_bool(settings, "sim-supply");
	snprintf(bus->shared_name, sizeof(bus->shared_name), "sim %s %s", shared ? "bus" : "output",
		 shared ? shared : setup->output_name);
	if (bus->info.has_pin[DBI_PIN_RESET])
		memcpy(bus->pin_names[DBI_PIN_RESET], bus->shared_name, sizeof(bus->shared_name));
	sim->bufsiz = settings_integer(settings, "sim-bufsiz");
	sim->transport.call_time = settings_integer(settings, "sim-call-us") * NS_PER_US;
	sim->transport.miso = read_miso(settings);
	sim->transport.random = settings_integer(settings, "sim-seed");
}

/* The module's straps decide the interface, whichever panel the host takes it for. */
static void strap(struct transport *transport, const struct panel *module)
{
	if (transport->asked.interface < 0)
		transport->asked.interface = module->bus.interface == PANEL_NO_INTERFACE
						     ? PANEL_SPI_4_WIRE
						     : module->bus.interface;
	if (transport->asked.pixel_hz)
		return;
	transport->asked.pixel_hz =
		transport->asked.interface == PANEL_I2C ? SIM_I2C_HZ : SIM_SPI_HZ;
	if (module->bus.max_hz)
		transport->asked.pixel_hz =
			MIN(transport->asked.pixel_hz, (uint32_t)module->bus.max_hz);
}

static int plug_in(struct sim_bus *sim, const struct dbi_bus_setup *setup, struct error *error)
{
	const struct settings *settings = setup->settings;
	struct sim_options options = {
		.name = setup->output_name,
		.module = sim->module ? sim->module : setup->panel,
		.prefers_known_module = !sim->module,
		.has_backlight = has_backlight(setup),
		.lacks_chip_select = !settings_bool(settings, "sim-cs"),
		.answers_on_sda = settings_is(settings, "sim-miso", "sda"),
		.running = settings_bool(settings, "sim-running"),
		.drift_ppm = settings_integer(settings, "sim-drift-ppm"),
		.wander_ppm = settings_integer(settings, "sim-wander-ppm"),
		.te_jitter = settings_integer(settings, "sim-te-jitter-us") * NS_PER_US,
		.seed = settings_integer(settings, "sim-seed"),
		.trace = setup->trace,
	};

	strap(&sim->transport.base, options.module);
	options.interface = (enum sim_interface)sim->transport.base.asked.interface;
	trace_describe(setup->trace, options.module);
	return sim_panel_create(&options, clock_now(), &sim->transport.panel, error);
}

static int refuse(const struct settings *settings, const char *key, struct error *error)
{
	error_prefix(error, "%s: ", key);
	settings_blame(settings, key, error);
	return -EINVAL;
}

static int build(struct sim_bus *sim, const struct dbi_bus_setup *setup, struct error *error)
{
	const struct settings *settings = setup->settings;
	const char *module = settings_text(settings, "sim-module");
	const char *faults = settings_text(settings, "sim-faults");
	bool is_empty = settings_is(settings, "sim-module", "none");
	int result;

	if (module && !is_empty && panel_load(module, &sim->module, error) < 0)
		return refuse(settings, "sim-module", error);
	result = plug_in(sim, setup, error);
	if (result < 0)
		return result;
	if (settings_bool(settings, "sim-supply") && !settings_bool(settings, "sim-running"))
		sim_panel_set_supply(sim->transport.panel, clock_now(), false);
	if (is_empty)
		sim_panel_inject(sim->transport.panel, SIM_FAULT_UNPLUGGED, 0, TIME_NEVER);
	if (faults && fault_list_inject(sim->transport.panel, faults, clock_now(), error) < 0)
		return refuse(settings, "sim-faults", error);
	return 0;
}

int sim_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **bus, struct error *error)
{
	struct sim_bus *sim = calloc(1, sizeof(*sim));
	int result;

	if (!sim)
		return error_no_memory(error);
	list_init(&sim->link);
	transport_init(&sim->transport.base, &sim_transport_ops, setup, SIM_SPI_HZ);
	wire_up(sim, setup);
	result = build(sim, setup, error);
	if (result < 0) {
		sim_destroy(&sim->transport.base.bus);
		return result;
	}
	pthread_mutex_lock(&buses_lock);
	list_add(&buses, &sim->link);
	pthread_mutex_unlock(&buses_lock);
	*bus = &sim->transport.base.bus;
	return 0;
}
