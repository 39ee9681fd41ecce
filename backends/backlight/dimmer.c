/* Opens and sets backlight class devices and PWM channels through sysfs. */
#include "backends/backlight/dimmer.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/text.h"

/* bl_power takes fbdev's blanking codes. */
#define CLASS_POWER_ON 0
#define CLASS_POWER_OFF 4
/* udev hands a freshly exported channel to its group a moment later. */
#define EXPORT_PATIENCE (500 * NS_PER_MS)
#define EXPORT_POLL (20 * NS_PER_MS)

static int open_attribute(const char *folder, const char *name, int flags)
{
	char path[DIMMER_PATH_MAX * 2];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, flags | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

static int read_text(const char *folder, const char *name, char *text, size_t size)
{
	int fd = open_attribute(folder, name, O_RDONLY), result;
	ssize_t length;

	text[0] = '\0';
	if (fd < 0)
		return fd;
	length = read(fd, text, size - 1);
	result = length < 0 ? -errno : 0;
	close(fd);
	text[MAX(length, 0)] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return result;
}

/* The number, or a negative errno. */
static int64_t read_number(const char *folder, const char *name)
{
	char text[32];
	int64_t value;
	int result = read_text(folder, name, text, sizeof(text));

	if (result < 0)
		return result;
	return text_to_integer(text, &value) && value >= 0 ? value : -EINVAL;
}

static int put_number(int fd, uint32_t value)
{
	char text[16];
	int length = snprintf(text, sizeof(text), "%" PRIu32 "\n", value);

	return pwrite(fd, text, length, 0) < 0 ? -errno : 0;
}

static int write_text(const char *folder, const char *name, const char *text)
{
	int fd = open_attribute(folder, name, O_WRONLY), result;

	if (fd < 0)
		return fd;
	result = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return result;
}

static int write_number(const char *folder, const char *name, uint32_t value)
{
	char text[16];

	snprintf(text, sizeof(text), "%" PRIu32 "\n", value);
	return write_text(folder, name, text);
}

static bool resolve(const char *class, const char *name, size_t length, char *folder)
{
	return length > 0 && snprintf(folder, DIMMER_PATH_MAX, "%s%.*s", *name == '/' ? "" : class,
				      (int)length, name) < DIMMER_PATH_MAX;
}

bool dimmer_parse_class(const char *text, char folder[DIMMER_PATH_MAX])
{
	return resolve("/sys/class/backlight/", text, strlen(text), folder);
}

bool dimmer_parse_pwm(const char *text, struct pwm_address *address)
{
	const char *colon = strrchr(text, ':'), *option;
	char number[16];
	int64_t channel;
	size_t length;

	if (!colon || !resolve("/sys/class/pwm/", text, colon - text, address->chip))
		return false;
	length = strcspn(colon + 1, " \t");
	option = colon + 1 + length + strspn(colon + 1 + length, " \t");
	if (snprintf(number, sizeof(number), "%.*s", (int)length, colon + 1) >= (int)sizeof(number))
		return false;
	if (!text_to_integer(number, &channel) || channel < 0 || channel > UINT16_MAX)
		return false;
	address->channel = channel;
	address->inverted = text_same_name(option, "active-low");
	return address->inverted || !*option || text_same_name(option, "active-high");
}

/* Higher is better; 0 is no backlight at all. */
static size_t rank_class(const char *folder)
{
	static const char *const types[] = { "raw", "platform", "firmware" };
	char type[16];

	read_text(folder, "type", type, sizeof(type));
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (strcmp(type, types[i]) == 0)
			return i + 1;
	return 0;
}

bool dimmer_find_class(const char *parent, char folder[DIMMER_PATH_MAX])
{
	DIR *listing = opendir(parent);
	size_t best = 0;

	if (!listing)
		return false;
	for (struct dirent *entry; (entry = readdir(listing));) {
		char candidate[DIMMER_PATH_MAX];
		size_t rank;

		if (entry->d_name[0] == '.' || snprintf(candidate, sizeof(candidate), "%s/%s",
							parent, entry->d_name) >= DIMMER_PATH_MAX)
			continue;
		rank = rank_class(candidate);
		if (rank > best || (rank && rank == best && strcmp(candidate, folder) < 0)) {
			memcpy(folder, candidate, sizeof(candidate));
			best = rank;
		}
	}
	closedir(listing);
	return best > 0;
}

static int explain(int code, const char *folder, const char *if_missing, struct error *error)
{
	const char *fix = "";

	if (code == -ENOENT || code == -ENODEV)
		fix = if_missing;
	else if (code == -EACCES || code == -EPERM || code == -EROFS)
		fix = " Give the daemon's user write access there, as the shipped udev rules do.";
	else if (code == -EBUSY)
		fix = " A kernel driver has it; if that is pwm-backlight, name its device in "
		      "'backlight'.";
	return error_set(error, code, "cannot use %s: %s.%s", folder, strerror(-code), fix);
}

int dimmer_open_class(struct dimmer *dimmer, const char *folder, struct error *error)
{
	int64_t full = read_number(folder, "max_brightness");
	int fd = full < 0 ? (int)full : open_attribute(folder, "brightness", O_WRONLY);
	int result;

	*dimmer = (struct dimmer){ .value_fd = fd,
				   .switch_fd = open_attribute(folder, "bl_power", O_WRONLY),
				   .full = MIN(full, INT32_MAX),
				   .switch_values = { CLASS_POWER_OFF, CLASS_POWER_ON },
				   .switched_on = -1 };
	/* bl_power is needed only for a device without levels, as fbtft makes. */
	result = MIN(fd, full == 0 ? dimmer->switch_fd : 0);
	if (result >= 0)
		return 0;
	dimmer_close(dimmer);
	return explain(result, folder, " Set 'backlight' to a name in /sys/class/backlight.",
		       error);
}

static bool is_withheld(const char *folder)
{
	static const char *const names[] = { "period", "duty_cycle", "polarity", "enable" };
	bool is_any = false;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		int fd = open_attribute(folder, names[i], O_WRONLY);

		is_any |= fd == -EACCES;
		if (fd >= 0)
			close(fd);
	}
	return is_any;
}

