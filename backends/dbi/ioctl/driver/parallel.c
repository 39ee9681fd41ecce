// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * DBI on GPIO lines. CS, WR and RD are active low, as on an 8080 bus. Controllers
 * put the 6800 bus on the same pins: R/W on WR, and the active-high E on RD.
 */
#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sched.h>

#include "driver.h"

#define DBI_MAX_LINES 18
/* Small, because a signal or unbinding is noticed only between chunks. */
#define DBI_PARALLEL_CHUNK (64 * DBI_CHUNK_STEP)

struct dbi_parallel {
	struct gpio_descs *data;
	struct gpio_desc *dc, *cs, *wr, *rd;
	/* What the data lines are driven with, or ULONG_MAX while they are inputs. */
	unsigned long word;
};

struct dbi_strobe {
	struct gpio_desc *line;
	bool active;
	const struct dbi_ioc_timing *timing;
};

static bool dbi_is_6800(const struct dbi_device *dbi)
{
	return dbi->config.interface == DBI_IOC_6800;
}

static void dbi_pause(u32 ns)
{
	if (ns > 10 * NSEC_PER_USEC)
		fsleep(DIV_ROUND_UP(ns, NSEC_PER_USEC));
	else if (ns)
		ndelay(ns);
}

static struct dbi_strobe dbi_strobe(struct dbi_device *dbi, struct gpio_desc *line_of_8080,
				    const struct dbi_ioc_timing *timing)
{
	struct dbi_parallel *bus = dbi->bus;

	if (dbi_is_6800(dbi))
		return (struct dbi_strobe){ bus->rd, false, timing };
	return (struct dbi_strobe){ line_of_8080, true, timing };
}

static void dbi_begin_strobe(const struct dbi_strobe *strobe)
{
	dbi_pause(strobe->timing->setup_ns);
	gpiod_set_value_cansleep(strobe->line, strobe->active);
	dbi_pause(strobe->timing->wait_ns);
}

static void dbi_end_strobe(const struct dbi_strobe *strobe)
{
	gpiod_set_value_cansleep(strobe->line, !strobe->active);
	dbi_pause(strobe->timing->hold_ns);
}

static int dbi_write_word(struct dbi_device *dbi, const struct dbi_strobe *strobe,
			  unsigned long word)
{
	struct dbi_parallel *bus = dbi->bus;
	int ret;

	if (word != bus->word) {
		bus->word = word;
		ret = gpiod_set_array_value_cansleep(bus->data->ndescs, bus->data->desc,
						     bus->data->info, &word);
		if (ret) {
			bus->word = ULONG_MAX;
			return ret;
		}
	}
	dbi_begin_strobe(strobe);
	dbi_end_strobe(strobe);
	return 0;
}

/* How many bytes make up a value, which takes one strobe, or two for a pixel on 9 lines. */
static size_t dbi_value_size(const struct dbi_device *dbi, enum dbi_access access)
{
	u32 lines = dbi->config.lines;

	if (access != DBI_PIXELS)
		return dbi_has_wide_registers(dbi) && lines >= 16 ? 2 : 1;
	return lines % 9 == 0 ? 3 : lines / 8;
}

/* A value that the data leaves incomplete ends in zeros. */
static unsigned long dbi_join_bytes(const u8 *bytes, size_t available, size_t value_size)
{
	unsigned int bits = value_size == 3 ? 6 : 8;
	unsigned long value = 0;
	size_t i;

	for (i = 0; i < value_size; i++)
		value = value << bits | (i < available ? bytes[i] >> (8 - bits) : 0);
	return value;
}

static int dbi_write_bytes(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
			   size_t size)
{
	struct dbi_parallel *bus = dbi->bus;
	struct dbi_strobe strobe = dbi_strobe(dbi, bus->wr, dbi_timing(dbi, access));
	size_t step = dbi_value_size(dbi, access), i;
	int ret = 0;

	for (i = 0; i < size && !ret; i += step) {
		unsigned long value = dbi_join_bytes(bytes + i, size - i, step);

		if (step == 3 && dbi->config.lines == 9) {
			ret = dbi_write_word(dbi, &strobe, value >> 9);
			value &= GENMASK(8, 0);
		}
		if (!ret)
			ret = dbi_write_word(dbi, &strobe, value);
	}
	return ret;
}

static int dbi_drive_data_lines(struct dbi_device *dbi)
{
	struct dbi_parallel *bus = dbi->bus;
	unsigned int i;
	int ret = 0;

	if (bus->word != ULONG_MAX)
		return 0;
	if (dbi_is_6800(dbi))
		gpiod_set_value_cansleep(bus->wr, true);
	for (i = 0; i < bus->data->ndescs && !ret; i++)
		ret = gpiod_direction_output(bus->data->desc[i], 0);
	if (!ret)
		bus->word = 0;
	return ret;
}

static int dbi_release_data_lines(struct dbi_device *dbi)
{
	struct dbi_parallel *bus = dbi->bus;
	unsigned int i;
	int ret = 0;

	bus->word = ULONG_MAX;
	for (i = 0; i < bus->data->ndescs && !ret; i++)
		ret = gpiod_direction_input(bus->data->desc[i]);
	if (!ret && dbi_is_6800(dbi))
		gpiod_set_value_cansleep(bus->wr, false);
	return ret;
}

/* Leaves the panel selected. */
static int dbi_select_and_write(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
				size_t size)
{
	struct dbi_parallel *bus = dbi->bus;
	int ret = dbi_drive_data_lines(dbi);

	if (ret)
		return ret;
	gpiod_set_value_cansleep(bus->dc, dbi_dc_level(dbi, access));
	gpiod_set_value_cansleep(bus->cs, true);
	return dbi_write_bytes(dbi, access, bytes, size);
}

