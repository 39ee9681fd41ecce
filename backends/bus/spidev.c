/* SPI through the kernel's spidev driver. */
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "backends/bus/buses.h"
#include "backends/bus/gpio_lines.h"
#include "common/clock.h"
#include "common/log.h"

#define USUAL_DEVICE "/dev/spidev0.0"
#define USUAL_BUFSIZ 4096
/* Longer messages save nothing, and keep a touch controller off the bus. */
#define MAX_MESSAGE 61440
/* The ioctl's size field wraps at 512 transfers, and then nothing is sent. One is for reading. */
#define MAX_TRANSFERS 511
/* spidev counts each transfer against bufsiz rounded up to this, on the worst architecture. */
#define DMA_ALIGNMENT 128
/*
 * A touch chip on the same bus waits for the message in progress, and should wait 2 ms at most.
 * This leaves room for a controller whose clock falls to 62.5 % while the CPU idles.
 */
#define SHARED_BUS_HOLD_US 1250
#define IMPOSSIBLE_WORD_BITS 33

struct spidev {
	struct gpio_lines lines;
	/* The longest that the controller takes. */
	size_t max_message, max_transfer;
	/* The mode bits in force outside half-duplex reads. */
	uint32_t mode;
	bool has_advised, has_configured_limit;
	struct spi_ioc_transfer parts[MAX_TRANSFERS];
};

const struct setting_key spidev_keys[] = {
	{ "device", SETTING_TEXT },
	{ "dc-gpio", SETTING_TEXT },
	{ "spi-max-message", SETTING_INTEGER, TRANSPORT_MIN_MESSAGE, MAX_MESSAGE },
	{ "spi-max-transfer", SETTING_INTEGER, TRANSPORT_MIN_MESSAGE, MAX_MESSAGE },
	{ 0 },
};

static struct spidev *spidev_of(struct dbi_bus *bus)
{
	return CONTAINER_OF(bus, struct spidev, lines.transport.bus);
}

static size_t split(struct spidev *spidev, const struct transfer *transfer)
{
	size_t count = 0;

	for (size_t done = 0; done < transfer->size; done += spidev->max_transfer)
		spidev->parts[count++] = (struct spi_ioc_transfer){
			.tx_buf = (uintptr_t)transfer->tx + done,
			.len = MIN(transfer->size - done, spidev->max_transfer),
			.speed_hz = transfer->hz,
			.bits_per_word = transfer->bits_per_word,
		};
	if (transfer->rx_size)
		spidev->parts[count++] = (struct spi_ioc_transfer){
			.rx_buf = (uintptr_t)transfer->rx,
			.len = transfer->rx_size,
			.speed_hz = transfer->hz,
			.bits_per_word = 8,
		};
	return count;
}

static void advise(struct spidev *spidev, const struct transfer *transfer, int code)
{
	if (spidev->has_advised || (code != EMSGSIZE && code != EINVAL))
		return;
	spidev->has_advised = true;
	log_warning("%s refused %zu bytes at %u Hz: %s. Some controllers take only 64 or 128 bytes "
		    "at a time: set spi-max-transfer, or else spi-max-message. Check spi-hz too",
		    spidev->lines.path, transfer->size, transfer->hz, strerror(code));
}

static int send_message(struct spidev *spidev, struct transfer *transfer)
{
	size_t size = split(spidev, transfer) * sizeof(struct spi_ioc_transfer);
	int result = 0;

	transfer->start = clock_now();
	if (ioctl(spidev->lines.fd, _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size), spidev->parts) < 0)
		result = -errno;
	transfer->end = clock_now();
	advise(spidev, transfer, -result);
	return result;
}

/*
 * The kernel keeps a device's mode after it is closed. SPI_3WIRE is therefore set only for
 * the read, so that a later run cannot mistake it for the device tree's.
 */
static int send_half_duplex(struct spidev *spidev, struct transfer *transfer)
{
	uint32_t mode = spidev->mode | SPI_3WIRE;
	int result;

	if (ioctl(spidev->lines.fd, SPI_IOC_WR_MODE32, &mode) < 0)
		return errno == EINVAL ? -EOPNOTSUPP : -errno;
	result = send_message(spidev, transfer);
	if (ioctl(spidev->lines.fd, SPI_IOC_WR_MODE32, &spidev->mode) < 0 && result == 0)
		result = -errno;
	return result;
}

