/* The status record of an [input NAME] section. */
#include <stdio.h>
#include <string.h>

#include "server/input/input.h"
#include "server/output/output.h"
#include "server/requests/status_page.h"

#define LIST_SIZE 512

static void append(char list[LIST_SIZE], const char *separator, const char *item)
{
	size_t used = strlen(list);

	if (item)
		snprintf(list + used, LIST_SIZE - used, "%s%s", used ? separator : "", item);
}

static void describe_match(struct status_page *page, const struct input_config *config)
{
	char match[LIST_SIZE] = "";

	append(match, ", ", settings_text(config->settings, "device-name"));
	append(match, ", ", settings_text(config->settings, "device"));
	for (size_t i = 0; i < config->n_buttons; i++)
		append(match, ", ", config->buttons[i].line);
	append(match, ", ", settings_text(config->settings, "encoder-a-gpio"));
	append(match, ", ", settings_text(config->settings, "encoder-b-gpio"));
	status_text(page, "match", match);
}

static void describe_devices(struct status_page *page, const struct input *input)
{
	/* In the order of enum device_kind. */
	static const char *const kind_names[] = { "touch", "multitouch", "pointer",
						  "keys",  "encoder",	 "gpio" };
	char paths[LIST_SIZE] = "", names[LIST_SIZE] = "", kinds[LIST_SIZE] = "";
	unsigned int all_kinds = 0;
	bool has_evdev = false;
	int count = 0;

	list_for_each(const struct input_device, device, &input->devices, link) {
		append(paths, ", ", device->path);
		append(names, ", ", device->name);
		all_kinds |= device->kinds;
		has_evdev |= device->number != 0;
		count++;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kind_names); i++)
		append(kinds, ",", all_kinds >> i & 1 ? kind_names[i] : NULL);
	status_text(page, "kind", kinds);
	status_integer(page, "devices", count);
	status_text(page, "device", paths);
	status_text(page, "device_name", names);
	status_flag(page, "grabbed", has_evdev && settings_bool(input->config->settings, "grab"));
}

void status_describe_input(struct status_page *page, const struct input *input,
			   const struct client *viewer)
{
	const struct output *output = input_output(input);
	struct calibration calibration =
		output ? input_calibration(input, output, NULL) : CALIBRATION_IDENTITY;
	char numbers[CALIBRATION_TEXT_SIZE];

	status_text(page, "name", input->config->name);
	status_text(page, "output", output ? output->name : NULL);
	describe_match(page, input->config);
	describe_devices(page, input);
	/* Watching this count would show when keys are pressed for another user's app. */
	status_integer(page, "events", viewer->is_administrator ? (int64_t)input->n_events : 0);
	status_text(page, "calibration", calibration_format(&calibration, numbers));
	status_text(page, "calibration_file", input->config->calibration_file);
	status_integer(page, "transform", output ? output_transform(output) : 0);
	status_text(page, "problem", input->problem.text);
}
