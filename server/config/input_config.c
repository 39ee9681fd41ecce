/* Checks the keys of an [input NAME] section, and reads its calibration. */
#include "server/config/input_config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "common/gpio_address.h"
#include "common/key_names.h"
#include "common/text.h"
#include "common/utf8.h"

#define CALIBRATION_MAX_SIZE 65536

static const struct setting_key input_keys[] = {
	{ "enabled", SETTING_BOOL, .fallback = "yes" },
	{ "output", SETTING_TEXT },
	{ "device", SETTING_TEXT },
	{ "device-name", SETTING_TEXT },
	{ "grab", SETTING_BOOL, .fallback = "no" },
	{ "filter", SETTING_BOOL, .words = "auto", .fallback = "auto" },
	{ "min-pressure", SETTING_INTEGER, 0, INT32_MAX, NULL, "1" },
	{ "calibration", SETTING_TEXT },
	{ "calibration-file", SETTING_TEXT },
	{ "calibration-rotate", SETTING_WORD, .words = "0|90|180|270|auto", .fallback = "auto" },
	{ "swap-xy", SETTING_BOOL, .fallback = "no" },
	{ "invert-x", SETTING_BOOL, .fallback = "no" },
	{ "invert-y", SETTING_BOOL, .fallback = "no" },
	{ "invert-steps", SETTING_BOOL, .fallback = "no" },
	{ "encoder-a-gpio", SETTING_TEXT },
	{ "encoder-b-gpio", SETTING_TEXT },
	{ "encoder-steps-per-period", SETTING_WORD, .words = "1|2|4", .fallback = "1" },
	/* In the order of enum gpio_bias. */
	{ "bias", SETTING_WORD, .words = "as-is|pull-up|pull-down|none", .fallback = "pull-up" },
	{ "debounce-ms", SETTING_REAL, 0, 1000, NULL, "10" },
	{ 0 },
};

struct input_config *input_config_create(const char *name)
{
	struct input_config *input = calloc(1, sizeof(*input));

	if (!input)
		return NULL;
	snprintf(input->name, sizeof(input->name), "%s", name);
	input->settings = settings_create();
	if (input->settings)
		return input;
	free(input);
	return NULL;
}

void input_config_destroy(struct input_config *input)
{
	settings_destroy(input->settings);
	free(input->buttons);
	free(input->button_keys);
	free(input->calibration_file);
	free(input);
}

bool input_config_uses_evdev(const struct input_config *input)
{
	return settings_has(input->settings, "device") ||
	       settings_has(input->settings, "device-name");
}

bool input_config_uses_gpio(const struct input_config *input)
{
	return input->n_buttons > 0 || settings_has(input->settings, "encoder-a-gpio");
}

static int blame(const struct input_config *input, const char *key, int result, struct error *error)
{
	if (result < 0)
		settings_blame(input->settings, key, error);
	return result;
}

bool input_key_names_button(const char *key)
{
	return (strncasecmp(key, "key", 3) == 0 || strncasecmp(key, "btn", 3) == 0) &&
	       (key[3] == '_' || key[3] == '-');
}

/* The length of the first line of a list. A comma may also stand before a polarity. */
static size_t first_line_length(const char *list)
{
	size_t length = strcspn(list, ",");
	const char *next = list + length + strspn(list + length, ", \t");

	if (strncasecmp(next, "active", strlen("active")) == 0)
		return (size_t)(next - list) + strcspn(next, ",");
	while (length > 0 && strchr(" \t", list[length - 1]))
		length--;
	return length;
}

static bool is_same_line(const struct gpio_address *address, const char *line)
{
	struct gpio_address other = { 0 };

	return line && gpio_address_parse(line, &other, NULL) == 0 &&
	       other.offset == address->offset && strcmp(other.name, address->name) == 0;
}

static bool uses_line(const struct input_config *input, const struct gpio_address *address)
{
	for (size_t i = 0; i < input->n_buttons; i++)
		if (is_same_line(address, input->buttons[i].line))
			return true;
	return is_same_line(address, settings_text(input->settings, "encoder-a-gpio")) ||
	       is_same_line(address, settings_text(input->settings, "encoder-b-gpio"));
}

/* A board's button gives way when the user has another use for its line. */
static int read_button(struct input_config *input, const char *key, bool is_from_board,
		       struct error *error)
{
	const char *list = settings_text(input->settings, key);
	struct button_config button;
	int result = key_from_name(key, &button.code, error);

	for (size_t length; result == 0 && *list; list += length + strspn(list + length, ", \t")) {
		struct gpio_address address = { 0 };

		length = first_line_length(list);
		snprintf(button.line, sizeof(button.line), "%.*s", (int)length, list);
		result = gpio_address_parse(button.line, &address, error);
		if (result < 0 || (is_from_board && uses_line(input, &address)))
			continue;
		if (uses_line(input, &address))
			return error_set(error, -EEXIST,
					 "this section uses the line '%s' twice. Give each button "
					 "its own line.",
					 button.line);
		if (input->n_buttons == INPUT_MAX_BUTTONS)
			return error_set(error, -E2BIG, "an input can have %d buttons at most.",
					 INPUT_MAX_BUTTONS);
		input->buttons[input->n_buttons++] = button;
	}
	return result;
}

