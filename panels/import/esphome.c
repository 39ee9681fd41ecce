/* A display of an ESPHome configuration, with its init_sequence. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/scan.h"

#ifdef HAVE_LIBYAML
#include <yaml.h>

/* libyaml takes quadratic time in each of these. */
#define MAX_DEPTH 64
#define MAX_ANCHORS 1000
#define MAX_SUBSTITUTIONS 1000
#define MAX_MERGES 4
#define MAX_TEXT 128

struct reader {
	struct import *import;
	yaml_document_t document;
	const yaml_node_t *substitutions, *display;
	char text[MAX_TEXT];
};

static const yaml_node_t *node_at(struct reader *reader, int index)
{
	return yaml_document_get_node(&reader->document, index);
}

static const char *scalar(const yaml_node_t *node)
{
	return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static size_t n_items(const yaml_node_t *node)
{
	return node && node->type == YAML_SEQUENCE_NODE
		       ? (size_t)(node->data.sequence.items.top - node->data.sequence.items.start)
		       : 0;
}

static const yaml_node_t *item(struct reader *reader, const yaml_node_t *node, size_t index)
{
	return node_at(reader, node->data.sequence.items.start[index]);
}

/* The value of @key in a mapping, or in one that << merges into it. Takes and may give NULL. */
static const yaml_node_t *get(struct reader *reader, const yaml_node_t *node, const char *key)
{
	for (int i = 0; node && node->type == YAML_MAPPING_NODE && i < MAX_MERGES; i++) {
		const yaml_node_pair_t *start = node->data.mapping.pairs.start;
		const yaml_node_pair_t *end =
			start + MIN(node->data.mapping.pairs.top - start, MAX_SUBSTITUTIONS);

		node = NULL;
		for (const yaml_node_pair_t *pair = start; pair < end; pair++) {
			const char *name = scalar(node_at(reader, pair->key));

			if (strcasecmp(name, key) == 0)
				return node_at(reader, pair->value);
			if (strcmp(name, "<<") == 0)
				node = node_at(reader, pair->value);
		}
	}
	return NULL;
}

static const char *substitution(struct reader *reader, const char *name)
{
	const struct import_options *options = reader->import->options;
	const yaml_node_t *node = get(reader, reader->substitutions, name);
	size_t length = strlen(name);

	for (size_t i = 0; i < options->n_defines; i++) {
		if (strncmp(options->defines[i], name, length) == 0 &&
		    options->defines[i][length] == '=')
			return options->defines[i] + length + 1;
	}
	return node ? scalar(node) : NULL;
}

/* Puts the text of @node, with $name and ${name} replaced, in reader->text. */
static int expand(struct reader *reader, const yaml_node_t *node)
{
	size_t size = 0;

	if (node)
		reader->import->line = node->start_mark.line + 1;
	for (const char *at = scalar(node); *at && size < MAX_TEXT - 1;) {
		if (*at != '$') {
			reader->text[size++] = *at++;
			continue;
		}
		char name[MAX_TEXT];

		at += 1 + (at[1] == '{');
		snprintf(name, sizeof(name), "%.*s", (int)MIN(scan_word_length(at), MAX_TEXT), at);
		at += strlen(name);
		at += *at == '}';
		const char *value = substitution(reader, name);

		if (!value)
			return refuse(reader->import,
				      "the substitution %s is not defined; add -D %s=VALUE", name,
				      name);
		while (*value && size < MAX_TEXT - 1)
			reader->text[size++] = *value++;
	}
	reader->text[size] = '\0';
	return 0;
}

/* These two leave @value alone if @node is NULL. */
static int read_number(struct reader *reader, const yaml_node_t *node, int32_t max, int32_t *value)
{
	int64_t number;

	if (!node)
		return 0;
	if (expand(reader, node) < 0)
		return -EINVAL;
	if (!text_to_integer(reader->text, &number) || number < 0 || number > max)
		return refuse(reader->import, "expected a number from 0 to %d, but found '%s'", max,
			      reader->text);
	*value = number;
	return 0;
}

static int read_bool(struct reader *reader, const yaml_node_t *node, bool *value)
{
	if (expand(reader, node) < 0)
		return -EINVAL;
	if (node && !text_to_bool(reader->text, value))
		return refuse(reader->import, "expected true or false, but found '%s'",
			      reader->text);
	return 0;
}

static int read_delay(struct reader *reader, const char *text)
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

static int read_step(struct reader *reader, const yaml_node_t *step)
{
	const yaml_node_t *delay = get(reader, step, "delay");
	size_t count = n_items(step);

	if (expand(reader, delay ? delay : step) < 0)
		return -EINVAL;
	if (delay || strncasecmp(reader->text, "delay", strlen("delay")) == 0)
		return read_delay(reader, reader->text + (delay ? 0 : strlen("delay")));
	for (size_t i = 0; i < MAX(count, 1); i++) {
		int32_t byte = 0;

		if (read_number(reader, count ? item(reader, step, i) : step, 0xff, &byte) < 0 ||
		    (i ? import_parameter : import_command)(reader->import, byte) < 0)
			return -EINVAL;
	}
	return 0;
}

static int read_dimensions(struct reader *reader)
{
	const yaml_node_t *node = get(reader, reader->display, "dimensions");
	struct panel *panel = &reader->import->panel;
	int32_t degrees = 0;

	if (*scalar(node)) {
		if (expand(reader, node) < 0)
			return -EINVAL;
		if (!text_to_pair(reader->text, 'x', &panel->width, &panel->height) ||
		    MIN(panel->width, panel->height) < 1)
			return refuse(reader->import,
				      "expected dimensions such as 240x320, but found '%s'",
				      reader->text);
	}
	node = node ? node : reader->display;
	if (read_number(reader, get(reader, node, "width"), PANEL_MAX_SIZE, &panel->width) < 0 ||
	    read_number(reader, get(reader, node, "height"), PANEL_MAX_SIZE, &panel->height) < 0 ||
	    read_number(reader, get(reader, node, "offset_width"), PANEL_MAX_SIZE,
			&panel->offset_x) < 0 ||
	    read_number(reader, get(reader, node, "offset_height"), PANEL_MAX_SIZE,
			&panel->offset_y) < 0 ||
	    expand(reader, get(reader, reader->display, "rotation")) < 0)
		return -EINVAL;
	reader->import->has_offset = panel->offset_x || panel->offset_y;
	degrees = strtol(reader->text, NULL, 10) % 360;
	if (degrees % 90)
		return refuse(reader->import, "rotation takes 0, 90, 180 or 270");
	reader->import->rotation = (degrees / 90 + 4) % 4;
	return 0;
}

/* ESPHome sends MADCTL, the pixel format and the inversion after the sequence. */
static int read_picture(struct reader *reader)
{
	const yaml_node_t *transform = get(reader, reader->display, "transform");
	const yaml_node_t *order = get(reader, reader->display, "color_order");
	struct import *import = reader->import;
	const struct panel *model = import->inherits_init ? import->parent : NULL;
	bool swaps = false, mirror_x = model && model->mirror_x && !transform;
	bool mirror_y = model && model->mirror_y && !transform, invert = model && model->invert;

	if (read_bool(reader, get(reader, transform, "swap_xy"), &swaps) < 0 ||
	    read_bool(reader, get(reader, transform, "mirror_x"), &mirror_x) < 0 ||
	    read_bool(reader, get(reader, transform, "mirror_y"), &mirror_y) < 0 ||
	    read_bool(reader, get(reader, reader->display, "invert_colors"), &invert) < 0 ||
	    expand(reader, order) < 0)
		return -EINVAL;
	if (order && strcasecmp(reader->text, "rgb") != 0 && strcasecmp(reader->text, "bgr") != 0)
		return refuse(import, "color_order takes rgb or bgr, not '%s'", reader->text);
	bool bgr = order ? strcasecmp(reader->text, "bgr") == 0 : !model || model->bgr;

	if (!order)
		import_note(import,
			    "The display has no color_order; if red is blue, add --color-order %s.",
			    bgr ? "rgb" : "bgr");
	if (expand(reader, get(reader, reader->display, "pixel_mode")) < 0)
		return -EINVAL;
	bool is_18_bit = *reader->text ? strncmp(reader->text, "18", 2) == 0
				       : model && panel_usual_format(model) == WIRE_RGB666;
	uint8_t madctl =
		swaps * MADCTL_MV | mirror_x * MADCTL_MX | mirror_y * MADCTL_MY | bgr * MADCTL_BGR;

	return import_imply(import, madctl, is_18_bit ? WIRE_RGB666 : WIRE_RGB565, invert);
}

static int read_model(struct reader *reader)
{
	static const char *const video[] = { "rgb", "dsi", "st7701s", NULL };
	struct import *import = reader->import;
	const char *platform = scalar(get(reader, reader->display, "platform"));

	if (expand(reader, get(reader, reader->display, "bus_mode")) < 0)
		return -EINVAL;
	if (strcasestr(platform, "qspi") || strcasecmp(reader->text, "quad") == 0)
		return refuse(import,
			      "this display needs quad SPI, a bus that displayd does not have");
	if (scan_mentions_any(platform, video))
		return refuse(import,
			      "%s is a video-mode display, whose timings are not read from "
			      "ESPHome; copy them into a panel file",
			      platform);
	if (expand(reader, get(reader, reader->display, "model")) < 0)
		return -EINVAL;
	if (strcasecmp(reader->text, "custom") == 0 &&
	    get(reader, reader->display, "init_sequence"))
		return 0;
	struct panel *model = controller_named_in(reader->text, FAMILY_ANY);

	if (import_extend_controller(import,
				     model ? model : controller_named_in(platform, FAMILY_ANY)) < 0)
		return -EINVAL;
	if (!import->parent && !*reader->text && get(reader, reader->display, "init_sequence"))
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

static int choose_display(struct reader *reader, const yaml_node_t *displays)
{
	const struct import_options *options = reader->import->options;
	const char *wanted = options->sequences ? options->sequences : options->node;
	size_t count = n_items(displays), n_found = 0;
	char names[256] = "", number[24];

	for (size_t i = 0; i < MAX(count, 1); i++) {
		const yaml_node_t *display = count ? item(reader, displays, i) : displays;
		const char *id = scalar(get(reader, display, "id"));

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

static int read_document(struct reader *reader)
{
	const yaml_node_t *root = yaml_document_get_root_node(&reader->document);
	const yaml_node_t *displays = get(reader, root, "display");
	struct import *import = reader->import;

	/* A pasted piece may start below `display:`. */
	if (!displays && (get(reader, root, "init_sequence") || n_items(root)))
		displays = root;
	if (!displays)
		return refuse(import,
			      "the file has no 'display:'; import the file or package that has");
	reader->substitutions = get(reader, root, "substitutions");
	if (choose_display(reader, displays) < 0 || read_model(reader) < 0)
		return -EINVAL;
	const yaml_node_t *steps = get(reader, reader->display, "init_sequence");

	if (steps && steps->type != YAML_SEQUENCE_NODE) {
		import->line = steps->start_mark.line + 1;
		return refuse(
			import,
			"init_sequence is not a list. If it is included, paste the list here");
	}
	if (!n_items(steps) && !import->inherits_init)
		return refuse(import, "init_sequence is empty, so the file holds no init sequence");
	for (size_t i = 0; i < n_items(steps); i++) {
		if (read_step(reader, item(reader, steps, i)) < 0)
			return -EINVAL;
	}
	if (read_dimensions(reader) < 0)
		return -EINVAL;
	return import->panel.dialect == DIALECT_DCS ? read_picture(reader) : 0;
}

static int explain_syntax(struct import *import, const yaml_parser_t *parser, const char *text)
{
	const char *line = text;

	import->line = parser->problem_mark.line + 1;
	for (int i = 1; i < import->line && strchr(line, '\n'); i++)
		line = strchr(line, '\n') + 1;
	return refuse(import, "this is not valid YAML: %s",
		      memchr(line, '\t', strcspn(line, "\n"))
			      ? "it has a tab where YAML needs spaces"
		      : parser->problem ? parser->problem
					: "out of memory");
}

static int check_limits(struct import *import, yaml_parser_t *parser, const char *text)
{
	int depth = 0, anchors = 0;

	for (yaml_token_type_t type = YAML_NO_TOKEN; type != YAML_STREAM_END_TOKEN;) {
		yaml_token_t token;

		if (!yaml_parser_scan(parser, &token))
			return explain_syntax(import, parser, text);
		type = token.type;
		yaml_token_delete(&token);
		depth += type == YAML_BLOCK_SEQUENCE_START_TOKEN ||
			 type == YAML_BLOCK_MAPPING_START_TOKEN ||
			 type == YAML_FLOW_SEQUENCE_START_TOKEN ||
			 type == YAML_FLOW_MAPPING_START_TOKEN;
		depth -= depth &&
			 (type == YAML_BLOCK_END_TOKEN || type == YAML_FLOW_SEQUENCE_END_TOKEN ||
			  type == YAML_FLOW_MAPPING_END_TOKEN);
		anchors += type == YAML_ANCHOR_TOKEN || type == YAML_ALIAS_TOKEN ||
			   type == YAML_TAG_DIRECTIVE_TOKEN;
		if (depth > MAX_DEPTH || anchors > MAX_ANCHORS)
			return refuse(import,
				      "the file has more than the limit of %d levels or %d anchors "
				      "and aliases",
				      MAX_DEPTH, MAX_ANCHORS);
	}
	return 0;
}

static int read_esphome(struct import *import, const struct import_input *input)
{
	struct reader reader = { import };
	int result = 0;

	import->kind = "ESPHome configuration";
	/* libyaml takes only UTF-8, and comments may be in another encoding. */
	for (char *at = input->text; *at; at++)
		*at = (unsigned char)*at < 0x7f ? *at : '_';
	for (int pass = 0; result == 0 && pass < 2; pass++) {
		yaml_parser_t parser;

		if (!yaml_parser_initialize(&parser))
			return error_no_memory(import->error);
		yaml_parser_set_input_string(&parser, (unsigned char *)input->text,
					     strlen(input->text));
		if (pass == 0)
			result = check_limits(import, &parser, input->text);
		else if (!yaml_parser_load(&parser, &reader.document))
			result = explain_syntax(import, &parser, input->text);
		yaml_parser_delete(&parser);
	}
	if (result < 0)
		return result;
	result = read_document(&reader);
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
