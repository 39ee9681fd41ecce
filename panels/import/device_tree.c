/* Finds the node of a device tree that holds a sequence, or says why there is none. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/tree.h"

struct vendor {
	const char *property;
	int (*read)(struct import *import, const struct property *sequence);
};

static const struct vendor vendors[] = {
	{ "panel-init-sequence", read_rockchip_node },
	{ "qcom,mdss-dsi-on-command", read_qualcomm_node },
	{ "qcom,mdss-spi-on-command", read_qualcomm_node },
	{ "init", read_fbtft_node },
};

struct choice {
	const struct vendor *vendor;
	const struct property *sequence, *empty;
	const struct node *other;
	/* The node of a display whose driver has the sequence, and a second one. */
	const struct node *plain, *other_plain, *zephyr;
	bool is_disabled, has_firmware_node;
};

static bool is_empty(const struct property *property)
{
	return !property->value.at[strspn(property->value.at, " \t\n<>[]")];
}

/* Qualcomm's sequence may stand two nodes below the panel's. */
static bool is_wanted(const struct node *node, const char *name)
{
	for (int depth = 0; name && node && depth < 3; depth++, node = node->parent) {
		if (text_same_name(node->name + (node->name[0] == '&'), name + (name[0] == '&')) ||
		    text_same_name(node->label, name))
			return true;
	}
	return !name;
}

static void consider(struct choice *choice, const struct vendor *vendor, const struct node *node)
{
	const struct property *sequence = node_property(node, vendor->property);
	bool is_disabled = node_mentions(node, "status", "disabled");

	if (!sequence)
		return;
	if (is_empty(sequence)) {
		choice->empty = sequence;
	} else if (!choice->sequence || (choice->is_disabled && !is_disabled)) {
		choice->other = choice->sequence ? choice->sequence->node : NULL;
		choice->vendor = vendor;
		choice->sequence = sequence;
		choice->is_disabled = is_disabled;
	} else if (!choice->other) {
		choice->other = node;
	}
}

static void consider_plain(struct choice *choice, const struct node *node, char *const *shipped)
{
	static const char *const zephyr[] = { "mdac",
					      "colmod",
					      "porch-param",
					      "madctl",
					      "pixel-format",
					      "mipi-max-frequency",
					      "multiplex-ratio",
					      "cmd-data-gpios" };
	const struct property *compatible = node_property(node, "compatible");

	for (size_t i = 0; compatible && i < ARRAY_SIZE(zephyr); i++) {
		if (node_property(node, zephyr[i]) && node_property(node, "width"))
			choice->zephyr = node;
	}
	if (!compatible || choice->other_plain || node_mentions(node, "status", "disabled"))
		return;
	for (; shipped && *shipped; shipped++) {
		if (!strchr(*shipped, '-') && property_mentions(compatible, *shipped)) {
			*(choice->plain ? &choice->other_plain : &choice->plain) = node;
			return;
		}
	}
}

static int read_plain(struct import *import, const struct choice *choice)
{
	struct panel *named = controller_named_in(
		node_property(choice->plain, "compatible")->value.at, FAMILY_ANY);

	if (!named && !import->parent)
		return refuse(import,
			      "node %s has no init sequence, and is compatible with several "
			      "panels; choose with --extends",
			      choice->plain->name);
	panel_destroy(named);
	if (choice->other_plain)
		import_note(import, "This is node %s. Node %s is a display too; --node chooses.",
			    choice->plain->name, choice->other_plain->name);
	return read_node_without_sequence(import, choice->plain);
}

/* A node that only adds to one in another file lacks its driver, bus and size. */
static int check_complete(struct import *import, const struct choice *choice)
{
	const struct node *node = choice->sequence->node;

	if ((node->name[0] != '&' && strcmp(node->name, "__overlay__") != 0) ||
	    node_property(node, "compatible"))
		return 0;
	import->line = choice->sequence->value.line;
	if (choice->vendor->read == read_fbtft_node && !import->parent &&
	    !node_property(node, "buswidth"))
		return refuse(
			import,
			"%s adds to a node that is in an included file, with its controller and "
			"bus. Add --header with that file, or name the panel with --extends",
			node->name);
	import_note(import,
		    "%s adds to a node that is in an included file, whose bus and other "
		    "properties are not known; --header reads that file.",
		    node->name);
	return 0;
}

