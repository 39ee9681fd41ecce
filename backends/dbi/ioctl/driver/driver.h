/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef DISPLAYD_DBI_DRIVER_H
#define DISPLAYD_DBI_DRIVER_H

#include <linux/gpio/consumer.h>
#include <linux/kfifo.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/poll.h>

#include "displayd_dbi.h"

#define DBI_N_PINS (DBI_IOC_PIN_ENABLE + 1)
/* Chunks are multiples of this, so none splits a pixel or a block of 9-bit words. */
#define DBI_CHUNK_STEP 24
#define DBI_MAX_CHUNK (1024 * DBI_CHUNK_STEP)

struct dbi_device;

enum dbi_access {
	DBI_COMMAND,
	DBI_PARAMETERS,
	DBI_PIXELS,
};

/* Called with the device's lock held, and never once it is gone. */
struct dbi_bus_ops {
	/* Applies dbi->config, and sets info.chunk_size and DBI_IOC_CAN_READ. */
	int (*configure)(struct dbi_device *dbi);
	/* Takes at most info.chunk_size bytes. */
	int (*send)(struct dbi_device *dbi, enum dbi_access access, const u8 *bytes, size_t size);
	/* Sends the @size bytes of @command, and fills in read->data. */
	int (*read)(struct dbi_device *dbi, const u8 *command, size_t size,
		    struct dbi_ioc_read *read);
};

struct dbi_line {
	struct gpio_desc *desc;
	/* Held by whoever needs the level to stay. */
	struct mutex lock;

	/* For lines.c, under its lock. */
	struct list_head link;
	const char *name;
	unsigned int users;
};

struct dbi_te {
	/* 0 without a line. */
	int irq;
	unsigned long trigger;
	/* Guards `sequence` and `queue`. */
	spinlock_t lock;
	u32 sequence;
	DECLARE_KFIFO(queue, struct dbi_ioc_te, DBI_IOC_TE_QUEUE);
	wait_queue_head_t readers;
};

/* Outlives its bus for as long as it is open. */
struct dbi_device {
	struct kref references;
	struct miscdevice misc;
	int id;
	char name[16];
	/* Set on unbinding, ahead of taking the lock, to cut short whoever holds it. */
	bool gone;
	wait_queue_head_t sleepers;
	struct dbi_te te;

	/* Guards the rest, and the bus. */
	struct mutex lock;
	bool is_open;
	const struct dbi_bus_ops *ops;
	void *bus;
	struct gpio_desc *pins[DBI_N_PINS];
	struct dbi_ioc_info info;
	struct dbi_ioc_config config;
	struct dbi_ioc_write writes[DBI_IOC_MAX_WRITES];
	u8 chunk[DBI_MAX_CHUNK];
};

static inline bool dbi_has_wide_registers(const struct dbi_device *dbi)
{
	return dbi->config.flags & DBI_IOC_WIDE_REGISTERS;
}

static inline bool dbi_dc_level(const struct dbi_device *dbi, enum dbi_access access)
{
	if (access == DBI_PARAMETERS)
		return !(dbi->config.flags & DBI_IOC_PARAMETERS_AS_COMMANDS);
	return access == DBI_PIXELS;
}

static inline const struct dbi_ioc_timing *dbi_timing(const struct dbi_device *dbi,
						      enum dbi_access access)
{
	return access == DBI_PIXELS ? &dbi->config.gram : &dbi->config.registers;
}

/* The last step of a probe. @wiring gives interfaces, lines and max_speed_hz. */
int devm_dbi_register(struct device *dev, const struct dbi_bus_ops *ops, void *bus,
		      const struct dbi_ioc_info *wiring);

long dbi_ioctl(struct file *file, unsigned int command, unsigned long argument);

/*
 * An optional output that other panels may use under the same @name, a constant. A line
 * that is driven already keeps its level, so that a running panel is not disturbed.
 */
struct dbi_line *devm_dbi_get_shared_line(struct device *dev, const char *name);

int dbi_te_init(struct dbi_te *te, struct device *dev);
int dbi_te_start(struct dbi_te *te, const char *name);
void dbi_te_stop(struct dbi_te *te);
ssize_t dbi_te_read(struct file *file, char __user *to, size_t size, loff_t *offset);
__poll_t dbi_te_poll(struct file *file, poll_table *table);

extern struct platform_driver dbi_parallel_driver;
extern struct spi_driver dbi_spi_driver;

#endif
