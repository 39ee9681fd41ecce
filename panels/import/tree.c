/* Parses device tree source into nodes and properties. */
#include "panels/import/tree.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

#define MAX_ITEMS 65536
#define MAX_DEPTH 256
#define DELETE_PROPERTY "/delete-property/"

struct parser {
	struct import *import;
	struct cursor cursor;
	struct tree *tree;
	/* The braces that are open. The first stands for the file. */
	struct block {
		struct node *node;
		int number;
	} open[MAX_DEPTH], *current;
};

static void copy_trimmed(char name[64], const char *start, const char *end)
{
	while (start < end && (unsigned char)*start <= ' ')
		start++;
	while (start < end && (unsigned char)end[-1] <= ' ')
		end--;
	size_t length = MIN(end - start, 63);

	memcpy(name, start, length);
	name[length] = '\0';
}

/* A name is the last word before its = or {, whatever stray text came first. */
static const char *last_word(const char *start, const char *end)
{
	while (start < end && (unsigned char)end[-1] <= ' ')
		end--;
	while (start < end && (unsigned char)end[-1] > ' ' && end[-1] != ':')
		end--;
	return end;
}

static void *allocate(struct parser *parser, size_t size)
{
	void *item = ++parser->tree->n_items <= MAX_ITEMS ? calloc(1, size) : NULL;

	if (!item)
		import_error(parser->import,
			     "the tree has more than the limit of %d nodes and properties",
			     MAX_ITEMS);
	return item;
}

static int compare_labels(const void *a, const void *b)
{
	return strcmp(((const struct node *)a)->label, ((const struct node *)b)->label);
}

static int compare_names(const void *a, const void *b)
{
	const struct node *one = a, *other = b;

	if (one->parent != other->parent)
		return (uintptr_t)one->parent < (uintptr_t)other->parent ? -1 : 1;
	return strcmp(one->name, other->name);
}

/* The earlier node that @named adds to, or NULL. */
static struct node *find_earlier(struct parser *parser, const struct node *named)
{
	const struct property *target = strcmp(named->name, "__overlay__") == 0
						? node_property(named->parent, "target")
						: NULL;
	const char *reference = target ? strchr(target->value.at, '&') : named->name;
	struct node key = { 0 }, **found = NULL;

	if (reference && *reference == '&') {
		copy_trimmed(key.label, reference + 1,
			     reference + 1 + scan_word_length(reference + 1));
		found = tfind(&key, &parser->tree->by_label, compare_labels);
	}
	if (found)
		return *found;
	found = tfind(named, &parser->tree->by_name, compare_names);
	/* Two of one name within the same braces are alternatives under an #if. */
	return found && ((*found)->named_in != parser->current->number || *named->name == '/' ||
			 *named->name == '&')
		       ? *found
		       : NULL;
}

static int open_node(struct parser *parser, const char *start, const char *brace)
{
	struct tree *tree = parser->tree;
	struct node named = { parser->current->node };
	const char *colon = memchr(start, ':', brace - start);

	if (parser->current == &parser->open[MAX_DEPTH - 1])
		return refuse(parser->import, "the tree is nested deeper than the limit of %d",
			      MAX_DEPTH);
	copy_trimmed(named.name, last_word(start, brace), brace);
	if (colon)
		copy_trimmed(named.label, last_word(start, colon), colon);
	struct node *node = find_earlier(parser, &named);

	if (!node) {
		node = allocate(parser, sizeof(*node));
		if (!node)
			return -EINVAL;
		*node = named;
		tree->last = tree->last->next = node;
	}
	if (!node->label[0])
		memcpy(node->label, named.label, sizeof(node->label));
	if (!tsearch(node, &tree->by_name, compare_names) ||
	    (node->label[0] && !tsearch(node, &tree->by_label, compare_labels)))
		return error_no_memory(parser->import->error);
	node->named_in = parser->current->number;
	*++parser->current = (struct block){ node, ++tree->n_blocks };
	return 0;
}

/* Stops at an = too, so that the caller can report the missing semicolon. */
static char *value_end(const char *at)
{
	while (*at && !strchr(";=", *at) &&
	       !(at[0] == '\n' && at[1 + strspn(at + 1, " \t")] == '}'))
		at = *at == '"' ? scan_string_end(at) : at + 1;
	return (char *)at;
}

