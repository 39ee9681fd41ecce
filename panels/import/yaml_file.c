/* Loads a YAML file within limits, and reads its values with ESPHome's substitutions. */
#include "panels/import/yaml_file.h"

#include <string.h>

#include "common/text.h"
#include "panels/import/scan.h"

/* libyaml takes quadratic time in each of these. */
#define MAX_DEPTH 64
#define MAX_ANCHORS 1000
#define MAX_KEYS 1000
#define MAX_MERGES 4

static const yaml_node_t *node_at(struct yaml_file *reader, int index)
{
	return yaml_document_get_node(&reader->document, index);
}

const char *yaml_file_text(const yaml_node_t *node)
{
	return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

size_t yaml_file_length(const yaml_node_t *node)
{
	return node && node->type == YAML_SEQUENCE_NODE
		       ? (size_t)(node->data.sequence.items.top - node->data.sequence.items.start)
		       : 0;
}

const yaml_node_t *yaml_file_item(struct yaml_file *reader, const yaml_node_t *node, size_t index)
{
	return node_at(reader, node->data.sequence.items.start[index]);
}

const yaml_node_t *yaml_file_get(struct yaml_file *reader, const yaml_node_t *node, const char *key)
{
	for (int i = 0; node && node->type == YAML_MAPPING_NODE && i < MAX_MERGES; i++) {
		const yaml_node_pair_t *start = node->data.mapping.pairs.start;
		const yaml_node_pair_t *end =
			start + MIN(node->data.mapping.pairs.top - start, MAX_KEYS);

		node = NULL;
		for (const yaml_node_pair_t *pair = start; pair < end; pair++) {
			const char *name = yaml_file_text(node_at(reader, pair->key));

			if (strcasecmp(name, key) == 0)
				return node_at(reader, pair->value);
			if (strcmp(name, "<<") == 0)
				node = node_at(reader, pair->value);
		}
	}
	return NULL;
}

static const char *substitution(struct yaml_file *reader, const char *name)
{
	const struct import_options *options = reader->import->options;
	const yaml_node_t *node = yaml_file_get(reader, reader->substitutions, name);
	size_t length = strlen(name);

	for (size_t i = 0; i < options->n_defines; i++) {
		if (strncmp(options->defines[i], name, length) == 0 &&
		    options->defines[i][length] == '=')
			return options->defines[i] + length + 1;
	}
	return node ? yaml_file_text(node) : NULL;
}

int yaml_file_expand(struct yaml_file *reader, const yaml_node_t *node)
{
	size_t size = 0;

	if (node)
		reader->import->line = node->start_mark.line + 1;
	for (const char *at = yaml_file_text(node); *at && size < YAML_MAX_TEXT - 1;) {
		if (*at != '$') {
			reader->text[size++] = *at++;
			continue;
		}
		char name[YAML_MAX_TEXT];

		at += 1 + (at[1] == '{');
		snprintf(name, sizeof(name), "%.*s", (int)MIN(scan_word_length(at), YAML_MAX_TEXT),
			 at);
		at += strlen(name);
		at += *at == '}';
		const char *value = substitution(reader, name);

		if (!value)
			return refuse(reader->import,
				      "the substitution %s is not defined; add -D %s=VALUE", name,
				      name);
		while (*value && size < YAML_MAX_TEXT - 1)
			reader->text[size++] = *value++;
	}
	reader->text[size] = '\0';
	return 0;
}

int yaml_file_number(struct yaml_file *reader, const yaml_node_t *node, int32_t max, int32_t *value)
{
	int64_t number;

	if (!node)
		return 0;
	if (yaml_file_expand(reader, node) < 0)
		return -EINVAL;
	if (!text_to_integer(reader->text, &number) || number < 0 || number > max)
		return refuse(reader->import, "expected a number from 0 to %d, but found '%s'", max,
			      reader->text);
	*value = number;
	return 0;
}

int yaml_file_bool(struct yaml_file *reader, const yaml_node_t *node, bool *value)
{
	if (yaml_file_expand(reader, node) < 0)
		return -EINVAL;
	if (node && !text_to_bool(reader->text, value))
		return refuse(reader->import, "expected true or false, but found '%s'",
			      reader->text);
	return 0;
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

int yaml_file_load(struct yaml_file *reader, char *text)
{
	struct import *import = reader->import;
	int result = 0;

	/* libyaml takes only UTF-8, and comments may be in another encoding. */
	for (char *at = text; *at; at++)
		*at = (unsigned char)*at < 0x7f ? *at : '_';
	/* Text from a web page may still have its Markdown fence. */
	for (char *fence = text; (fence = strstr(fence, "```")); fence++) {
		if (fence == text || fence[-1] == '\n')
			*fence = '#';
	}
	for (int pass = 0; result == 0 && pass < 2; pass++) {
		yaml_parser_t parser;

		if (!yaml_parser_initialize(&parser))
			return error_no_memory(import->error);
		yaml_parser_set_input_string(&parser, (unsigned char *)text, strlen(text));
		if (pass == 0)
			result = check_limits(import, &parser, text);
		else if (!yaml_parser_load(&parser, &reader->document))
			result = explain_syntax(import, &parser, text);
		yaml_parser_delete(&parser);
	}
	return result;
}