/* The descriptor of the channel's duty cycle, or a negative errno. */
static int export_channel(const struct pwm_address *address, const char *folder)
{
	int64_t give_up = clock_now() + EXPORT_PATIENCE;
	int result = open_attribute(folder, "duty_cycle", O_WRONLY);

	if (result != -ENOENT)
		return result;
	result = write_number(address->chip, "export", address->channel);
	if (result < 0)
		return result;
	while (is_withheld(folder) && clock_now() < give_up)
		clock_sleep_until(clock_now() + EXPORT_POLL);
	return open_attribute(folder, "duty_cycle", O_WRONLY);
}

static int set_period(const char *folder, uint32_t period)
{
	if (read_number(folder, "period") == period)
		return 0;
	/* The kernel refuses a period shorter than the duty cycle. */
	if (read_number(folder, "duty_cycle") > period)
		write_number(folder, "duty_cycle", 0);
	return write_number(folder, "period", period);
}

static int set_polarity(const char *folder, bool inverted)
{
	const char *wanted = inverted ? "inversed" : "normal";
	char polarity[16];

	read_text(folder, "polarity", polarity, sizeof(polarity));
	if (strcmp(polarity, wanted) == 0)
		return 0;
	/* Many controllers change polarity only while stopped. */
	write_number(folder, "enable", 0);
	return write_text(folder, "polarity", wanted);
}

int dimmer_open_pwm(struct dimmer *dimmer, const struct pwm_address *address, struct error *error)
{
	char folder[DIMMER_PATH_MAX + 16];
	int result;

	snprintf(folder, sizeof(folder), "%s/pwm%" PRIu32, address->chip, address->channel);
	/* A stopped PWM may rest at either level, so off is a duty cycle of 0. */
	*dimmer = (struct dimmer){ .value_fd = export_channel(address, folder),
				   .full = address->period,
				   .switch_values = { 1, 1 },
				   .switched_on = -1 };
	dimmer->switch_fd = open_attribute(folder, "enable", O_WRONLY);
	result = dimmer->value_fd < 0 ? dimmer->value_fd : MIN(dimmer->switch_fd, 0);
	if (result == 0)
		result = set_period(folder, address->period);
	if (result == 0)
		result = set_polarity(folder, address->inverted);
	if (result == 0)
		return 0;
	dimmer_close(dimmer);
	if (result == -EINVAL)
		return error_set(error, result,
				 "%s refuses this frequency or polarity. Try another "
				 "'backlight-pwm-hz', or leave out 'active-low'.",
				 folder);
	return explain(result, folder,
		       " Enable the PWM in the device tree, and set 'backlight-pwm' to a chip in "
		       "/sys/class/pwm and a channel below its npwm.",
		       error);
}

int dimmer_set(struct dimmer *dimmer, uint32_t value)
{
	int result = put_number(dimmer->value_fd, MIN(value, dimmer->full)), on = value > 0;

	if (result < 0 || dimmer->switch_fd < 0 || dimmer->switched_on == on)
		return result;
	dimmer->switched_on = on;
	return put_number(dimmer->switch_fd, dimmer->switch_values[on]);
}

void dimmer_close(struct dimmer *dimmer)
{
	if (dimmer->value_fd >= 0)
		close(dimmer->value_fd);
	if (dimmer->switch_fd >= 0)
		close(dimmer->switch_fd);
	*dimmer = DIMMER_CLOSED;
}