static int spidev_transfer(struct transport *transport, struct transfer *transfer)
{
	struct spidev *spidev = spidev_of(&transport->bus);
	struct gpio *dc = spidev->lines.gpios[PIN_DC];
	int result;

	gpio_lock(dc);
	result = dc ? gpio_set(dc, transfer->dc) : 0;
	if (result == 0)
		result = transfer->is_half_duplex ? send_half_duplex(spidev, transfer)
						  : send_message(spidev, transfer);
	gpio_unlock(dc);
	return result;
}

static size_t read_bufsiz(void)
{
	FILE *file = fopen("/sys/module/spidev/parameters/bufsiz", "re");
	char text[16] = "";
	size_t size = file && fgets(text, sizeof(text), file) ? strtoul(text, NULL, 10) : 0;

	if (file)
		fclose(file);
	return size ? size : USUAL_BUFSIZ;
}

/* Other spidev devices do not count: a Raspberry Pi has one for each unused chip select. */
static bool shares_bus_with_kernel_driver(int fd)
{
	char path[PATH_MAX];
	struct stat status;
	bool found = false;
	glob_t chips;

	if (fstat(fd, &status) < 0)
		return false;
	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/device/../spi[0-9]*.*",
		 major(status.st_rdev), minor(status.st_rdev));
	if (glob(path, 0, NULL, &chips) != 0)
		return false;
	/* A chip without a driver counts too, since its driver may still be loading. */
	for (size_t i = 0; i < chips.gl_pathc; i++) {
		snprintf(path, sizeof(path), "%s/spidev", chips.gl_pathv[i]);
		found |= access(path, F_OK) < 0;
	}
	globfree(&chips);
	return found;
}

static size_t shared_bus_limit(const struct spidev *spidev)
{
	uint64_t bytes =
		(uint64_t)spidev->lines.transport.chosen.pixel_hz * SHARED_BUS_HOLD_US / 8000000;

	if (spidev->has_configured_limit || !shares_bus_with_kernel_driver(spidev->lines.fd))
		return MAX_MESSAGE;
	return CLAMP(bytes, TRANSPORT_MIN_MESSAGE, MAX_MESSAGE) & ~(size_t)1;
}

static size_t message_limit(const struct spidev *spidev)
{
	size_t room = MAX(read_bufsiz(), TRANSPORT_MIN_MESSAGE), n_parts;
	size_t shared_limit = shared_bus_limit(spidev);

	if (room >= DMA_ALIGNMENT)
		room -= room % DMA_ALIGNMENT;
	n_parts = MIN(room / ROUND_UP(spidev->max_transfer, DMA_ALIGNMENT), MAX_TRANSFERS - 1);
	room = n_parts ? n_parts * spidev->max_transfer : MIN(room, spidev->max_transfer);
	room = MIN(room, spidev->max_message);
	return MIN(room, shared_limit);
}