/* Any key name is a valid config key, so the table of those is made from the section itself. */
static int check_keys(struct input_config *input, struct error *error)
{
	size_t count = 0, n_keys = 0;
	const char *key;

	for (size_t i = 0; (key = settings_key_at(input->settings, i)); i++)
		count += input_key_names_button(key);
	input->button_keys = calloc(count + 1, sizeof(*input->button_keys));
	input->buttons = calloc(INPUT_MAX_BUTTONS, sizeof(*input->buttons));
	if (!input->button_keys || !input->buttons)
		return error_no_memory(error);
	for (size_t i = 0; (key = settings_key_at(input->settings, i)); i++) {
		bool is_from_board = !settings_key_at(input->settings, i + input->n_board_keys);
		int result = input_key_names_button(key)
				     ? read_button(input, key, is_from_board, error)
				     : 0;

		if (result < 0)
			return blame(input, key, result, error);
		if (input_key_names_button(key))
			input->button_keys[n_keys++] = (struct setting_key){ key, SETTING_TEXT };
	}
	input->key_tables[0] = input_keys;
	input->key_tables[1] = input->button_keys;
	return settings_check(input->settings, input->key_tables, error);
}

static int check_encoder(const struct input_config *input, struct error *error)
{
	static const char *const keys[] = { "encoder-a-gpio", "encoder-b-gpio" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		const char *line = settings_text(input->settings, keys[i]);
		int result =
			line ? gpio_address_parse(line, &(struct gpio_address){ 0 }, error) : 0;

		if (result == 0 && line && !settings_has(input->settings, keys[!i]))
			result = error_set(error, -EINVAL,
					   "an encoder has two lines. Set '%s' too.", keys[!i]);
		if (result < 0)
			return blame(input, keys[i], result, error);
	}
	return 0;
}

static int check_source(const struct input_config *input, struct error *error)
{
	const char *path = settings_text(input->settings, "device");
	const char *name = settings_text(input->settings, "device-name");

	if (name && !utf8_is_printable(name))
		return blame(
			input, "device-name",
			error_set(
				error, -EINVAL,
				"'device-name' has a control character, or the file is not UTF-8. "
				"Save it as UTF-8."),
			error);
	if (path && *path != '/')
		return blame(
			input, "device",
			error_set(error, -EINVAL,
				  "'device' takes a path such as /dev/input/event0, not '%.80s'. "
				  "To match a name, use 'device-name'.",
				  path),
			error);
	if (input_config_uses_evdev(input) || input_config_uses_gpio(input) ||
	    !settings_bool(input->settings, "enabled"))
		return 0;
	return error_set(
		error, -EINVAL,
		"[input %s] names no device. Set 'device-name' or 'device', or give a GPIO "
		"line for a key, as in KEY_ENTER = GPIO5.",
		input->name);
}

/* The swap comes first, so that invert-x and invert-y are the axes of the glass. */
static enum transform read_axis_mapping(const struct settings *settings)
{
	enum transform mapping =
		settings_bool(settings, "swap-xy") ? TRANSFORM_MIRROR_270 : TRANSFORM_NORMAL;

	if (settings_bool(settings, "invert-x"))
		mapping = transform_combine(mapping, TRANSFORM_MIRROR);
	if (settings_bool(settings, "invert-y"))
		mapping = transform_combine(mapping, TRANSFORM_MIRROR_180);
	return mapping;
}

static int read_calibration(struct input_config *input, struct error *error)
{
	const char *path = settings_text(input->settings, "calibration-file");
	const char *numbers = settings_text(input->settings, "calibration");
	int result = numbers ? calibration_parse(numbers, &input->calibration, error) : 0;
	struct stat status;
	char *text;

	if (result < 0)
		return blame(input, "calibration", result, error);
	if (!numbers)
		input->calibration.matrix = CALIBRATION_IDENTITY;
	input->axis_mapping = read_axis_mapping(input->settings);
	if (asprintf(&text, path ? "%s" : DISPLAYD_SYSCONFDIR "/%s.calibration",
		     path ? path : input->name) < 0)
		return error_no_memory(error);
	path = input->calibration_file = text;
	if (stat(path, &status) < 0 && errno == ENOENT)
		return 0;
	result = text_read(path, CALIBRATION_MAX_SIZE, &text, error);
	if (result < 0)
		return blame(input, "calibration-file", result, error);
	input->axis_mapping = TRANSFORM_NORMAL;
	input->is_from_file = true;
	result = calibration_parse(text, &input->calibration, error);
	if (result < 0)
		error_prefix(error, "%s: ", path);
	free(text);
	return result;
}

int input_config_check(struct input_config *input, struct error *error)
{
	int result = check_keys(input, error);

	if (result == 0)
		result = check_encoder(input, error);
	if (result == 0)
		result = check_source(input, error);
	return result < 0 ? result : read_calibration(input, error);
}
