/* Parses the name of a GPIO line. */
#include "common/gpio_address.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/text.h"

#define RASPBERRY_PI_HEADER_LINES 28

static size_t trimmed_length(const char *text, size_t length)
{
	while (length && (isspace((unsigned char)text[length - 1]) || text[length - 1] == ','))
		length--;
	return length;
}

/* Returns the length of @text without its polarity. */
static size_t parse_polarity(const char *text, bool *active_low)
{
	size_t start = strlen(text);

	while (start && !strchr(" \t,", text[start - 1]))
		start--;
	if (!text_same_name(text + start, "active-low") &&
	    !text_same_name(text + start, "active-high"))
		return strlen(text);
	*active_low = text_same_name(text + start, "active-low");
	return trimmed_length(text, start);
}

int gpio_address_parse(const char *text, struct gpio_address *address, struct error *error)
{
	size_t length = parse_polarity(text, &address->active_low);
	int64_t offset;
	char *colon;

	snprintf(address->name, sizeof(address->name), "%.*s", (int)length, text);
	address->offset = -1;
	colon = strrchr(address->name, ':');
	if (colon && text_to_integer(colon + 1, &offset) && offset >= 0 && offset <= UINT16_MAX) {
		*colon = '\0';
		address->offset = (int)offset;
	}
	if (address->offset < 0 && text_to_integer(address->name, &offset) && offset >= 0)
		return error_set(
			error, -EINVAL,
			"'%s' does not name a GPIO line. Give its name, which on a Raspberry "
			"Pi is GPIO%" PRId64 ", or its chip's label and its offset, as in "
			"pinctrl-bcm2711:%" PRId64 "; 'displayctl doctor' lists the chips",
			text, offset, offset);
	if (!address->name[0] || strlen(address->name) >= GPIO_MAX_NAME_SIZE ||
	    (address->offset < 0 && text_to_integer(address->name, &offset)))
		return error_set(error, -EINVAL,
				 "'%s' does not name a GPIO line. Give its name, as in GPIO25, or "
				 "its chip's label and its offset, as in pinctrl-bcm2711:25; "
				 "'displayctl doctor' lists the chips",
				 text);
	return 0;
}

static bool read_line_info(int chip_fd, uint32_t offset, struct gpio_v2_line_info *info)
{
	*info = (struct gpio_v2_line_info){ .offset = offset };
	return ioctl(chip_fd, GPIO_V2_GET_LINEINFO_IOCTL, info) == 0;
}

/*
 * Some Raspberry Pi kernels name a header line after its function, such as SPI_MISO for GPIO9.
 * On the chip of the header, GPIOn is always offset n. Returns that, or -1.
 */
static int raspberry_pi_offset(const char *name, const char *label)
{
	static const char *const labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };
	int64_t number;

	if (strncmp(name, "GPIO", 4) != 0 || !text_to_integer(name + 4, &number) || number < 0 ||
	    number >= RASPBERRY_PI_HEADER_LINES)
		return -1;
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
		if (strcmp(label, labels[i]) == 0)
			return (int)number;
	}
	return -1;
}

static bool find_on_chip(const struct gpio_address *address, struct gpio_location *location)
{
	struct gpiochip_info chip;
	bool found = false;

	if (ioctl(location->chip_fd, GPIO_GET_CHIPINFO_IOCTL, &chip) < 0)
		return false;
	if (address->offset >= 0)
		found = (!strcmp(address->name, chip.label) || !strcmp(address->name, chip.name)) &&
			read_line_info(location->chip_fd, address->offset, &location->info);
	for (uint32_t i = 0; address->offset < 0 && i < chip.lines && !found; i++)
		found = read_line_info(location->chip_fd, i, &location->info) &&
			!strcmp(address->name, location->info.name);
	int header_offset = raspberry_pi_offset(address->name, chip.label);

	if (!found && address->offset < 0 && header_offset >= 0)
		found = read_line_info(location->chip_fd, header_offset, &location->info);
	snprintf(location->name, sizeof(location->name), "%s:%u", chip.name, location->info.offset);
	return found;
}

static int refuse_chip(const char *path, int code, struct error *error)
{
	if (code != EACCES && code != EPERM)
		return error_set(error, -code, "cannot open %s: %s", path, strerror(code));
	return error_set(error, -code,
			 "user %u may not open %s to look for the line. Install displayd's udev "
			 "rules, or add the user to the device's group",
			 (unsigned int)geteuid(), path);
}

int gpio_address_find(const struct gpio_address *address, struct gpio_location *location,
		      struct error *error)
{
	int result = error_set(error, -ENOENT,
			       "no GPIO chip has this line. 'gpioinfo' lists the names, and "
			       "'displayctl doctor' the chips; Linux 5.10 or later is needed");
	glob_t chips;

	if (glob("/dev/gpiochip*", 0, NULL, &chips) != 0)
		return error_set(error, -ENOENT,
				 "there is no /dev/gpiochip*. Enable CONFIG_GPIO_CDEV and the "
				 "board's GPIO controller");
	for (size_t i = 0; i < chips.gl_pathc && result < 0; i++) {
		location->chip_fd = open(chips.gl_pathv[i], O_RDWR | O_CLOEXEC);
		if (location->chip_fd < 0)
			result = refuse_chip(chips.gl_pathv[i], errno, error);
		else if (find_on_chip(address, location))
			result = 0;
		else
			close(location->chip_fd);
	}
	globfree(&chips);
	return result;
}
