// SPDX-License-Identifier: GPL-2.0 OR MIT
/* /dev/dbi-rig, which hands one request at a time to the bridge. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/uaccess.h>

#include "rig.h"

enum link_state {
	DETACHED,
	IDLE,
	ASKED,
	TAKEN,
	ANSWERED
};

static DEFINE_MUTEX(exchange_lock);
static DEFINE_MUTEX(state_lock);
static DECLARE_WAIT_QUEUE_HEAD(state_changed);
static enum link_state state;

static struct {
	struct rig_request head;
	u8 payload[RIG_MAX_PAYLOAD];
} question;

static struct {
	struct rig_reply head;
	u8 payload[RIG_MAX_PAYLOAD];
} answer;

static bool advance(enum link_state from, enum link_state to)
{
	bool moved;

	mutex_lock(&state_lock);
	moved = state == from;
	if (moved)
		WRITE_ONCE(state, to);
	mutex_unlock(&state_lock);
	wake_up_all(&state_changed);
	return moved;
}

static bool ask_bridge(void)
{
	if (!advance(IDLE, ASKED))
		return false;
	wait_event(state_changed, READ_ONCE(state) != ASKED && READ_ONCE(state) != TAKEN);
	return advance(ANSWERED, IDLE);
}

int rig_exchange(const struct rig_request *request, const void *tx, void *rx, u32 *levels)
{
	int status;

	if (request->size > RIG_MAX_PAYLOAD)
		return -EMSGSIZE;
	mutex_lock(&exchange_lock);
	question.head = *request;
	question.head.wants_data = !!rx;
	if (tx)
		memcpy(question.payload, tx, request->size);
	else
		memset(question.payload, 0, request->size);
	if (!ask_bridge()) {
		answer.head = (struct rig_reply){ .levels = ~0U };
		memset(answer.payload, 0xff, request->size);
	}
	if (rx)
		memcpy(rx, answer.payload, request->size);
	if (levels)
		*levels = answer.head.levels;
	status = answer.head.status;
	mutex_unlock(&exchange_lock);
	return status;
}

static int link_open(struct inode *inode, struct file *file)
{
	return advance(DETACHED, IDLE) ? stream_open(inode, file) : -EBUSY;
}

static int link_release(struct inode *inode, struct file *file)
{
	mutex_lock(&state_lock);
	WRITE_ONCE(state, DETACHED);
	mutex_unlock(&state_lock);
	wake_up_all(&state_changed);
	return 0;
}

static ssize_t link_read(struct file *file, char __user *to, size_t capacity, loff_t *offset)
{
	size_t size;

	if (capacity < sizeof(question))
		return -EINVAL;
	if (!advance(ASKED, TAKEN))
		return -EAGAIN;
	size = sizeof(question.head) + question.head.size;
	return copy_to_user(to, &question, size) ? -EFAULT : size;
}

static ssize_t link_write(struct file *file, const char __user *from, size_t size, loff_t *offset)
{
	if (size < sizeof(answer.head) || size > sizeof(answer) || READ_ONCE(state) != TAKEN)
		return -EINVAL;
	if (copy_from_user(&answer, from, size))
		return -EFAULT;
	advance(TAKEN, ANSWERED);
	return size;
}

static __poll_t link_poll(struct file *file, poll_table *table)
{
	poll_wait(file, &state_changed, table);
	return READ_ONCE(state) == ASKED ? EPOLLIN : 0;
}

static long link_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	if (command != RIG_IOC_PULSE_TE)
		return -ENOTTY;
	rig_gpio_pulse_te();
	return 0;
}

static const struct file_operations link_operations = {
	.owner = THIS_MODULE,
	.open = link_open,
	.release = link_release,
	.read = link_read,
	.write = link_write,
	.poll = link_poll,
	.unlocked_ioctl = link_ioctl,
};

static struct miscdevice link_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "dbi-rig",
	.fops = &link_operations,
};

static void remove_link(void *device)
{
	misc_deregister(device);
}

int rig_add_link(struct device *dev)
{
	return misc_register(&link_device)
		       ?: devm_add_action_or_reset(dev, remove_link, &link_device);
}
