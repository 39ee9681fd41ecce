/* Checks devices, GPIO lines and the config without a daemon. It sends nothing to a panel. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/displayctl/bringup/findings.h"
#include "common/gpio_address.h"
#include "common/ini_file.h"
#include "common/text.h"
#include "panels/board/board.h"

#define SERVICE_USER "displayd"
#define BUFSIZ_PATH "/sys/module/spidev/parameters/bufsiz"
#define GOOD_BUFSIZ 32768
#define MAX_CONFIG_SIZE (1 << 20)
/* The daemon refuses a section with more. */
#define MAX_KEYS 256

static const struct device_kind {
	const char *backend, *pattern, *usual;
	/* Where the backend looks for a device that is given without a folder. */
	const char *folder;
	const char *if_missing;
} kinds[] = {
	{ "spidev", "/dev/spidev*", "/dev/spidev0.0", "",
	  "Enable SPI (on a Raspberry Pi, dtparam=spi=on in config.txt), and remove any overlay "
	  "that gives the panel to a kernel driver." },
	{ "i2c", "/dev/i2c-*", "/dev/i2c-1", "",
	  "Load the i2c-dev module, and enable I2C (on a Raspberry Pi, dtparam=i2c_arm=on)." },
	{ "ioctl", "/dev/dbi[0-9]*", "/dev/dbi0", "",
	  "Install the displayd-dbi module, and add its device-tree overlay." },
	{ "drm", "/dev/dri/card*", "auto", "/dev/dri/",
	  "Enable the board's KMS driver and its panel's overlay." },
	{ "fbdev", "/dev/fb[0-9]*", "/dev/fb0", "/dev/", "Enable the board's framebuffer driver." },
};

/* Root may open anything, so for root the check is made as the service's user. */
static const struct passwd *service_user(void)
{
	return geteuid() == 0 ? getpwnam(SERVICE_USER) : NULL;
}

