/* Finds the node of a device tree that holds a sequence, or says why there is none. */
#include <string.h>

#include "common/text.h"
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

static int explain_absence(struct import *import, const struct choice *choice, bool was_mentioned)
{
	if (choice->empty) {
		import->line = choice->empty->value.line;
		return refuse(import, "%s is empty, so the file holds no init sequence",
			      choice->empty->name);
	}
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
		if (text_same_name(other->name, sequence->name))
			return refuse(import, "%s stands on line %d too; keep only one",
				      sequence->name, other->value.line);
	}
	return 0;
}

static int read_tree(struct import *import, const struct node *root, bool was_mentioned)
{
	struct choice choice = { 0 };

	for (const struct node *node = root; node; node = node->next) {
		choice.has_firmware_node |= node_mentions(node, "compatible", "panel-mipi-dbi");
		for (size_t i = 0;
		     is_wanted(node, import->options->node) && i < ARRAY_SIZE(vendors); i++)
			consider(&choice, &vendors[i], node);
	}
	if (!choice.sequence)
		return explain_absence(import, &choice, was_mentioned);
	if (choice.other)
		import_note(import, "This is node %s. Node %s has a sequence too; --node chooses.",
			    choice.sequence->node->name, choice.other->name);
	if (check_single(import, choice.sequence) < 0)
		return -EINVAL;
	return choice.vendor->read(import, choice.sequence);
}

/* Whether a line gives `init` a list of cells. */
static bool has_init_cells(const char *text)
{
	for (const char *at = text; *at; at = strchrnul(at, '\n')) {
		struct cursor cursor = { at };

		scan_skip(&cursor, "/");
		at = cursor.at;
		if (strncasecmp(at, "init", strlen("init")) != 0)
			continue;
		cursor.at += strlen("init");
		if (scan_skip(&cursor, "=") == '<')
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
	/* A kernel driver's C has these too, but as the member of a struct. */
	if (strstr(text, "compatible") && strstr(text, "};") && !strstr(text, ".compatible"))
		return PROBE_POSSIBLE;
	return PROBE_NO;
}

static int read_device_tree(struct import *import, const struct import_input *input)
{
	char *text = input->text;
	bool was_mentioned = strstr(text, "init =") || strstr(text, "init=") ||
			     strstr(text, "-init-sequence") || strstr(text, "-on-command =");
	struct node root;
	int result = tree_parse(import, text, &root);

	if (result == 0)
		result = read_tree(import, &root, was_mentioned);
	tree_free(&root);
	return result;
}

const struct importer device_tree_importer = {
	.name = "device-tree",
	.probe = probe_device_tree,
	.read = read_device_tree,
};
