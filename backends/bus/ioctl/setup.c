/* Builds the displayd_dbi driver's configuration from the settings and the panel file. */
#include "backends/bus/ioctl/setup.h"

#include <errno.h>
#include <stdio.h>

#include "backends/bus/buses.h"
#include "common/clock.h"
#include "panels/dialect.h"

/* First guesses; the engine measures the real costs. */
#define CALL_TIME (10 * NS_PER_US)
#define GPIO_WORD_TIME 300

#define TIMING_KEY(name, usual) \
	{ \
		name, SETTING_INTEGER, 0, DBI_IOC_MAX_TIMING_NS, .fallback = (usual) \
	}

const struct setting_key ioctl_keys[] = {
	{ "device", SETTING_TEXT, .fallback = "/dev/dbi0" },
	{ "interface", SETTING_WORD,
	  .words = INTERFACE_WORDS(SPI_INTERFACES(INTERFACE_WORD)
					   PARALLEL_INTERFACES(INTERFACE_WORD)) },
	{ "parallel-protocol", SETTING_WORD, .words = "8080|6800", .fallback = "8080" },
	TIMING_KEY("register-setup-ns", "50"),
	TIMING_KEY("register-wait-ns", "100"),
	TIMING_KEY("register-hold-ns", "50"),
	TIMING_KEY("gram-setup-ns", "20"),
	TIMING_KEY("gram-wait-ns", "50"),
	TIMING_KEY("gram-hold-ns", "30"),
	TIMING_KEY("read-setup-ns", "100"),
	TIMING_KEY("read-wait-ns", "500"),
	TIMING_KEY("read-hold-ns", "200"),
	{ 0 },
};

static const uint32_t spi_interfaces[] = {
	[PANEL_SPI_4_WIRE] = DBI_IOC_SPI_4_WIRE,
	[PANEL_SPI_3_WIRE] = DBI_IOC_SPI_3_WIRE,
	[PANEL_SPI_16_BIT] = DBI_IOC_SPI_16_BIT,
	[PANEL_SPI_START_BYTE] = DBI_IOC_SPI_START_BYTE,
};

static const uint32_t parallel_lines[] = {
	[PANEL_PARALLEL_8] = 8,
	[PANEL_PARALLEL_9] = 9,
	[PANEL_PARALLEL_16] = 16,
	[PANEL_PARALLEL_18] = 18,
};

static uint32_t read_time(const struct settings *settings, const char *access, const char *phase)
{
	char key[32];

	snprintf(key, sizeof(key), "%s-%s-ns", access, phase);
	return settings_integer(settings, key);
}

static struct dbi_ioc_timing read_timing(const struct settings *settings, const char *access)
{
	return (struct dbi_ioc_timing){ .setup_ns = read_time(settings, access, "setup"),
					.wait_ns = read_time(settings, access, "wait"),
					.hold_ns = read_time(settings, access, "hold") };
}

void ioctl_read_settings(const struct settings *settings, struct parallel_choices *parallel)
{
	*parallel = (struct parallel_choices){
		.is_6800 = settings_is(settings, "parallel-protocol", "6800"),
		.registers = read_timing(settings, "register"),
		.gram = read_timing(settings, "gram"),
		.read = read_timing(settings, "read"),
	};
}

static int make_spi_config(const struct transport *transport, const struct dbi_ioc_info *wiring,
			   struct dbi_ioc_config *config, struct error *error)
{
	if (transport->asked.interface > PANEL_I2C)
		return error_set(
			error, -EINVAL,
			"it is an SPI bus. Remove 'interface', or set it to 4-wire, 3-wire, "
			"16-bit or start-byte");
	config->interface = spi_interfaces[transport->chosen.interface];
	config->lines = 1;
	config->spi_mode = transport->chosen.mode;
	config->registers.speed_hz = transport->chosen.command_hz;
	config->gram.speed_hz = transport->chosen.pixel_hz;
	config->read.speed_hz = transport->chosen.read_hz;
	if (config->interface == DBI_IOC_SPI_START_BYTE)
		config->start_byte = transport_start_byte(transport);
	if (config->interface == DBI_IOC_SPI_3_WIRE)
		config->nop = transport_nop(transport);
	if (wiring->interfaces >> config->interface & 1)
		return 0;
	return error_set(error, -EINVAL,
			 "this interface needs a D/C line. Add dc-gpios to the device tree, or set "
			 "'interface = 3-wire' if the module has no such pin");
}

static int widest_interface(uint32_t lines)
{
	int interface = PANEL_PARALLEL_18;

	while (interface > PANEL_PARALLEL_8 && parallel_lines[interface] > lines)
		interface--;
	return interface;
}