static bool may_use(const char *path)
{
	const struct passwd *user = service_user();
	pid_t child;
	int status;

	if (!user)
		return access(path, R_OK | W_OK) == 0;
	child = fork();
	if (child == 0) {
		const struct group *video = getgrnam("video");
		gid_t groups[64] = { video ? video->gr_gid : user->pw_gid };
		int count = ARRAY_SIZE(groups) - 1;

		_exit(getgrouplist(user->pw_name, user->pw_gid, groups + 1, &count) < 0 ||
		      setgroups(count + 1, groups) < 0 || setgid(user->pw_gid) < 0 ||
		      setuid(user->pw_uid) < 0 || access(path, R_OK | W_OK) < 0);
	}
	return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static bool check_access(struct findings *findings, const char *path, enum verdict if_not)
{
	const struct group *group;
	struct stat node;

	if (may_use(path))
		return true;
	group = stat(path, &node) == 0 && node.st_gid ? getgrgid(node.st_gid) : NULL;
	findings_add(findings, if_not, "%s: %s may not open it", path,
		     service_user() ? "the user " SERVICE_USER : "this user");
	findings_fix("Install displayd's udev rules and run 'udevadm trigger'%s%s. To check for "
		     "the service's user, run this as root.",
		     group ? ", or add the user to the group " : "", group ? group->gr_name : "");
	return false;
}

static void describe_chip(struct findings *findings, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct gpiochip_info chip;

	if (fd >= 0 && ioctl(fd, GPIO_GET_CHIPINFO_IOCTL, &chip) == 0)
		findings_add(findings, VERDICT_OK, "%s: lines %s:0 to %s:%u", path, chip.label,
			     chip.label, chip.lines - 1);
	if (fd >= 0)
		close(fd);
}

/* Returns how many there are. */
static size_t list_devices(struct findings *findings, const char *pattern, bool are_chips)
{
	glob_t found;
	size_t count;

	if (glob(pattern, 0, NULL, &found) != 0)
		return 0;
	for (count = 0; count < found.gl_pathc; count++) {
		const char *path = found.gl_pathv[count];

		if (!check_access(findings, path, VERDICT_WARNING))
			continue;
		if (are_chips)
			describe_chip(findings, path);
		else
			findings_add(findings, VERDICT_OK, "%s", path);
	}
	globfree(&found);
	return count;
}

void examine_devices(struct findings *findings)
{
	size_t count = 0;

	findings_heading("Devices");
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		count += list_devices(findings, kinds[i].pattern, false);
	if (!count) {
		findings_add(findings, VERDICT_WARNING,
			     "there is no SPI, I2C, DRM or fbdev device");
		findings_fix("%s", kinds[0].if_missing);
	}
	if (!list_devices(findings, "/dev/gpiochip*", true)) {
		findings_add(findings, VERDICT_WARNING,
			     "there is no GPIO chip for D/C, reset and TE");
		findings_fix("Enable CONFIG_GPIO_CDEV and the board's GPIO controller.");
	}
}

void examine_bufsiz(struct findings *findings)
{
	char *text;
	size_t size;
	long bufsiz;

	if (file_read(BUFSIZ_PATH, 1 << 16, &text, &size, NULL) < 0)
		return;
	bufsiz = strtol(text, NULL, 10);
	free(text);
	findings_add(findings, bufsiz < GOOD_BUFSIZ ? VERDICT_WARNING : VERDICT_OK,
		     "spidev's bufsiz is %ld: one system call sends at most that many bytes",
		     bufsiz);
	if (bufsiz < GOOD_BUFSIZ)
		findings_fix("Add spidev.bufsiz=65536 to the kernel command line, and reboot.");
}

struct config_check {
	struct findings *findings;
	const char *path, *only;
	int n_outputs;
	/* Of the section that is being read, if it is a chosen output. */
	struct section {
		bool is_chosen, has_board, has_dc, has_reset, has_interface;
		char backend[32], device[256], control_bus[32], control_device[256];
	} section;
	/* The keys of that section. */
	struct settings *keys;
};

static void check_line(struct findings *findings, const char *key, const char *line)
{
	struct gpio_address address = { 0 };
	struct gpio_location location;
	struct error error;
	char subject[128], chip[64];

	snprintf(subject, sizeof(subject), "%s = %s", key, line);
	if (gpio_address_parse(line, &address, &error) < 0 ||
	    gpio_address_find(&address, &location, &error) < 0) {
		findings_explain(findings, subject, error.text);
		return;
	}
	close(location.chip_fd);
	snprintf(chip, sizeof(chip), "/dev/%.*s", (int)strcspn(location.name, ":"), location.name);
	if (!check_access(findings, chip, VERDICT_FAULT))
		return;
	if (!(location.info.flags & GPIO_V2_LINE_FLAG_USED) ||
	    strncmp(location.info.consumer, "displayd ", strlen("displayd ")) == 0) {
		findings_add(findings, VERDICT_OK, "%s: line %s", subject, location.name);
		return;
	}
	findings_add(findings, VERDICT_FAULT, "%s: line %s is in use by '%s'", subject,
		     location.name,
		     location.info.consumer[0] ? location.info.consumer : "the kernel");
	findings_fix(
		"Stop that program, remove the overlay that claims the line, or wire another.");
}

static void check_device(struct findings *findings, const struct device_kind *kind, const char *key,
			 const char *name)
{
	char path[PATH_MAX];
	struct stat node;

	snprintf(path, sizeof(path), "%s%s", strchr(name, '/') ? "" : kind->folder, name);
	if (stat(path, &node) < 0 || !S_ISCHR(node.st_mode)) {
		findings_add(findings, VERDICT_FAULT, "there is no device %s", path);
		findings_fix("%s Or set '%s' to one of %s.", kind->if_missing, key, kind->pattern);
	} else if (check_access(findings, path, VERDICT_FAULT)) {
		findings_add(findings, VERDICT_OK, "%s can be opened", path);
	}
}

static void check_spi_wiring(struct findings *findings, const struct section *section)
{
	if (!section->has_dc && !section->has_interface) {
		findings_add(findings, VERDICT_WARNING,
			     "no dc-gpio is set, which most panels need");
		findings_fix("Name the line that goes to the module's DC, RS or A0 pin.");
	}
	if (!section->has_reset && !section->has_board) {
		findings_add(findings, VERDICT_WARNING, "no reset-gpio is set");
		findings_fix("Wire the module's reset pin and name it, or tie that pin high.");
	}
	examine_bufsiz(findings);
	examine_core_clock(findings);
}

static const struct device_kind *find_kind(const char *backend)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (text_same_name(kinds[i].backend, backend))
			return &kinds[i];
	return NULL;
}

static void check_devices(struct findings *findings, const struct section *section,
			  const struct device_kind *kind)
{
	const struct device_kind *control = find_kind(section->control_bus);
	const char *name = section->device[0] ? section->device : kind->usual;
	bool is_found_by_daemon = text_same_name(name, "auto") && !strcmp(kind->usual, "auto");

	if (!is_found_by_daemon)
		check_device(findings, kind, "device", name);
	if (control && section->control_device[0])
		check_device(findings, control, "control-device", section->control_device);
	if (kind == find_kind("spidev"))
		check_spi_wiring(findings, section);
}