static int dbi_parallel_send(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
			     size_t size)
{
	struct dbi_parallel *bus = dbi->bus;
	int ret = dbi_select_and_write(dbi, access, bytes, size);

	gpiod_set_value_cansleep(bus->cs, false);
	return ret;
}

static int dbi_read_word(struct dbi_device *dbi, unsigned long *word)
{
	struct dbi_parallel *bus = dbi->bus;
	struct dbi_strobe strobe = dbi_strobe(dbi, bus->rd, &dbi->config.read);
	int ret;

	*word = 0;
	dbi_begin_strobe(&strobe);
	ret = gpiod_get_array_value_cansleep(bus->data->ndescs, bus->data->desc, bus->data->info,
					     word);
	dbi_end_strobe(&strobe);
	return ret;
}

static int dbi_read_answer(struct dbi_device *dbi, struct dbi_ioc_read *read)
{
	size_t step = dbi_value_size(dbi, DBI_PARAMETERS), i;
	unsigned long word = 0;
	int ret = dbi_release_data_lines(dbi);

	for (i = 0; i < read->dummy_bits && !ret; i += 8)
		ret = dbi_read_word(dbi, &word);
	for (i = 0; i < read->size && !ret; i++) {
		if (i % step == 0)
			ret = dbi_read_word(dbi, &word);
		read->data[i] = word >> 8 * (step - 1 - i % step);
	}
	return ret;
}

static int dbi_parallel_read(struct dbi_device *dbi, const u8 *command, size_t size,
			     struct dbi_ioc_read *read)
{
	struct dbi_parallel *bus = dbi->bus;
	int ret = dbi_select_and_write(dbi, DBI_COMMAND, command, size);

	gpiod_set_value_cansleep(bus->dc, true);
	if (!ret)
		ret = dbi_read_answer(dbi, read);
	gpiod_set_value_cansleep(bus->cs, false);
	return ret;
}

/* The strobes rest at other levels on the two buses, so they are not driven before this. */
static int dbi_parallel_configure(struct dbi_device *dbi)
{
	struct dbi_parallel *bus = dbi->bus;
	int ret = gpiod_direction_output(bus->rd, dbi_is_6800(dbi));

	if (!ret)
		ret = gpiod_direction_output(bus->wr, dbi_is_6800(dbi));
	if (ret)
		return ret;
	dbi->info.chunk_size = DBI_PARALLEL_CHUNK;
	if (bus->wr && bus->rd)
		dbi->info.flags |= DBI_IOC_CAN_READ;
	return 0;
}

static const struct dbi_bus_ops dbi_parallel_ops = {
	.configure = dbi_parallel_configure,
	.send = dbi_parallel_send,
	.read = dbi_parallel_read,
};

static int dbi_get_control_lines(struct dbi_parallel *bus, struct device *dev)
{
	bus->cs = devm_gpiod_get_optional(dev, "cs", GPIOD_OUT_LOW);
	if (IS_ERR(bus->cs))
		return dev_err_probe(dev, PTR_ERR(bus->cs), "cannot get cs-gpios\n");
	bus->dc = devm_gpiod_get(dev, "dc", GPIOD_OUT_HIGH);
	if (IS_ERR(bus->dc))
		return dev_err_probe(dev, PTR_ERR(bus->dc), "cannot get dc-gpios\n");
	bus->wr = devm_gpiod_get_optional(dev, "wr", GPIOD_ASIS);
	if (IS_ERR(bus->wr))
		return dev_err_probe(dev, PTR_ERR(bus->wr), "cannot get wr-gpios\n");
	bus->rd = devm_gpiod_get_optional(dev, "rd", GPIOD_ASIS);
	if (IS_ERR(bus->rd))
		return dev_err_probe(dev, PTR_ERR(bus->rd), "cannot get rd-gpios\n");
	if (!bus->wr && !bus->rd)
		return dev_err_probe(dev, -EINVAL, "8080 needs wr-gpios, and 6800 rd-gpios\n");
	return 0;
}

static int dbi_parallel_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct dbi_parallel *bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	struct dbi_ioc_info wiring = {};
	int ret;

	if (!bus)
		return -ENOMEM;
	ret = dbi_get_control_lines(bus, dev);
	if (ret)
		return ret;
	bus->word = ULONG_MAX;
	bus->data = devm_gpiod_get_array(dev, "data", GPIOD_IN);
	if (IS_ERR(bus->data))
		return dev_err_probe(dev, PTR_ERR(bus->data), "cannot get data-gpios\n");
	if (bus->data->ndescs < 8 || bus->data->ndescs > DBI_MAX_LINES)
		return dev_err_probe(dev, -EINVAL, "data-gpios must list 8 to 18 lines\n");
	wiring.lines = bus->data->ndescs;
	wiring.interfaces = (bus->wr ? BIT(DBI_IOC_8080) : 0) | (bus->rd ? BIT(DBI_IOC_6800) : 0);
	return devm_dbi_register(dev, &dbi_parallel_ops, bus, &wiring);
}

static const struct of_device_id dbi_parallel_of_match[] = {
	{ .compatible = "displayd,dbi-gpio" },
	{},
};
MODULE_DEVICE_TABLE(of, dbi_parallel_of_match);

struct platform_driver dbi_parallel_driver = {
	.driver = { .name = "displayd-dbi-gpio", .of_match_table = dbi_parallel_of_match },
	.probe = dbi_parallel_probe,
};
