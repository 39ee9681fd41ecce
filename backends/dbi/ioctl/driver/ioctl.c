// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Checks each request, and turns it into calls of the bus. */
#include <linux/hrtimer.h>
#include <linux/nospec.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "driver.h"

/* No padding, so 32-bit callers need no translation. */
static_assert(sizeof(struct dbi_ioc_info) == 64);
static_assert(sizeof(struct dbi_ioc_config) == 80);
static_assert(sizeof(struct dbi_ioc_write) == 56);
static_assert(sizeof(struct dbi_ioc_batch) == 16);
static_assert(sizeof(struct dbi_ioc_read) == 264);
static_assert(sizeof(struct dbi_ioc_pin) == 8);
static_assert(sizeof(struct dbi_ioc_te) == 16);

static int dbi_query(struct dbi_device *dbi, void __user *argument)
{
	struct dbi_ioc_info info = dbi->info;
	int i;

	for (i = 0; i < DBI_N_PINS; i++)
		if (gpiod_get_value_cansleep(dbi->pins[i]) > 0)
			info.active_pins |= BIT(i);
	return copy_to_user(argument, &info, sizeof(info)) ? -EFAULT : 0;
}

static bool dbi_is_valid_timing(const struct dbi_ioc_timing *timing, bool is_spi)
{
	u32 longest = max3(timing->setup_ns, timing->wait_ns, timing->hold_ns);

	if (is_spi)
		return timing->speed_hz && !longest;
	return !timing->speed_hz && longest <= DBI_IOC_MAX_TIMING_NS;
}

static bool dbi_is_valid_config(const struct dbi_ioc_config *config)
{
	bool is_spi = config->interface < DBI_IOC_8080;
	u32 start_bits = config->interface == DBI_IOC_SPI_START_BYTE ? 0xfc : 0;
	u32 nop_bits = config->interface == DBI_IOC_SPI_3_WIRE ? 0xff : 0;
	u32 flags = DBI_IOC_WIDE_REGISTERS | DBI_IOC_PARAMETERS_AS_COMMANDS;
	u32 lines = config->lines;

	return config->interface <= DBI_IOC_6800 && !(config->flags & ~flags) &&
	       !(config->nop & ~nop_bits) &&
	       (is_spi ? lines == 1 : lines == 8 || lines == 9 || lines == 16 || lines == 18) &&
	       config->spi_mode <= (is_spi ? 3 : 0) && !(config->start_byte & ~start_bits) &&
	       !memchr_inv(config->reserved, 0, sizeof(config->reserved)) &&
	       dbi_is_valid_timing(&config->registers, is_spi) &&
	       dbi_is_valid_timing(&config->gram, is_spi) &&
	       dbi_is_valid_timing(&config->read, is_spi);
}

static int dbi_configure(struct dbi_device *dbi, const void __user *argument)
{
	struct dbi_ioc_config config;

	if (copy_from_user(&config, argument, sizeof(config)))
		return -EFAULT;
	if (!dbi_is_valid_config(&config))
		return -EINVAL;
	if (!(dbi->info.interfaces & BIT(config.interface)) || config.lines > dbi->info.lines)
		return -EOPNOTSUPP;
	dbi->config = config;
	dbi->info.chunk_size = 0;
	dbi->info.flags &= ~DBI_IOC_CAN_READ;
	return dbi->ops->configure(dbi);
}

static bool dbi_is_valid_command(const struct dbi_device *dbi, u16 command)
{
	return command <= U8_MAX || dbi_has_wide_registers(dbi);
}

static size_t dbi_command_bytes(const struct dbi_device *dbi, u16 command, u8 bytes[2])
{
	size_t size = 0;

	if (dbi_has_wide_registers(dbi))
		bytes[size++] = command >> 8;
	bytes[size++] = command;
	return size;
}

static int dbi_check_write(const struct dbi_device *dbi, const struct dbi_ioc_write *write, s64 now)
{
	u64 size = (u64)write->row_size * write->rows, span;

	if (write->reserved || (write->flags & ~DBI_IOC_PIXELS) ||
	    !dbi_is_valid_command(dbi, write->command) ||
	    (write->rows > 1 && write->stride < write->row_size))
		return -EINVAL;
	if (write->delay_us > DBI_IOC_MAX_WAIT_US || write->not_before < 0 ||
	    write->not_before - now > (s64)DBI_IOC_MAX_WAIT_US * NSEC_PER_USEC)
		return -ERANGE;
	if (size > DBI_IOC_MAX_WRITE_BYTES)
		return -EMSGSIZE;
	if (!size)
		return 0;
	span = (u64)write->stride * (write->rows - 1) + write->row_size;
	if (write->data != (uintptr_t)write->data || span != (size_t)span ||
	    !access_ok(u64_to_user_ptr(write->data), (size_t)span))
		return -EFAULT;
	return 0;
}

static int dbi_check_abort(const struct dbi_device *dbi)
{
	if (READ_ONCE(dbi->gone))
		return -ENODEV;
	return fatal_signal_pending(current) ? -EINTR : 0;
}

/* Not interruptible: a restarted batch would send its first part twice. */
static int dbi_sleep_until(struct dbi_device *dbi, ktime_t time)
{
	DEFINE_WAIT(wait);
	int ret;

	for (;;) {
		prepare_to_wait(&dbi->sleepers, &wait, TASK_KILLABLE | TASK_NOLOAD);
		ret = dbi_check_abort(dbi);
		if (ret || ktime_get() >= time)
			break;
		schedule_hrtimeout(&time, HRTIMER_MODE_ABS);
	}
	finish_wait(&dbi->sleepers, &wait);
	return ret;
}

