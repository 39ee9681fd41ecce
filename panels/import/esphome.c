/* A display of an ESPHome configuration, with its init_sequence. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"

#ifdef HAVE_LIBYAML
#include "panels/import/yaml_file.h"

static int read_delay(struct yaml_file *reader, const char *text)
{
	char *unit;
	unsigned long time = strtoul(text, &unit, 10);
	bool has_number = unit > text && time <= PANEL_MAX_DELAY_MS;

	unit += strspn(unit, " \t");
	if (!has_number || (strcasecmp(unit, "ms") != 0 && strcasecmp(unit, "s") != 0))
		return refuse(reader->import,
			      "expected a delay such as 'delay 120ms', but found '%s'",
			      reader->text);
	return import_delay(reader->import, strlen(unit) == 1 ? 1000 * time : time);
}

static int read_step(struct yaml_file *reader, const yaml_node_t *step)
{
	const yaml_node_t *delay = yaml_file_get(reader, step, "delay");
	size_t count = yaml_file_length(step);

	if (yaml_file_expand(reader, delay ? delay : step) < 0)
		return -EINVAL;
	if (delay || strncasecmp(reader->text, "delay", strlen("delay")) == 0)
		return read_delay(reader, reader->text + (delay ? 0 : strlen("delay")));
	for (size_t i = 0; i < MAX(count, 1); i++) {
		int32_t byte = 0;

		if (yaml_file_number(reader, count ? yaml_file_item(reader, step, i) : step, 0xff,
				     &byte) < 0 ||
		    (i ? import_parameter : import_command)(reader->import, byte) < 0)
			return -EINVAL;
	}
	return 0;
}

static int read_dimensions(struct yaml_file *reader)
{
	const yaml_node_t *node = yaml_file_get(reader, reader->display, "dimensions");
	struct panel *panel = &reader->import->panel;
	int32_t degrees = 0;

	if (*yaml_file_text(node)) {
		if (yaml_file_expand(reader, node) < 0)
			return -EINVAL;
		if (!text_to_pair(reader->text, 'x', &panel->width, &panel->height) ||
		    MIN(panel->width, panel->height) < 1)
			return refuse(reader->import,
				      "expected dimensions such as 240x320, but found '%s'",
				      reader->text);
	}
	node = node ? node : reader->display;
	if (yaml_file_number(reader, yaml_file_get(reader, node, "width"), PANEL_MAX_SIZE,
			     &panel->width) < 0 ||
	    yaml_file_number(reader, yaml_file_get(reader, node, "height"), PANEL_MAX_SIZE,
			     &panel->height) < 0 ||
	    yaml_file_number(reader, yaml_file_get(reader, node, "offset_width"), PANEL_MAX_SIZE,
			     &panel->offset_x) < 0 ||
	    yaml_file_number(reader, yaml_file_get(reader, node, "offset_height"), PANEL_MAX_SIZE,
			     &panel->offset_y) < 0 ||
	    yaml_file_expand(reader, yaml_file_get(reader, reader->display, "rotation")) < 0)
		return -EINVAL;
	reader->import->has_offset = panel->offset_x || panel->offset_y;
	degrees = strtol(reader->text, NULL, 10) % 360;
	if (degrees % 90)
		return refuse(reader->import, "rotation takes 0, 90, 180 or 270");
	reader->import->rotation = (degrees / 90 + 4) % 4;
	return 0;
}

/* ESPHome sends MADCTL, the pixel format and the inversion after the sequence. */
static int read_picture(struct yaml_file *reader)
{
	const yaml_node_t *transform = yaml_file_get(reader, reader->display, "transform");
	const yaml_node_t *order = yaml_file_get(reader, reader->display, "color_order");
	struct import *import = reader->import;
	const struct panel *model = import->inherits_init ? import->parent : NULL;
	bool swaps = false, mirror_x = model && model->mirror_x && !transform;
	bool mirror_y = model && model->mirror_y && !transform, invert = model && model->invert;

	if (yaml_file_bool(reader, yaml_file_get(reader, transform, "swap_xy"), &swaps) < 0 ||
	    yaml_file_bool(reader, yaml_file_get(reader, transform, "mirror_x"), &mirror_x) < 0 ||
	    yaml_file_bool(reader, yaml_file_get(reader, transform, "mirror_y"), &mirror_y) < 0 ||
	    yaml_file_bool(reader, yaml_file_get(reader, reader->display, "invert_colors"),
			   &invert) < 0 ||
	    yaml_file_expand(reader, order) < 0)
		return -EINVAL;
	if (order && strcasecmp(reader->text, "rgb") != 0 && strcasecmp(reader->text, "bgr") != 0)
		return refuse(import, "color_order takes rgb or bgr, not '%s'", reader->text);
	bool bgr = order ? strcasecmp(reader->text, "bgr") == 0 : !model || model->bgr;

	if (!order)
		import_note(import,
			    "The display has no color_order; if red is blue, add --color-order %s.",
			    bgr ? "rgb" : "bgr");
	if (yaml_file_expand(reader, yaml_file_get(reader, reader->display, "pixel_mode")) < 0)
		return -EINVAL;
	bool is_18_bit = *reader->text ? strncmp(reader->text, "18", 2) == 0
				       : model && panel_usual_format(model) == WIRE_RGB666;
	uint8_t madctl =
		swaps * MADCTL_MV | mirror_x * MADCTL_MX | mirror_y * MADCTL_MY | bgr * MADCTL_BGR;

	return import_imply(import, madctl, is_18_bit ? WIRE_RGB666 : WIRE_RGB565, invert);
}

