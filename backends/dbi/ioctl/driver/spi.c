// SPDX-License-Identifier: GPL-2.0 OR MIT
/* DBI on an SPI controller. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "driver.h"

#define DBI_START_RS BIT(1)
#define DBI_START_READ BIT(0)
#define DBI_NINTH_BIT BIT(8)
/* Eight 9-bit words fill nine bytes. */
#define DBI_BLOCK_WORDS 8
#define DBI_RX_SIZE (DBI_IOC_MAX_READ_BYTES + DBI_IOC_MAX_DUMMY_BITS / 8 + 1)
/* A message of 1/6400 of the clock in bytes takes 1.25 ms, or 2 ms if the clock sags to 62.5 %. */
#define DBI_SHARED_BUS_DIVISOR 6400

struct dbi_spi {
	struct spi_device *spi;
	struct dbi_line *dc;
	/* The board's limit; spi_setup() may change the device's own field. */
	u32 max_speed_hz;
	bool has_9_bit_words;
	/* Allocations of their own, as DMA needs. */
	u8 *tx, *rx;
};

static size_t dbi_encode_words(u16 *words, bool dc, const u8 *bytes, size_t size)
{
	size_t i;

	for (i = 0; i < size; i++)
		words[i] = (dc ? DBI_NINTH_BIT : 0) | bytes[i];
	return size * sizeof(*words);
}

/* A NOP ends a command's data, so the filling goes before a command, and after its data. */
static size_t dbi_encode_blocks(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
				size_t size)
{
	size_t n_words = round_up(size, DBI_BLOCK_WORDS), length = n_words / DBI_BLOCK_WORDS * 9;
	size_t first = access == DBI_COMMAND ? n_words - size : 0, i;
	u16 dc = dbi_dc_level(dbi, access) ? DBI_NINTH_BIT : 0;
	struct dbi_spi *bus = dbi->bus;

	memset(bus->tx, 0, length);
	for (i = 0; i < n_words; i++) {
		u16 word = i >= first && i - first < size ? dc | bytes[i - first] : dbi->config.nop;
		size_t bit = i * 9;

		word <<= 7 - bit % 8;
		bus->tx[bit / 8] |= word >> 8;
		bus->tx[bit / 8 + 1] |= word;
	}
	return length;
}

static size_t dbi_encode_widened(u8 *out, const u8 *bytes, size_t size)
{
	size_t i;

	for (i = 0; i < size; i++) {
		out[2 * i] = 0;
		out[2 * i + 1] = bytes[i];
	}
	return 2 * size;
}

/* Fills the transmit buffer, and returns how much of it is used. */
static size_t dbi_encode(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
			 size_t size)
{
	struct dbi_spi *bus = dbi->bus;
	bool dc = dbi_dc_level(dbi, access);
	size_t length = 0;

	switch (dbi->config.interface) {
	case DBI_IOC_SPI_3_WIRE:
		if (bus->has_9_bit_words)
			return dbi_encode_words((u16 *)bus->tx, dc, bytes, size);
		return dbi_encode_blocks(dbi, access, bytes, size);
	case DBI_IOC_SPI_16_BIT:
		if (access != DBI_PIXELS && !dbi_has_wide_registers(dbi))
			return dbi_encode_widened(bus->tx, bytes, size);
		break;
	case DBI_IOC_SPI_START_BYTE:
		bus->tx[length++] = dbi->config.start_byte | (dc ? DBI_START_RS : 0);
		break;
	}
	memcpy(bus->tx + length, bytes, size);
	return length + size;
}

static struct spi_transfer dbi_transfer(struct dbi_device *dbi, const struct dbi_ioc_timing *timing)
{
	struct dbi_spi *bus = dbi->bus;

	return (struct spi_transfer){
		.speed_hz = min_not_zero(timing->speed_hz, bus->max_speed_hz),
		.bits_per_word = 8,
	};
}

static struct spi_transfer dbi_outgoing(struct dbi_device *dbi, const struct dbi_ioc_timing *timing,
					size_t length)
{
	struct spi_transfer transfer = dbi_transfer(dbi, timing);
	struct dbi_spi *bus = dbi->bus;

	transfer.tx_buf = bus->tx;
	transfer.len = length;
	if (dbi->config.interface == DBI_IOC_SPI_3_WIRE && bus->has_9_bit_words)
		transfer.bits_per_word = 9;
	return transfer;
}

/* Another panel may share D/C, on this controller or another. */
static int dbi_run(struct dbi_spi *bus, bool dc, struct spi_transfer *transfers, unsigned int count)
{
	int ret;

	if (!bus->dc)
		return spi_sync_transfer(bus->spi, transfers, count);
	mutex_lock(&bus->dc->lock);
	gpiod_set_value_cansleep(bus->dc->desc, dc);
	ret = spi_sync_transfer(bus->spi, transfers, count);
	mutex_unlock(&bus->dc->lock);
	return ret;
}

static int dbi_spi_send(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes,
			size_t size)
{
	struct spi_transfer transfer =
		dbi_outgoing(dbi, dbi_timing(dbi, access), dbi_encode(dbi, access, bytes, size));

	return dbi_run(dbi->bus, dbi_dc_level(dbi, access), &transfer, 1);
}

static void dbi_skip_dummy_bits(struct dbi_ioc_read *read, const u8 *rx)
{
	unsigned int i;

	rx += read->dummy_bits / 8;
	for (i = 0; i < read->size; i++)
		read->data[i] = (rx[i] << 8 | rx[i + 1]) >> (8 - read->dummy_bits % 8);
}

