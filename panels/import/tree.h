/* Device tree source, whole or a pasted piece, without its includes and macros. */
#pragma once

#include "panels/import/context.h"
#include "panels/import/scan.h"

struct property {
	struct property *next;
	struct node *node;
	char name[64];
	/* What stands after the =, as a string of its own. */
	struct cursor value;
	/* The file and the pair of braces that it stands in. */
	const char *path;
	int block;
	/* It stands for a /delete-property/. */
	bool is_deleted;
};

struct node {
	/* `next` runs through all nodes in the order of the file. */
	struct node *parent, *next;
	struct property *properties;
	char name[64], label[64];
	/* The pair of braces that it was last named in. */
	int named_in;
};

/* A node that is named again, by &label or by its path, gets the new properties first. */
struct tree {
	struct node root, *last;
	/* Search trees of nodes. */
	void *by_label, *by_name;
	int n_items, n_blocks;
};

/* Adds to @tree, which starts zeroed. Cuts up @text, which must outlive the tree. */
int tree_parse(struct import *import, char *text, struct tree *tree);
void tree_free(struct tree *tree);

/* Each takes NULL, and gives NULL if there is none. */
const struct property *node_property(const struct node *node, const char *name);
/* The child with this name or label, or the first one if @name is NULL. */
const struct node *node_child(const struct node *node, const char *name);
/* Whether the property is there, and its source text holds @word. */
bool property_mentions(const struct property *property, const char *word);
bool node_mentions(const struct node *node, const char *name, const char *word);

struct cell_reader {
	struct import *import;
	const struct property *property;
	struct cursor cursor;
	bool is_inside;
	/* The size of the value that was read last. */
	int size;
	char closer;
};

/* Reads the values of <cells> and [bytes] in turn: 1 for each, then 0; or an error. */
struct cell_reader property_cells(struct import *import, const struct property *property);
int cells_next(struct cell_reader *reader, uint32_t *value);

/* One cell, or the middle one of three. Leaves @value alone if @property is NULL. */
int property_number(struct import *import, const struct property *property, int32_t *value);

/* The same for a value that a panel works without. One that is unreadable or absurd is noted. */
void property_optional_number(struct import *import, const struct property *property, int32_t max,
			      int32_t *value);

struct byte_string {
	uint8_t *bytes;
	/* Where each byte stands. */
	int *lines;
	size_t size;
};

/* As the kernel would see them; none if @property is NULL. To be freed even after a failure. */
int property_bytes(struct import *import, const struct property *property, struct byte_string *out);
void byte_string_free(struct byte_string *string);

/* The readers for each vendor's @sequence property. */
int read_fbtft_node(struct import *import, const struct property *sequence);
int read_rockchip_node(struct import *import, const struct property *sequence);
int read_qualcomm_node(struct import *import, const struct property *sequence);
/* For a node whose `compatible` names a shipped panel. */
int read_node_without_sequence(struct import *import, const struct node *node);
