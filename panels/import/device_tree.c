/* Finds the node of a device tree that holds a sequence, or says why there is none. */
#include <string.h>

#include "common/text.h"
#include "panels/import/tree.h"

struct vendor {
	const char *property;
	int (*read)(struct draft *draft, const struct property *sequence);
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

static int explain_absence(struct draft *draft, const struct choice *choice, bool was_mentioned)
{
	if (choice->empty) {
		draft->line = choice->empty->value.line;
		return refuse(draft, "%s is empty, so the file holds no init sequence",
			      choice->empty->name);
	}
	if (draft->options->node)
		return refuse(draft, "no node named %s holds an init sequence",
			      draft->options->node);
	if (choice->has_firmware_node)
		return refuse(draft, "the file holds no init sequence: a panel-mipi-dbi node keeps "
				     "it in a firmware file. Import that .bin or its .txt");
	if (was_mentioned)
		return refuse(draft, "the file holds no init sequence: it is commented out. Remove "
				     "the comment marks, or see 'displayctl panel list'");
	return refuse(draft, "the file holds no init sequence: there is no init, "
			     "panel-init-sequence or qcom,mdss-dsi-on-command. Look in the files "
			     "that it includes, or see 'displayctl panel list'");
}

static int check_single(struct draft *draft, const struct property *sequence)
{
	for (const struct property *other = sequence->next; other; other = other->next) {
		draft->line = sequence->value.line;
		if (text_same_name(other->name, sequence->name))
			return refuse(draft, "%s stands on line %d too; keep only one",
				      sequence->name, other->value.line);
	}
	return 0;
}

static int read_tree(struct draft *draft, const struct node *root, bool was_mentioned)
{
	struct choice choice = { 0 };

	for (const struct node *node = root; node; node = node->next) {
		choice.has_firmware_node |= node_mentions(node, "compatible", "panel-mipi-dbi");
		for (size_t i = 0; is_wanted(node, draft->options->node) && i < ARRAY_SIZE(vendors);
		     i++)
			consider(&choice, &vendors[i], node);
	}
	if (!choice.sequence)
		return explain_absence(draft, &choice, was_mentioned);
	if (choice.other)
		draft_note(draft, "This is node %s. Node %s has a sequence too; --node chooses.",
			   choice.sequence->node->name, choice.other->name);
	if (check_single(draft, choice.sequence) < 0)
		return -EINVAL;
	return choice.vendor->read(draft, choice.sequence);
}

int read_device_tree(struct draft *draft, char *text)
{
	bool was_mentioned = strstr(text, "init =") || strstr(text, "init=") ||
			     strstr(text, "-init-sequence") || strstr(text, "-on-command =");
	struct node root;
	int result = tree_parse(draft, text, &root);

	if (result == 0)
		result = read_tree(draft, &root, was_mentioned);
	tree_free(&root);
	return result;
}
