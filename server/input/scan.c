/* Matches devices by path and by name. Names come from sysfs, so only a match is ever opened. */
#include "server/input/scan.h"

#include <ctype.h>
#include <fnmatch.h>
#include <glob.h>
#include <linux/major.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define ALL_DEVICES "/dev/input/event*"
#define NAME_SIZE 128

void devices_close(struct list *list)
{
	list_for_each_safe(struct input_device, device, list, link)
		device->ops->destroy(device);
	list_init(list);
}

static void copy_trimmed(char to[NAME_SIZE], const char *from, size_t length)
{
	for (; length > 0 && isspace((unsigned char)*from); length--)
		from++;
	while (length > 0 && isspace((unsigned char)from[length - 1]))
		length--;
	snprintf(to, NAME_SIZE, "%.*s", (int)length, from);
}

bool device_name_matches(const char *patterns, const char *name)
{
	char pattern[NAME_SIZE], trimmed[NAME_SIZE];

	copy_trimmed(trimmed, name, strlen(name));
	while (*patterns) {
		size_t length = strcspn(patterns, "|");

		copy_trimmed(pattern, patterns, length);
		/* A real name may have brackets in it. */
		if (strcasecmp(pattern, trimmed) == 0 ||
		    fnmatch(pattern, trimmed, FNM_CASEFOLD) == 0)
			return true;
		patterns += length + (patterns[length] == '|');
	}
	return false;
}

/* False unless @path is a node of the kernel's input subsystem. */
static bool identify(const char *path, dev_t *number, char name[NAME_SIZE])
{
	char name_path[64], line[NAME_SIZE] = "";
	struct stat status;
	FILE *file;

	if (stat(path, &status) < 0 || !S_ISCHR(status.st_mode) ||
	    major(status.st_rdev) != INPUT_MAJOR)
		return false;
	*number = status.st_rdev;
	snprintf(name_path, sizeof(name_path), "/sys/dev/char/%u:%u/device/name", major(*number),
		 minor(*number));
	file = fopen(name_path, "re");
	if (file && !fgets(line, sizeof(line), file))
		line[0] = '\0';
	if (file)
		fclose(file);
	copy_trimmed(name, line, strlen(line));
	return true;
}

static void explain_no_match(struct error *problem)
{
	char names[256] = "", name[NAME_SIZE];
	glob_t paths = { 0 };
	dev_t number;

	glob(ALL_DEVICES, 0, NULL, &paths);
	for (size_t i = 0, used = 0; i < paths.gl_pathc && used < sizeof(names); i++)
		if (identify(paths.gl_pathv[i], &number, name))
			used += snprintf(names + used, sizeof(names) - used, "%s'%s'",
					 used ? ", " : "", name);
	globfree(&paths);
	error_format(
		problem,
		"no input device matches. Connect it and load its driver or overlay, or correct "
		"'device-name' or 'device'. Present now: %s.",
		names[0] ? names : "none");
}

static bool is_taken(const struct scan *scan, dev_t number)
{
	for (size_t i = 0; i < scan->n_taken; i++)
		if (scan->taken[i] == number)
			return true;
	return false;
}

static void open_evdev(struct scan *scan, struct scan_target *target, const char *path,
		       dev_t number)
{
	struct input_device *device;

	if (scan->n_taken == SCAN_MAX_DEVICES) {
		error_format(&target->problem,
			     "%d input devices are open, which is the limit. Match fewer.",
			     SCAN_MAX_DEVICES);
	} else if (evdev_open(path, target->config, &device, &target->problem) == 0) {
		scan->taken[scan->n_taken++] = device->number = number;
		target->has_evdev = true;
		list_add(&target->opened, &device->link);
	}
}

static void scan_evdev(struct scan *scan, struct scan_target *target)
{
	const char *path = settings_text(target->config->settings, "device");
	const char *patterns = settings_text(target->config->settings, "device-name");
	bool has_match = false;
	glob_t paths = { 0 };

	glob(path ? path : ALL_DEVICES, 0, NULL, &paths);
	for (size_t i = 0; i < paths.gl_pathc; i++) {
		char name[NAME_SIZE];
		dev_t number;

		if (!identify(paths.gl_pathv[i], &number, name) ||
		    (patterns && !device_name_matches(patterns, name)))
			continue;
		has_match = true;
		if (!is_taken(scan, number))
			open_evdev(scan, target, paths.gl_pathv[i], number);
	}
	globfree(&paths);
	if (target->has_evdev || target->problem.text[0])
		return;
	if (has_match)
		error_format(
			&target->problem,
			"another [input] section has this device already. Match it only once.");
	else
		explain_no_match(&target->problem);
}

void scan_run(struct scan *scan)
{
	devices_close(&scan->closing);
	for (size_t i = 0; i < scan->n_targets; i++) {
		struct scan_target *target = &scan->targets[i];
		struct input_device *device;
		struct error error;

		if (input_config_uses_evdev(target->config))
			scan_evdev(scan, target);
		if (!input_config_uses_gpio(target->config) || target->has_gpio)
			continue;
		if (gpio_input_open(target->config, &device, &error) == 0)
			list_add(&target->opened, &device->link);
		else
			error_format(&target->problem, "%s.", error.text);
	}
}