static int make_parallel_config(struct transport *transport,
				const struct parallel_choices *parallel,
				const struct dbi_ioc_info *wiring, struct dbi_ioc_config *config,
				struct error *error)
{
	int interface =
		transport->asked.interface >= 0 ? transport->asked.interface : widest_interface(wiring->lines);

	if (interface < PANEL_PARALLEL_8 || parallel_lines[interface] > wiring->lines)
		return error_set(error, -EINVAL,
				 "it is a parallel bus of %u lines. Remove 'interface', or change "
				 "data-gpios in the device tree",
				 wiring->lines);
	transport->chosen.interface = interface;
	config->interface = parallel->is_6800 ? DBI_IOC_6800 : DBI_IOC_8080;
	config->lines = parallel_lines[interface];
	config->registers = parallel->registers;
	config->gram = parallel->gram;
	config->read = parallel->read;
	if (wiring->interfaces >> config->interface & 1)
		return 0;
	return error_set(error, -EINVAL,
			 "%s. Add it to the device tree, or change 'parallel-protocol'",
			 parallel->is_6800 ? "a 6800 bus needs its E line as rd-gpios"
					   : "an 8080 bus needs wr-gpios");
}

int ioctl_make_config(struct transport *transport, const struct parallel_choices *parallel,
		      const struct panel *panel, const struct dbi_ioc_info *wiring,
		      struct dbi_ioc_config *config, struct error *error)
{
	const struct dialect_ops *dialect = dialect_info(panel->dialect);

	*config = (struct dbi_ioc_config){
		.flags = (dialect->word_size == 2 ? DBI_IOC_WIDE_REGISTERS : 0) |
			 (dialect->parameters_are_commands ? DBI_IOC_PARAMETERS_AS_COMMANDS : 0),
	};
	transport_choose_spi(transport, panel);
	if (wiring->lines == 1)
		return make_spi_config(transport, wiring, config, error);
	return make_parallel_config(transport, parallel, wiring, config, error);
}

static double clocks_per_pixel_byte(const struct dbi_ioc_config *config)
{
	if (config->lines == 1)
		return config->interface == DBI_IOC_SPI_3_WIRE ? 9 : 8;
	/* On 9 and 18 lines, six bits of each byte travel. */
	return (config->lines % 9 == 0 ? 6.0 : 8.0) / config->lines;
}

static uint32_t pixel_clock(const struct dbi_ioc_config *config, const struct dbi_ioc_info *info)
{
	const struct dbi_ioc_timing *gram = &config->gram;

	if (config->lines > 1)
		return NS_PER_S / (gram->setup_ns + gram->wait_ns + gram->hold_ns + GPIO_WORD_TIME);
	return info->max_speed_hz ? MIN(gram->speed_hz, info->max_speed_hz) : gram->speed_hz;
}

void ioctl_describe(struct transport *transport, const struct dbi_ioc_config *config,
		    const struct dbi_ioc_info *info)
{
	struct dbi_bus *bus = &transport->bus;

	bus->info = (struct dbi_bus_info){
		.width = (int)config->lines,
		.is_widened = config->interface == DBI_IOC_SPI_16_BIT,
		.clock_hz = pixel_clock(config, info),
		.clocks_per_byte = clocks_per_pixel_byte(config),
		.chunk_size = info->chunk_size,
		.call_time = CALL_TIME,
		.has_te = info->flags & DBI_IOC_HAS_TE,
	};
	transport_describe_wiring(transport, info->flags & DBI_IOC_CAN_READ);
	for (size_t pin = 0; pin < N_DBI_PINS; pin++) {
		uint32_t id = info->pin_ids[pin];

		bus->info.has_pin[pin] = id != 0;
		bus->pin_names[pin][0] = '\0';
		if (id)
			snprintf(bus->pin_names[pin], sizeof(bus->pin_names[pin]), "dbi:%u", id);
	}
}

uint64_t ioctl_wire_bytes(const struct dbi_ioc_config *config, const struct dbi_write *write)
{
	bool is_wide = config->flags & DBI_IOC_WIDE_REGISTERS;
	bool is_widened =
		!is_wide && (config->interface == DBI_IOC_SPI_16_BIT || config->lines >= 16);
	uint64_t size = (uint64_t)write->row_size * write->n_rows;
	uint64_t pixels = write->is_pixels ? size : 0, registers = 1 + is_wide + size - pixels;
	double pixel_bits = clocks_per_pixel_byte(config) * config->lines;
	uint64_t register_bits = config->interface == DBI_IOC_SPI_3_WIRE ? 9 : is_widened ? 16 : 8;

	return DIV_ROUND_UP(registers * register_bits + (uint64_t)((double)pixels * pixel_bits), 8);
}