static int explain_absence(struct import *import, const struct choice *choice, bool was_mentioned)
{
	if (choice->empty) {
		import->line = choice->empty->value.line;
		return refuse(import, "%s is empty, so the file holds no init sequence",
			      choice->empty->name);
	}
	if (choice->zephyr)
		return refuse(import,
			      "node %s is for Zephyr, which has a property for each register and "
			      "keeps the "
			      "commands in its driver. Extend a shipped panel, and copy the values "
			      "into [init]",
			      choice->zephyr->name);
	if (import->options->node)
		return refuse(import, "no node named %s holds an init sequence",
			      import->options->node);
	if (choice->has_firmware_node)
		return refuse(import,
			      "the file holds no init sequence: a panel-mipi-dbi node keeps "
			      "it in a firmware file. Import that .bin or its .txt");
	if (was_mentioned)
		return refuse(import,
			      "the file holds no init sequence: it is commented out. Remove "
			      "the comment marks, or see 'displayctl panel list'");
	return refuse(import, "the file holds no init sequence: there is no init, "
			      "panel-init-sequence or qcom,mdss-dsi-on-command. Look in the files "
			      "that it includes, or see 'displayctl panel list'");
}

static int check_single(struct import *import, const struct property *sequence)
{
	for (const struct property *other = sequence->next; other; other = other->next) {
		import->line = sequence->value.line;
		if (other->block == sequence->block && text_same_name(other->name, sequence->name))
			return refuse(import, "%s stands on line %d too; keep only one",
				      sequence->name, other->value.line);
	}
	return 0;
}

static int read_tree(struct import *import, const struct node *root, bool was_mentioned)
{
	struct choice choice = { 0 };
	char **shipped = panel_list();

	for (const struct node *node = root; node; node = node->next) {
		choice.has_firmware_node |= node_mentions(node, "compatible", "panel-mipi-dbi");
		for (size_t i = 0;
		     is_wanted(node, import->options->node) && i < ARRAY_SIZE(vendors); i++)
			consider(&choice, &vendors[i], node);
		if (is_wanted(node, import->options->node))
			consider_plain(&choice, node, shipped);
	}
	panel_list_free(shipped);
	if (!choice.sequence && choice.plain && !choice.empty && !choice.zephyr &&
	    !choice.has_firmware_node && !was_mentioned)
		return read_plain(import, &choice);
	if (!choice.sequence)
		return explain_absence(import, &choice, was_mentioned);
	if (choice.other)
		import_note(import, "This is node %s. Node %s has a sequence too; --node chooses.",
			    choice.sequence->node->name, choice.other->name);
	if (check_single(import, choice.sequence) < 0 || check_complete(import, &choice) < 0)
		return -EINVAL;
	return choice.vendor->read(import, choice.sequence);
}

/* Whether `init` is given a list of cells. */
static bool has_init_cells(const char *text)
{
	for (const char *at = text; *at; at += MAX(scan_word_length(at), 1)) {
		if (strncasecmp(at, "init", strlen("init")) != 0)
			continue;
		struct cursor cursor = { at + strlen("init") };

		if (scan_skip(&cursor, "") == '=' && scan_skip(&cursor, "=") == '<')
			return true;
	}
	return false;
}

static enum probe_score probe_device_tree(const struct import_input *input)
{
	static const char *const marks[] = { "/dts-v1/", "panel-init-sequence", "qcom,mdss", NULL };
	const char *text = input->text;

	if (scan_mentions_any(text, marks) || has_init_cells(text))
		return PROBE_CERTAIN;
	for (const char *at = text; (at = strstr(at, "compatible")); at++) {
		struct cursor value = { at + strlen("compatible") };

		/* A kernel driver's C has this too, but as the member of a struct. */
		if (scan_skip(&value, "") == '=' && scan_skip(&value, "=") == '"' &&
		    (at == text || at[-1] != '.'))
			return PROBE_LIKELY;
	}
	return PROBE_NO;
}

static int read_device_tree(struct import *import, const struct import_input *input)
{
	char *text = input->text;
	bool was_mentioned = strstr(text, "init =") || strstr(text, "init=") ||
			     strstr(text, "-init-sequence") || strstr(text, "-on-command =");
	const struct import_options *options = import->options;
	char *headers[IMPORT_MAX_HEADERS] = { 0 };
	const char *path = import->path;
	struct tree tree = { 0 };
	int result = 0;

	for (size_t i = 0; result == 0 && i < options->n_headers; i++) {
		import->path = options->headers[i].path;
		headers[i] = strdup(options->headers[i].text);
		result = headers[i] ? tree_parse(import, headers[i], &tree)
				    : error_no_memory(import->error);
	}
	import->path = path;
	if (result == 0)
		result = tree_parse(import, text, &tree);
	if (result == 0)
		result = read_tree(import, &tree.root, was_mentioned);
	import->path = path;
	tree_free(&tree);
	for (size_t i = 0; i < options->n_headers; i++)
		free(headers[i]);
	return result;
}

const struct importer device_tree_importer = {
	.name = "device-tree",
	.probe = probe_device_tree,
	.read = read_device_tree,
};