/* The other mode bits are the device tree's, such as the polarity of chip select. */
static int set_mode(struct spidev *spidev, struct error *error)
{
	struct gpio_lines *lines = &spidev->lines;
	uint8_t bits = 8;
	uint32_t mode;

	if (ioctl(lines->fd, SPI_IOC_RD_MODE32, &mode) < 0)
		return error_set(error, -ENOTTY,
				 "%s is not an SPI device. Set 'device' to one of /dev/spidev*",
				 lines->path);
	mode = (mode & ~(uint32_t)SPI_MODE_3) | (uint32_t)lines->transport.chosen.mode;
	if (ioctl(lines->fd, SPI_IOC_WR_MODE32, &mode) < 0 ||
	    ioctl(lines->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0)
		return error_set(error, -EINVAL,
				 "%s cannot do SPI mode %d: %s. Set another spi-mode; most panels "
				 "take 0 and 3 alike",
				 lines->path, lines->transport.chosen.mode, strerror(errno));
	spidev->mode = mode;
	/* The device tree says spi-3wire, so every read is on SDA. */
	if ((mode & SPI_3WIRE) && lines->transport.miso == DBI_MISO_AUTO)
		lines->transport.miso = DBI_MISO_SDA;
	return 0;
}

static bool takes_words(const struct gpio_lines *lines, uint8_t bits)
{
	uint8_t eight = 8;

	return ioctl(lines->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) == 0 &&
	       ioctl(lines->fd, SPI_IOC_WR_BITS_PER_WORD, &eight) == 0;
}

/* A controller that declares no word sizes is granted any, and may send bytes all the same. */
static bool has_nine_bits(const struct gpio_lines *lines)
{
	return lines->transport.chosen.interface == PANEL_SPI_3_WIRE && takes_words(lines, 9) &&
	       !takes_words(lines, IMPOSSIBLE_WORD_BITS);
}

/* Two outputs that leave `device` at its default would draw over each other. */
static int claim(const struct gpio_lines *lines, struct error *error)
{
	if (flock(lines->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return 0;
	return error_set(error, -EBUSY,
			 "%s is in use. Give each output a device of its own, or stop the program "
			 "that 'fuser %s' shows",
			 lines->path, lines->path);
}

static int spidev_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	struct gpio_lines *lines = gpio_lines_of(bus);
	int result = gpio_lines_open_device(
		lines,
		"Enable SPI (on a Raspberry Pi, dtparam=spi=on in config.txt), remove any overlay "
		"that gives the panel to a kernel driver, or set 'device' to one of /dev/spidev*",
		error);

	transport_choose_spi(&lines->transport, panel);
	if (result < 0 || (result = gpio_lines_check_dc(lines, error)) < 0 ||
	    (result = claim(lines, error)) < 0 || (result = set_mode(spidev_of(bus), error)) < 0 ||
	    (result = gpio_lines_request(lines, error)) < 0)
		return result;
	return transport_start(&lines->transport,
			       spi_framing(&lines->transport, has_nine_bits(lines)),
			       message_limit(spidev_of(bus)), error);
}

/* /dev/spidevB.C is chip select C of bus B, and may be reached through a symbolic link. */
static void set_names(struct dbi_bus *bus, const char *device)
{
	char resolved[PATH_MAX];
	const char *path = realpath(device, resolved) ? resolved : device;
	const char *dot = strrchr(path, '.');
	size_t length = dot && strstr(path, "spidev") ? (size_t)(dot - path) : strlen(path);

	snprintf(bus->shared_name, sizeof(bus->shared_name), "%.*s",
		 (int)MIN(length, sizeof(bus->shared_name) - 1), path);
	snprintf(bus->device_name, sizeof(bus->device_name), "%.95s", path);
}

static size_t read_limit(const struct settings *settings, const char *key)
{
	/* Even, so that a transfer holds whole 9-bit words. */
	return settings_has(settings, key) ? (size_t)settings_integer(settings, key) & ~(size_t)1
					   : MAX_MESSAGE;
}

int spidev_bus_create_at(const char *device, const struct dbi_bus_setup *setup,
			 struct dbi_bus **bus, struct error *error)
{
	static const struct transport_ops transport_ops = { .transfer = spidev_transfer };
	static const struct dbi_bus_ops ops = { GPIO_LINES_BUS_OPS, .connect = spidev_connect };
	struct spidev *spidev = calloc(1, sizeof(*spidev));
	int result;

	if (!spidev)
		return error_no_memory(error);
	transport_init(&spidev->lines.transport, &transport_ops, setup, TRANSPORT_USUAL_SPI_HZ);
	spidev->lines.transport.bus.ops = &ops;
	spidev->max_message = read_limit(setup->settings, "spi-max-message");
	spidev->has_configured_limit = settings_has(setup->settings, "spi-max-message");
	spidev->max_transfer = read_limit(setup->settings, "spi-max-transfer");
	result = gpio_lines_init(&spidev->lines, setup->settings, device, error);
	if (result < 0) {
		gpio_lines_destroy(&spidev->lines.transport.bus);
		return result;
	}
	*bus = &spidev->lines.transport.bus;
	set_names(*bus, device);
	return 0;
}

int spidev_bus_create(const struct dbi_bus_setup *setup, struct dbi_bus **bus, struct error *error)
{
	const char *device = settings_text(setup->settings, "device");

	return spidev_bus_create_at(device ? device : USUAL_DEVICE, setup, bus, error);
}