static int read_model(struct yaml_file *reader)
{
	static const char *const video[] = { "rgb", "dsi", "st7701s", NULL };
	struct import *import = reader->import;
	const char *platform = yaml_file_text(yaml_file_get(reader, reader->display, "platform"));

	if (yaml_file_expand(reader, yaml_file_get(reader, reader->display, "bus_mode")) < 0)
		return -EINVAL;
	if (strcasestr(platform, "qspi") || strcasecmp(reader->text, "quad") == 0)
		return refuse(import,
			      "this display needs quad SPI, a bus that displayd does not have");
	if (scan_mentions_any(platform, video))
		return refuse(import,
			      "%s is a video-mode display, whose timings are not read from "
			      "ESPHome; copy them into a panel file",
			      platform);
	if (yaml_file_expand(reader, yaml_file_get(reader, reader->display, "model")) < 0)
		return -EINVAL;
	if (strcasecmp(reader->text, "custom") == 0 &&
	    yaml_file_get(reader, reader->display, "init_sequence"))
		return 0;
	struct panel *model = controller_named_in(reader->text, FAMILY_ANY);

	if (import_extend_controller(import,
				     model ? model : controller_named_in(platform, FAMILY_ANY)) < 0)
		return -EINVAL;
	if (!import->parent && !*reader->text &&
	    yaml_file_get(reader, reader->display, "init_sequence"))
		return 0;
	if (!import->parent)
		return refuse(
			import,
			"the sequence of the model '%s' is built into ESPHome, and init_sequence "
			"only adds to it. Name its controller, as in --extends st7789",
			reader->text);
	import->inherits_init = true;
	import_note(import, "The model's own sequence is in ESPHome; that of %s stands in for it.",
		    import->parent_name);
	/* Monochrome models have their size in their name: "SSD1306 128x32". */
	const char *size = strpbrk(reader->text, " _");

	if (size && !text_to_pair(size + 1, 'x', &import->panel.width, &import->panel.height))
		import->panel.width = import->panel.height = 0;
	return 0;
}

static int choose_display(struct yaml_file *reader, const yaml_node_t *displays)
{
	const struct import_options *options = reader->import->options;
	const char *wanted = options->sequences ? options->sequences : options->node;
	size_t count = yaml_file_length(displays), n_found = 0;
	char names[256] = "", number[24];

	for (size_t i = 0; i < MAX(count, 1); i++) {
		const yaml_node_t *display = count ? yaml_file_item(reader, displays, i) : displays;
		const char *id = yaml_file_text(yaml_file_get(reader, display, "id"));

		snprintf(number, sizeof(number), "%zu", i + 1);
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 i ? ", " : "", *id ? id : number);
		if (!wanted || strcmp(wanted, id) == 0 || strcmp(wanted, number) == 0) {
			reader->display = display;
			n_found++;
		}
	}
	if (n_found != 1)
		return refuse(reader->import, "choose a display with --sequence: %s", names);
	return 0;
}

static int read_document(struct yaml_file *reader)
{
	const yaml_node_t *root = yaml_document_get_root_node(&reader->document);
	const yaml_node_t *displays = yaml_file_get(reader, root, "display");
	struct import *import = reader->import;

	/* A pasted piece may start below `display:`. */
	if (!displays && (yaml_file_get(reader, root, "init_sequence") || yaml_file_length(root)))
		displays = root;
	if (!displays)
		return refuse(import,
			      "the file has no 'display:'; import the file or package that has");
	reader->substitutions = yaml_file_get(reader, root, "substitutions");
	if (choose_display(reader, displays) < 0 || read_model(reader) < 0)
		return -EINVAL;
	const yaml_node_t *steps = yaml_file_get(reader, reader->display, "init_sequence");

	if (steps && steps->type != YAML_SEQUENCE_NODE) {
		import->line = steps->start_mark.line + 1;
		return refuse(
			import,
			"init_sequence is not a list. If it is included, paste the list here");
	}
	if (!yaml_file_length(steps) && !import->inherits_init)
		return refuse(import, "init_sequence is empty, so the file holds no init sequence");
	for (size_t i = 0; i < yaml_file_length(steps); i++) {
		if (read_step(reader, yaml_file_item(reader, steps, i)) < 0)
			return -EINVAL;
	}
	if (read_dimensions(reader) < 0)
		return -EINVAL;
	return import->panel.dialect == DIALECT_DCS ? read_picture(reader) : 0;
}

static int read_esphome(struct import *import, const struct import_input *input)
{
	struct yaml_file reader = { import };

	import->kind = "ESPHome configuration";
	if (yaml_file_load(&reader, input->text) < 0)
		return -EINVAL;
	int result = read_document(&reader);

	yaml_document_delete(&reader.document);
	return result;
}
#else
static int read_esphome(struct import *import, const struct import_input *input)
{
	return refuse(import, "this is an ESPHome configuration, and this displayctl was built "
			      "without libyaml");
}
#endif

static enum probe_score probe_esphome(const struct import_input *input)
{
	bool has_display = false, has_platform = false;

	for (struct cursor line = { input->text }; scan_skip(&line, "-");
	     line.at = strchrnul(line.at, '\n')) {
		const char *rest = line.at + scan_word_length(line.at);
		bool opens_block =
			*rest == ':' && strchr("\n#!&[", rest[1 + strspn(rest + 1, " \t")]);

		has_display |=
			opens_block && strncasecmp(line.at, "display:", strlen("display:")) == 0;
		has_platform |= strncasecmp(line.at, "platform:", strlen("platform:")) == 0;
		if ((has_display && has_platform) ||
		    (opens_block &&
		     strncasecmp(line.at, "init_sequence:", strlen("init_sequence:")) == 0))
			return PROBE_CERTAIN;
	}
	return PROBE_NO;
}

const struct importer esphome_importer = {
	.name = "esphome",
	.probe = probe_esphome,
	.read = read_esphome,
};