static int dbi_spi_read(struct dbi_device *dbi, const u8 *command, size_t size,
			struct dbi_ioc_read *read)
{
	struct dbi_spi *bus = dbi->bus;
	struct spi_transfer transfers[2];
	int ret;

	if (dbi->config.interface == DBI_IOC_SPI_START_BYTE) {
		ret = dbi_spi_send(dbi, DBI_COMMAND, command, size);
		if (ret)
			return ret;
		bus->tx[0] = dbi->config.start_byte | DBI_START_RS | DBI_START_READ;
		size = 1;
	} else {
		size = dbi_encode(dbi, DBI_COMMAND, command, size);
	}
	transfers[0] = dbi_outgoing(dbi, &dbi->config.read, size);
	transfers[1] = dbi_transfer(dbi, &dbi->config.read);
	transfers[1].rx_buf = bus->rx;
	transfers[1].len = read->size + DIV_ROUND_UP(read->dummy_bits, 8);
	ret = dbi_run(bus, false, transfers, ARRAY_SIZE(transfers));
	if (!ret)
		dbi_skip_dummy_bits(read, bus->rx);
	return ret;
}

static bool dbi_spi_can_read(const struct dbi_device *dbi)
{
	const struct dbi_spi *bus = dbi->bus;

	if ((bus->spi->controller->flags & SPI_CONTROLLER_NO_RX) || (bus->spi->mode & SPI_NO_RX))
		return false;
	if (dbi->config.interface == DBI_IOC_SPI_3_WIRE)
		return bus->has_9_bit_words;
	return dbi->config.interface != DBI_IOC_SPI_16_BIT;
}

/* A chip without a driver counts too, since its driver may still be loading. */
static int dbi_is_other_chip(struct device *child, void *own)
{
	const struct device_driver *driver = READ_ONCE(child->driver);

	return child->bus == &spi_bus_type &&
	       (!driver || (driver != own && strcmp(driver->name, "spidev") != 0));
}

static size_t dbi_spi_chunk_size(struct dbi_device *dbi)
{
	const struct dbi_spi *bus = dbi->bus;
	size_t size = spi_max_transfer_size(bus->spi);
	u32 hz = dbi_transfer(dbi, dbi_timing(dbi, DBI_PIXELS)).speed_hz;

	/* A touch chip on the same bus waits for the message in progress. */
	if (hz && device_for_each_child(&bus->spi->controller->dev, (void *)bus->spi->dev.driver,
					dbi_is_other_chip))
		size = min_t(size_t, size, max(hz / DBI_SHARED_BUS_DIVISOR, 2U * DBI_CHUNK_STEP));
	/* The others make at most two bytes of one. */
	if (dbi->config.interface != DBI_IOC_SPI_4_WIRE)
		size /= 2;
	return rounddown(min_t(size_t, size, DBI_MAX_CHUNK), DBI_CHUNK_STEP);
}

static int dbi_spi_configure(struct dbi_device *dbi)
{
	struct dbi_spi *bus = dbi->bus;
	int ret;

	bus->spi->mode = (bus->spi->mode & ~SPI_MODE_X_MASK) | dbi->config.spi_mode;
	ret = spi_setup(bus->spi);
	if (ret || !dbi_spi_chunk_size(dbi))
		return ret ?: -EOPNOTSUPP;
	dbi->info.chunk_size = dbi_spi_chunk_size(dbi);
	if (dbi_spi_can_read(dbi))
		dbi->info.flags |= DBI_IOC_CAN_READ;
	return 0;
}

static const struct dbi_bus_ops dbi_spi_ops = {
	.configure = dbi_spi_configure,
	.send = dbi_spi_send,
	.read = dbi_spi_read,
};

static int dbi_spi_probe(struct spi_device *spi)
{
	struct dbi_spi *bus = devm_kzalloc(&spi->dev, sizeof(*bus), GFP_KERNEL);
	struct dbi_ioc_info wiring = {
		.interfaces = BIT(DBI_IOC_SPI_3_WIRE) | BIT(DBI_IOC_SPI_START_BYTE),
		.lines = 1,
		.max_speed_hz = spi->max_speed_hz,
	};

	if (!bus)
		return -ENOMEM;
	bus->spi = spi;
	bus->max_speed_hz = spi->max_speed_hz;
	bus->has_9_bit_words = spi_is_bpw_supported(spi, 9);
	bus->tx = devm_kmalloc(&spi->dev, 2 * DBI_MAX_CHUNK, GFP_KERNEL);
	bus->rx = devm_kzalloc(&spi->dev, DBI_RX_SIZE, GFP_KERNEL);
	if (!bus->tx || !bus->rx)
		return -ENOMEM;
	bus->dc = devm_dbi_get_shared_line(&spi->dev, "dc");
	if (IS_ERR(bus->dc))
		return PTR_ERR(bus->dc);
	if (bus->dc)
		wiring.interfaces |= BIT(DBI_IOC_SPI_4_WIRE) | BIT(DBI_IOC_SPI_16_BIT);
	return devm_dbi_register(&spi->dev, &dbi_spi_ops, bus, &wiring);
}

static const struct of_device_id dbi_spi_of_match[] = {
	{ .compatible = "displayd,dbi-spi" },
	{},
};
MODULE_DEVICE_TABLE(of, dbi_spi_of_match);

static const struct spi_device_id dbi_spi_ids[] = {
	{ "dbi-spi" },
	{},
};
MODULE_DEVICE_TABLE(spi, dbi_spi_ids);

struct spi_driver dbi_spi_driver = {
	.driver = { .name = "displayd-dbi-spi", .of_match_table = dbi_spi_of_match },
	.id_table = dbi_spi_ids,
	.probe = dbi_spi_probe,
};
