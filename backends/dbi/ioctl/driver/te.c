// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Timestamps of the tearing-effect line, taken in its interrupt while the device is open. */
#include <linux/interrupt.h>
#include <linux/uaccess.h>

#include "driver.h"

static irqreturn_t dbi_te_interrupt(int irq, void *data)
{
	struct dbi_ioc_te edge = { .time = ktime_get_ns() };
	struct dbi_te *te = data;
	unsigned long flags;

	spin_lock_irqsave(&te->lock, flags);
	edge.sequence = ++te->sequence;
	if (kfifo_is_full(&te->queue))
		kfifo_skip(&te->queue);
	kfifo_put(&te->queue, edge);
	spin_unlock_irqrestore(&te->lock, flags);
	wake_up_poll(&te->readers, EPOLLIN | EPOLLRDNORM);
	return IRQ_HANDLED;
}

int dbi_te_init(struct dbi_te *te, struct device *dev)
{
	struct gpio_desc *line = devm_gpiod_get_optional(dev, "te", GPIOD_IN);

	spin_lock_init(&te->lock);
	INIT_KFIFO(te->queue);
	init_waitqueue_head(&te->readers);
	if (IS_ERR_OR_NULL(line))
		return PTR_ERR_OR_ZERO(line);
	te->trigger = gpiod_is_active_low(line) ? IRQF_TRIGGER_FALLING : IRQF_TRIGGER_RISING;
	te->irq = gpiod_to_irq(line);
	return min(te->irq, 0);
}

int dbi_te_start(struct dbi_te *te, const char *name)
{
	int ret;

	if (!te->irq)
		return 0;
	te->sequence = 0;
	kfifo_reset(&te->queue);
	ret = request_any_context_irq(te->irq, dbi_te_interrupt, te->trigger, name, te);
	return min(ret, 0);
}

void dbi_te_stop(struct dbi_te *te)
{
	if (te->irq)
		free_irq(te->irq, te);
}

static bool dbi_te_is_ready(struct dbi_device *dbi)
{
	return READ_ONCE(dbi->gone) || !kfifo_is_empty_spinlocked(&dbi->te.queue, &dbi->te.lock);
}

ssize_t dbi_te_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct dbi_device *dbi = file->private_data;
	struct dbi_ioc_te edges[DBI_IOC_TE_QUEUE];
	size_t wanted = min(size / sizeof(edges[0]), ARRAY_SIZE(edges));

	if (!wanted)
		return -EINVAL;
	while (!READ_ONCE(dbi->gone)) {
		size = kfifo_out_spinlocked(&dbi->te.queue, edges, wanted, &dbi->te.lock);
		size *= sizeof(edges[0]);
		if (size)
			return copy_to_user(to, edges, size) ? -EFAULT : size;
		if (file->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(dbi->te.readers, dbi_te_is_ready(dbi)))
			return -ERESTARTSYS;
	}
	return -ENODEV;
}

__poll_t dbi_te_poll(struct file *file, poll_table *table)
{
	struct dbi_device *dbi = file->private_data;

	poll_wait(file, &dbi->te.readers, table);
	if (READ_ONCE(dbi->gone))
		return EPOLLHUP | EPOLLERR;
	return dbi_te_is_ready(dbi) ? EPOLLIN | EPOLLRDNORM : 0;
}
