// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The life of a /dev/dbiN, from probe to the last close. */
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "driver.h"

static DEFINE_IDA(dbi_ids);

static void dbi_free(struct kref *references)
{
	struct dbi_device *dbi = container_of(references, struct dbi_device, references);

	mutex_destroy(&dbi->lock);
	kvfree(dbi);
}

static void dbi_put(void *data)
{
	struct dbi_device *dbi = data;

	kref_put(&dbi->references, dbi_free);
}

static int dbi_claim(struct dbi_device *dbi)
{
	int ret = dbi_te_start(&dbi->te, dbi->name);

	if (ret)
		return ret;
	dbi->info.chunk_size = 0;
	dbi->info.flags &= ~DBI_IOC_CAN_READ;
	WRITE_ONCE(dbi->is_open, true);
	kref_get(&dbi->references);
	return 0;
}

/* The misc core holds its lock here, so the device cannot be removed or opened meanwhile. */
static int dbi_open(struct inode *inode, struct file *file)
{
	struct dbi_device *dbi = container_of(file->private_data, struct dbi_device, misc);
	int ret;

	/* Refuse without waiting for the owner's batch to end. */
	if (READ_ONCE(dbi->is_open))
		return -EBUSY;
	mutex_lock(&dbi->lock);
	ret = dbi_claim(dbi);
	mutex_unlock(&dbi->lock);
	file->private_data = dbi;
	return ret ?: stream_open(inode, file);
}

static int dbi_release(struct inode *inode, struct file *file)
{
	struct dbi_device *dbi = file->private_data;

	mutex_lock(&dbi->lock);
	dbi_te_stop(&dbi->te);
	WRITE_ONCE(dbi->is_open, false);
	mutex_unlock(&dbi->lock);
	dbi_put(dbi);
	return 0;
}

static const struct file_operations dbi_fops = {
	.owner = THIS_MODULE,
	.open = dbi_open,
	.release = dbi_release,
	.read = dbi_te_read,
	.poll = dbi_te_poll,
	.unlocked_ioctl = dbi_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static void dbi_unregister(void *data)
{
	struct dbi_device *dbi = data;

	misc_deregister(&dbi->misc);
	WRITE_ONCE(dbi->gone, true);
	wake_up_all(&dbi->sleepers);
	wake_up_all(&dbi->te.readers);

	mutex_lock(&dbi->lock);
	if (dbi->is_open)
		dbi_te_stop(&dbi->te);
	dbi->te.irq = 0;
	mutex_unlock(&dbi->lock);
	ida_free(&dbi_ids, dbi->id);
}

static int dbi_add_node(struct dbi_device *dbi, struct device *dev)
{
	int ret;

	dbi->id = ida_alloc(&dbi_ids, GFP_KERNEL);
	if (dbi->id < 0)
		return dbi->id;
	snprintf(dbi->name, sizeof(dbi->name), "dbi%d", dbi->id);
	dbi->misc.minor = MISC_DYNAMIC_MINOR;
	dbi->misc.name = dbi->name;
	dbi->misc.fops = &dbi_fops;
	dbi->misc.parent = dev;
	ret = misc_register(&dbi->misc);
	if (ret) {
		ida_free(&dbi_ids, dbi->id);
		return ret;
	}
	return devm_add_action_or_reset(dev, dbi_unregister, dbi);
}

static int dbi_get_pins(struct dbi_device *dbi, struct device *dev)
{
	static const char *const names[DBI_N_PINS] = { "reset", "supply", "enable" };
	int i;

	for (i = 0; i < DBI_N_PINS; i++) {
		struct dbi_line *line = devm_dbi_get_shared_line(dev, names[i]);

		if (IS_ERR(line))
			return PTR_ERR(line);
		if (!line)
			continue;
		dbi->pins[i] = line->desc;
		dbi->info.pin_ids[i] = desc_to_gpio(line->desc) + 1;
	}
	return 0;
}

int devm_dbi_register(struct device *dev, const struct dbi_bus_ops *ops, void *bus,
		      const struct dbi_ioc_info *wiring)
{
	struct dbi_device *dbi = kvzalloc(sizeof(*dbi), GFP_KERNEL);
	int ret;

	if (!dbi)
		return -ENOMEM;
	kref_init(&dbi->references);
	mutex_init(&dbi->lock);
	init_waitqueue_head(&dbi->sleepers);
	dbi->ops = ops;
	dbi->bus = bus;
	dbi->info = *wiring;
	dbi->info.version = DBI_IOC_VERSION;

	ret = devm_add_action_or_reset(dev, dbi_put, dbi);
	if (ret)
		return ret;
	ret = dbi_get_pins(dbi, dev);
	if (ret)
		return ret;
	ret = dbi_te_init(&dbi->te, dev);
	if (ret)
		return dev_err_probe(dev, ret, "te-gpios must be a free line that can interrupt\n");
	if (dbi->te.irq)
		dbi->info.flags |= DBI_IOC_HAS_TE;
	return dbi_add_node(dbi, dev);
}

static int __init dbi_init(void)
{
	int ret = platform_driver_register(&dbi_parallel_driver);

	if (ret || !IS_ENABLED(CONFIG_SPI_MASTER))
		return ret;
	ret = spi_register_driver(&dbi_spi_driver);
	if (ret)
		platform_driver_unregister(&dbi_parallel_driver);
	return ret;
}
module_init(dbi_init);

static void __exit dbi_exit(void)
{
	if (IS_ENABLED(CONFIG_SPI_MASTER))
		spi_unregister_driver(&dbi_spi_driver);
	platform_driver_unregister(&dbi_parallel_driver);
}
module_exit(dbi_exit);

MODULE_DESCRIPTION("MIPI DBI buses for displayd, on SPI or on GPIO lines");
MODULE_LICENSE("Dual MIT/GPL");