static int add_property(struct parser *parser, const char *start, char *mark)
{
	struct property *property = allocate(parser, sizeof(*property));
	char *end = *mark == '=' ? value_end(mark + 1) : mark;
	bool is_last = !*end;

	if (!property)
		return -EINVAL;
	copy_trimmed(property->name, last_word(start, mark), mark);
	property->value = (struct cursor){ *mark == '=' ? mark + 1 : mark, parser->cursor.line };
	property->path = parser->import->path;
	property->block = parser->current->number;
	property->is_deleted = strncmp(start, DELETE_PROPERTY, strlen(DELETE_PROPERTY)) == 0;
	property->node = parser->current->node;
	property->next = property->node->properties;
	property->node->properties = property;
	if (*end == '=')
		return refuse(parser->import, "%s lacks its closing ;", property->name);
	scan_to(&parser->cursor, end + !is_last);
	*end = '\0';
	return 0;
}

static bool is_preprocessor_line(const char *at)
{
	if (*at != '#')
		return strncmp(at, "/include/", strlen("/include/")) == 0;
	/* Properties such as #address-cells begin the same way. */
	return at[1 + scan_word_length(at + 1)] != '-';
}

static const char *logical_line_end(const char *at)
{
	while (*at && (*at != '\n' || at[-1] == '\\'))
		at++;
	return at;
}

static int parse_statement(struct parser *parser)
{
	const char *start = parser->cursor.at;

	if (is_preprocessor_line(start)) {
		scan_to(&parser->cursor, logical_line_end(start));
		return 0;
	}
	char *mark = (char *)start + strcspn(start, "{};=");

	scan_to(&parser->cursor, mark);
	parser->import->line = parser->cursor.line;
	if (*start == '/' && !strchr("{}=", *mark) &&
	    strncmp(start, DELETE_PROPERTY, strlen(DELETE_PROPERTY)) != 0)
		return 0;
	if (*mark != '{' && *mark != '}')
		return add_property(parser, start, mark);
	parser->cursor.at++;
	if (*mark == '{')
		return open_node(parser, start, mark);
	parser->current -= parser->current > parser->open;
	return 0;
}

int tree_parse(struct import *import, char *text, struct tree *tree)
{
	static const char ignored[] = { ';', SCAN_CONDITION, '\0' };
	struct parser parser = { import, { text, 1 }, tree, { { &tree->root, ++tree->n_blocks } } };

	parser.current = parser.open;
	if (!tree->last)
		tree->last = &tree->root;
	import->line = scan_blank_c_comments(text);
	if (import->line)
		return refuse(import, "this comment is never closed");
	while (scan_skip(&parser.cursor, ignored)) {
		if (parse_statement(&parser) < 0)
			return -EINVAL;
	}
	import->line = 0;
	return 0;
}

static void keep_node(void *node)
{
}

void tree_free(struct tree *tree)
{
	struct node *root = &tree->root;

	tdestroy(tree->by_label, keep_node);
	tdestroy(tree->by_name, keep_node);
	for (struct node *node = root, *next; node; node = next) {
		while (node->properties) {
			struct property *property = node->properties;

			node->properties = property->next;
			free(property);
		}
		next = node->next;
		if (node != root)
			free(node);
	}
}

const struct property *node_property(const struct node *node, const char *name)
{
	const struct property *property = node ? node->properties : NULL;

	while (property && !text_same_name(property->name, name))
		property = property->next;
	return property && !property->is_deleted ? property : NULL;
}

const struct node *node_child(const struct node *node, const char *name)
{
	for (const struct node *each = node; each; each = each->next) {
		if (each->parent == node && (!name || text_same_name(each->name, name) ||
					     text_same_name(each->label, name)))
			return each;
	}
	return NULL;
}

bool property_mentions(const struct property *property, const char *word)
{
	return property && strcasestr(property->value.at, word);
}

bool node_mentions(const struct node *node, const char *name, const char *word)
{
	return property_mentions(node_property(node, name), word);
}
