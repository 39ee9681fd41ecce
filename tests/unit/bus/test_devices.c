/* What is said when a bus cannot be had. The VM's cases drive the devices themselves. */
#include "backends/sim/sim_bus.h"
#include "tests/unit/bus/rig.h"

static const struct {
	dbi_bus_constructor *create;
	const char *keys, *advice;
} refusals[] = {
	{ spidev_bus_create, "device=/nonexistent/spidev0.0", "dtparam=spi=on" },
	{ spidev_bus_create, "device=/dev/null", "Set dc-gpio" },
	{ spidev_bus_create, "device=/dev/null dc-gpio=GPIO25", "not an SPI device" },
	{ spidev_bus_create, "device=/dev/null dc-gpio=25",
	  "test: '25' does not name a GPIO line" },
	{ i2c_bus_create, "device=/nonexistent/i2c-1", "i2c-dev module" },
	{ i2c_bus_create, "device=/dev/null", "not an I2C adapter" },
	{ gpio_spi_bus_create, "sck-gpio=A", "needs sck-gpio and mosi-gpio" },
	{ sim_bus_create, "sim-module=st7798", "test: sim-module: " },
	{ sim_bus_create, "sim-faults=te-stuk@5", "The nearest is 'te-stuck'" },
	{ sim_bus_create, "sim-faults=te-stuck@soon", "NAME@START+LENGTH" },
};

START_TEST(a_refusal_says_what_to_do)
{
	struct dbi_bus *bus;
	struct error error;

	ck_assert_int_lt(
		rig_try(refusals[_i].create, rig_setup("st7789", refusals[_i].keys), &bus, &error),
		0);
	ck_assert_msg(strstr(error.text, refusals[_i].advice), "%s", error.text);
}
END_TEST

START_TEST(chip_selects_of_one_controller_share_wires)
{
	static const char *const keys[] = { "device=/nonexistent/spidev0.0",
					    "device=/nonexistent/spidev0.1",
					    "device=/nonexistent/spidev1.0" };
	struct dbi_bus *buses[3];

	for (size_t i = 0; i < 3; i++)
		rig_try(spidev_bus_create, rig_setup("st7789", keys[i]), &buses[i], NULL);
	ck_assert_str_eq(buses[0]->shared_name, buses[1]->shared_name);
	ck_assert_str_ne(buses[0]->shared_name, buses[2]->shared_name);
	ck_assert_int_lt(rig_write(buses[0], 0x11, false, ""), 0);
}
END_TEST

void add_device_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_refusal_says_what_to_do, 0, ARRAY_SIZE(refusals));
	tcase_add_test(tests, chip_selects_of_one_controller_share_wires);
}