/* Fills the chunk with @size bytes of the rows, from @offset bytes into them. */
static int dbi_gather(struct dbi_device *dbi, const struct dbi_ioc_write *write, u32 offset,
		      u32 size)
{
	u32 row = offset / write->row_size, column = offset % write->row_size, filled, part;
	const u8 __user *data = u64_to_user_ptr(write->data);

	for (filled = 0; filled < size; filled += part, row++, column = 0) {
		part = min(size - filled, write->row_size - column);
		if (copy_from_user(dbi->chunk + filled, data + (size_t)row * write->stride + column,
				   part))
			return -EFAULT;
	}
	return 0;
}

static int dbi_send_data(struct dbi_device *dbi, const struct dbi_ioc_write *write)
{
	enum dbi_access access = write->flags & DBI_IOC_PIXELS ? DBI_PIXELS : DBI_PARAMETERS;
	u32 total = write->row_size * write->rows, offset, size;
	int ret = 0;

	for (offset = 0; offset < total && !ret; offset += size) {
		size = min(total - offset, dbi->info.chunk_size);
		ret = dbi_check_abort(dbi) ?: dbi_gather(dbi, write, offset, size);
		if (!ret)
			ret = dbi->ops->send(dbi, access, dbi->chunk, size);
		cond_resched();
	}
	return ret;
}

static int dbi_send_write(struct dbi_device *dbi, struct dbi_ioc_write *write)
{
	u8 command[2];
	size_t size = dbi_command_bytes(dbi, write->command, command);
	int ret = dbi_sleep_until(dbi, write->not_before);

	if (ret)
		return ret;
	write->started = ktime_get_ns();
	ret = dbi->ops->send(dbi, DBI_COMMAND, command, size) ?: dbi_send_data(dbi, write);
	write->ended = ktime_get_ns();
	if (ret || !write->delay_us)
		return ret;
	return dbi_sleep_until(dbi, ktime_add_us(write->ended, write->delay_us));
}

static int dbi_write(struct dbi_device *dbi, const void __user *argument)
{
	struct dbi_ioc_batch batch;
	s64 now = ktime_get_ns();
	size_t size;
	int ret = 0;
	u32 i;

	if (copy_from_user(&batch, argument, sizeof(batch)))
		return -EFAULT;
	if (batch.reserved)
		return -EINVAL;
	if (batch.count > DBI_IOC_MAX_WRITES)
		return -EMSGSIZE;
	size = batch.count * sizeof(dbi->writes[0]);
	if (batch.writes != (uintptr_t)batch.writes ||
	    copy_from_user(dbi->writes, u64_to_user_ptr(batch.writes), size))
		return -EFAULT;

	for (i = 0; i < batch.count && !ret; i++)
		ret = dbi_check_write(dbi, &dbi->writes[i], now);
	for (i = 0; i < batch.count && !ret; i++)
		ret = dbi_send_write(dbi, &dbi->writes[i]);
	if (ret)
		return ret;
	return copy_to_user(u64_to_user_ptr(batch.writes), dbi->writes, size) ? -EFAULT : 0;
}

static int dbi_read(struct dbi_device *dbi, void __user *argument)
{
	struct dbi_ioc_read read = {};
	u8 command[2];
	int ret;

	if (copy_from_user(&read, argument, offsetof(struct dbi_ioc_read, data)))
		return -EFAULT;
	if (read.reserved || !read.size || read.size > DBI_IOC_MAX_READ_BYTES ||
	    read.dummy_bits > DBI_IOC_MAX_DUMMY_BITS || !dbi_is_valid_command(dbi, read.command))
		return -EINVAL;
	if (!(dbi->info.flags & DBI_IOC_CAN_READ))
		return -EOPNOTSUPP;
	ret = dbi->ops->read(dbi, command, dbi_command_bytes(dbi, read.command, command), &read);
	if (ret)
		return ret;
	return copy_to_user(argument, &read, sizeof(read)) ? -EFAULT : 0;
}

static int dbi_set_pin(struct dbi_device *dbi, const void __user *argument)
{
	struct dbi_ioc_pin request;
	struct gpio_desc *line;

	if (copy_from_user(&request, argument, sizeof(request)))
		return -EFAULT;
	if (request.pin >= DBI_N_PINS || request.active > 1)
		return -EINVAL;
	line = dbi->pins[array_index_nospec(request.pin, DBI_N_PINS)];
	if (!line)
		return -ENXIO;
	gpiod_set_value_cansleep(line, request.active);
	return 0;
}

static int dbi_dispatch(struct dbi_device *dbi, unsigned int command, void __user *argument)
{
	switch (command) {
	case DBI_IOC_QUERY:
		return dbi_query(dbi, argument);
	case DBI_IOC_CONFIGURE:
		return dbi_configure(dbi, argument);
	case DBI_IOC_WRITE:
		return dbi->info.chunk_size ? dbi_write(dbi, argument) : -ENOTCONN;
	case DBI_IOC_READ:
		return dbi->info.chunk_size ? dbi_read(dbi, argument) : -ENOTCONN;
	case DBI_IOC_SET_PIN:
		return dbi_set_pin(dbi, argument);
	default:
		return -ENOTTY;
	}
}

long dbi_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	struct dbi_device *dbi = file->private_data;
	int ret;

	if (_IOC_TYPE(command) != _IOC_TYPE(DBI_IOC_QUERY))
		return -ENOTTY;
	if (command != DBI_IOC_QUERY && !(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (mutex_lock_interruptible(&dbi->lock))
		return -ERESTARTSYS;
	ret = dbi_check_abort(dbi) ?: dbi_dispatch(dbi, command, (void __user *)argument);
	mutex_unlock(&dbi->lock);
	return ret;
}
