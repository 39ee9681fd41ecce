// SPDX-License-Identifier: GPL-2.0 OR MIT
/* SPI buses 0 and 1, and I2C bus 9. The panel is spi0.0, and at RIG_I2C_ADDRESS. */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

#include "rig.h"

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define spi_get_chipselect(spi, index) ((spi)->chip_select)
#endif

#define I2C_HZ 400000

static bool bytes_only;
module_param(bytes_only, bool, 0444);
MODULE_PARM_DESC(bytes_only, "The SPI controller has no 9- and 16-bit words");

static bool any_words;
module_param(any_words, bool, 0444);
MODULE_PARM_DESC(any_words, "It declares no word sizes and sends bytes, as spi-mt65xx does");

static bool no_3wire;
module_param(no_3wire, bool, 0444);
MODULE_PARM_DESC(no_3wire, "It cannot read on MOSI, as the Allwinner and Rockchip ones cannot");

static unsigned int delay_ms;
module_param(delay_ms, uint, 0444);
MODULE_PARM_DESC(delay_ms, "How long an SPI transfer to the panel takes to begin");

static unsigned int i2c_max_write;
module_param(i2c_max_write, uint, 0444);
MODULE_PARM_DESC(i2c_max_write, "The most bytes that the I2C adapter writes in one message");

static unsigned int max_transfer = RIG_MAX_PAYLOAD;
module_param(max_transfer, uint, 0444);
MODULE_PARM_DESC(max_transfer, "The most bytes that the SPI controller takes in one transfer");

static size_t max_transfer_size(struct spi_device *spi)
{
	return max_transfer;
}

static bool reaches_panel(struct spi_device *spi)
{
	return spi->controller->bus_num == 0 && spi_get_chipselect(spi, 0) == 0;
}

/* Takes as long as @bits take on a real wire. displayd measures that, and plans its windows by it.
 */
static void wait_wire_time(u64 bits, u32 hz)
{
	unsigned long us = div_u64(bits * USEC_PER_SEC, hz);

	/* Sleeping would take much longer than such a transfer. */
	if (us < 100)
		udelay(us);
	else
		usleep_range(us, us);
}

static void set_cs(struct spi_device *spi, bool level)
{
	struct rig_request request = { .kind = RIG_SPI_DESELECT };

	if (level && reaches_panel(spi))
		rig_exchange(&request, NULL, NULL, NULL);
}

static int transfer_one(struct spi_controller *controller, struct spi_device *spi,
			struct spi_transfer *transfer)
{
	struct rig_request request = {
		.kind = RIG_SPI_TRANSFER,
		.size = transfer->len,
		.spi_mode = spi->mode & SPI_MODE_X_MASK,
		.bits_per_word = any_words ? 8 : transfer->bits_per_word,
		.speed_hz = transfer->speed_hz,
		.is_half_duplex = (spi->mode & SPI_3WIRE) && transfer->rx_buf,
	};

	if (transfer->len > max_transfer)
		return -EMSGSIZE;
	/*
	 * The core then refuses spi_async() to every other device on the bus.
	 * Only Linux's own panel drivers, which have a node, are allowed to do that.
	 */
	WARN_ON_ONCE(controller->bus_lock_flag && !dev_fwnode(&spi->dev));
	if (reaches_panel(spi) && delay_ms)
		msleep(delay_ms);
	wait_wire_time((u64)transfer->len / DIV_ROUND_UP(request.bits_per_word, 8) *
			       request.bits_per_word,
		       transfer->speed_hz);
	if (reaches_panel(spi))
		return rig_exchange(&request, transfer->tx_buf, transfer->rx_buf, NULL);
	if (transfer->rx_buf)
		memset(transfer->rx_buf, 0xff, transfer->len);
	return 0;
}

static int add_spi(struct device *dev, const char *driver, const struct software_node *node,
		   int number, int n_devices)
{
	struct spi_controller *controller = devm_spi_alloc_master(dev, 0);
	struct spi_board_info board = { .max_speed_hz = 62500000, .swnode = node };
	int ret;

	if (!controller)
		return -ENOMEM;
	controller->bus_num = number;
	controller->num_chipselect = n_devices;
	controller->mode_bits = SPI_MODE_X_MASK | (no_3wire ? 0 : SPI_3WIRE);
	if (!any_words)
		controller->bits_per_word_mask =
			SPI_BPW_MASK(8) | (bytes_only ? 0 : SPI_BPW_MASK(9) | SPI_BPW_MASK(16));
	controller->max_transfer_size = max_transfer_size;
	controller->set_cs = set_cs;
	controller->transfer_one = transfer_one;
	ret = devm_spi_register_controller(dev, controller);
	strscpy(board.modalias, driver, sizeof(board.modalias));
	for (; !ret && board.chip_select < controller->num_chipselect; board.chip_select++)
		ret = spi_new_device(controller, &board) ? 0 : -ENODEV;
	return ret;
}

static int i2c_exchange(const struct i2c_msg *message)
{
	bool reads = message->flags & I2C_M_RD;
	struct rig_request request = { .kind = reads ? RIG_I2C_READ : RIG_I2C_WRITE,
				       .size = message->len };

	if (message->addr != RIG_I2C_ADDRESS)
		return -ENXIO;
	/* The address and each byte take nine clocks. */
	wait_wire_time(9 * (message->len + 1), I2C_HZ);
	return rig_exchange(&request, reads ? NULL : message->buf, reads ? message->buf : NULL,
			    NULL);
}

static int i2c_exchange_all(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	int i, ret = 0;

	for (i = 0; i < count && !ret; i++)
		ret = i2c_exchange(&messages[i]);
	return ret ?: count;
}

static u32 i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = i2c_exchange_all,
	.functionality = i2c_functionality,
};

static struct i2c_adapter_quirks quirks;

static struct i2c_adapter adapter = {
	.owner = THIS_MODULE,
	.name = "dbi-rig",
	.algo = &algorithm,
	.quirks = &quirks,
	.nr = 9,
};

static void remove_i2c(void *data)
{
	i2c_del_adapter(data);
}

int rig_add_serial(struct device *dev, const char *spi_driver, const struct software_node *node)
{
	int ret;

	adapter.dev.parent = dev;
	quirks.max_write_len = i2c_max_write;
	ret = i2c_add_numbered_adapter(&adapter);
	if (!ret)
		ret = devm_add_action_or_reset(dev, remove_i2c, &adapter);
	if (node)
		return ret ?: add_spi(dev, spi_driver, node, 0, 1);
	return ret ?: add_spi(dev, spi_driver, NULL, 0, 2) ?: add_spi(dev, spi_driver, NULL, 1, 1);
}
