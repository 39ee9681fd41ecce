/* Loads a YAML file within limits, and reads its values with ESPHome's substitutions. */
#pragma once

#include <yaml.h>

#include "panels/import/context.h"

#define YAML_MAX_TEXT 128

struct yaml_file {
	struct import *import;
	yaml_document_t document;
	const yaml_node_t *substitutions, *display;
	char text[YAML_MAX_TEXT];
};

/* May modify @text. After 0, the caller deletes reader->document. */
int yaml_file_load(struct yaml_file *reader, char *text);

/* These take NULL for a node, and treat a node of another type like it. */
const char *yaml_file_text(const yaml_node_t *node);
size_t yaml_file_length(const yaml_node_t *node);
/* The value of @key in a mapping, or in one that << merges into it; or NULL. */
const yaml_node_t *yaml_file_get(struct yaml_file *reader, const yaml_node_t *node,
				 const char *key);
/* Puts the text of @node, with $name and ${name} replaced, in reader->text. */
int yaml_file_expand(struct yaml_file *reader, const yaml_node_t *node);
/* These two leave @value alone if @node is NULL. */
int yaml_file_number(struct yaml_file *reader, const yaml_node_t *node, int32_t max,
		     int32_t *value);
int yaml_file_bool(struct yaml_file *reader, const yaml_node_t *node, bool *value);

/* @index is less than yaml_file_length(). */
const yaml_node_t *yaml_file_item(struct yaml_file *reader, const yaml_node_t *node, size_t index);