static void check_key(struct config_check *check, const char *key, const char *value)
{
	struct section *section = &check->section;
	size_t length = strlen(key);

	if (section->has_board && text_same_name(value, "none"))
		return;
	if (text_same_name(key, "backend"))
		snprintf(section->backend, sizeof(section->backend), "%s", value);
	if (text_same_name(key, "device"))
		snprintf(section->device, sizeof(section->device), "%s", value);
	if (text_same_name(key, "control-bus"))
		snprintf(section->control_bus, sizeof(section->control_bus), "%s", value);
	if (text_same_name(key, "control-device"))
		snprintf(section->control_device, sizeof(section->control_device), "%s", value);
	section->has_dc |= text_same_name(key, "dc-gpio");
	section->has_reset |= text_same_name(key, "reset-gpio");
	section->has_interface |= text_same_name(key, "interface");
	if (length > 5 && text_same_name(key + length - 5, "-gpio"))
		check_line(check->findings, key, value);
}

/* Checks the wiring that the section's board supplies. False if the board cannot be read. */
static bool check_board(struct config_check *check)
{
	const char *backend = settings_text(check->keys, "backend"), *key;
	struct board *board;
	struct error error;

	if (board_load(settings_text(check->keys, "board"), &board, &error) < 0) {
		findings_explain(check->findings, "board", error.text);
		return false;
	}
	for (size_t i = 0; (key = settings_key_at(board->output, i)); i++) {
		if (!settings_has(check->keys, key) &&
		    (!backend || settings_is(board->output, "backend", backend)))
			check_key(check, key, settings_text(board->output, key));
	}
	board_destroy(board);
	return true;
}

static void check_section(struct config_check *check)
{
	struct section *section = &check->section;
	const struct device_kind *kind;
	const char *key;

	section->has_board = settings_has(check->keys, "board");
	for (size_t i = 0; (key = settings_key_at(check->keys, i)); i++)
		check_key(check, key, settings_text(check->keys, key));
	if (section->has_board && !check_board(check))
		return;
	kind = find_kind(section->backend);
	if (kind)
		check_devices(check->findings, section, kind);
	else
		findings_add(check->findings, VERDICT_OK, "backend %s has no device to check",
			     section->backend);
}

static void end_section(struct config_check *check)
{
	if (check->keys)
		check_section(check);
	settings_destroy(check->keys);
	check->keys = NULL;
}

/* Whether @heading is that of an output, and of the one called @only if that is given. */
static bool is_chosen(const char *heading, const char *only)
{
	size_t word = strlen("output"), length;

	if (strncasecmp(heading, "output", word) != 0)
		return false;
	heading += word + strspn(heading + word, " \t.:\"");
	length = strcspn(heading, "\"");
	return !only || !length || (strlen(only) == length && !strncmp(heading, only, length));
}

static void visit_entry(void *data, const struct ini_entry *entry)
{
	struct config_check *check = data;
	struct section *section = &check->section;

	if (entry->key) {
		if (check->keys && !settings_key_at(check->keys, MAX_KEYS))
			settings_put(check->keys, entry->key, entry->value, check->path);
		return;
	}
	end_section(check);
	*section = (struct section){ is_chosen(entry->section, check->only), .backend = "memory" };
	if (!section->is_chosen)
		return;
	check->n_outputs++;
	check->keys = settings_create();
	findings_heading("[%s] in %s", entry->section, check->path);
}

static void visit_fault(void *data, int line, const char *message)
{
	struct config_check *check = data;

	findings_add(check->findings, VERDICT_FAULT, "%s:%d: %s", check->path, line, message);
	findings_fix("Correct the line. 'displayd --config %s --check' checks every key.",
		     check->path);
}

void examine_config(struct findings *findings, const char *path, const char *only)
{
	struct config_check check = { findings, path, only };
	struct error error;
	char *text;

	if (text_read(path, MAX_CONFIG_SIZE, &text, &error) < 0) {
		findings_heading("Config");
		findings_add(findings, VERDICT_FAULT, "%s", error.text);
		findings_fix("Give --config the file that displayd is started with.");
		return;
	}
	ini_file_parse(text, &(struct ini_visitor){ visit_entry, visit_fault, &check });
	end_section(&check);
	free(text);
	if (check.n_outputs)
		return;
	findings_heading("Config");
	findings_add(findings, VERDICT_WARNING, "%s has no [output %s] section", path,
		     only ? only : "NAME");
	findings_fix("Run 'displayctl setup BOARD', or add one that sets backend and panel; "
		     "displayd.conf(5) has examples.");
}
