/* Compiled device trees and overlays. They are written out as source, which is then read. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "panels/import/importer.h"

#define DTB_MAGIC "\xd0\x0d\xfe\xed"
#define DTB_KIND "this is a compiled device tree"

#ifdef HAVE_LIBFDT
#include <libfdt.h>

#define MAX_DEPTH 64
#define MAX_NAME 63

static void write_name(const char *name, FILE *out)
{
	for (int i = 0; name[i] && i < MAX_NAME; i++)
		fputc(isalnum((unsigned char)name[i]) || strchr(",._+-@", name[i]) ? name[i] : '_',
		      out);
}

static bool is_string_list(const char *value, int size)
{
	for (int i = 0; i < size; i++) {
		if (value[i]
			    ? !isprint((unsigned char)value[i]) && !isspace((unsigned char)value[i])
			    : !i || !value[i - 1])
			return false;
	}
	return !value[size - 1];
}

/* A compiled tree keeps no types. Short numbers can look like text, so the name decides. */
static bool is_text_property(const char *name)
{
	static const char *const endings[] = { "compatible", "status", "gamma",
					       "-type",	     "-mode",  "-order" };
	size_t length = strlen(name);

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		if (length >= strlen(endings[i]) &&
		    strcmp(name + length - strlen(endings[i]), endings[i]) == 0)
			return true;
	}
	return false;
}

static void write_value(const char *name, const char *value, int size, FILE *out)
{
	if (is_text_property(name) && is_string_list(value, size)) {
		fputs(" = \"", out);
		for (int i = 0; i < size - 1; i++)
			fputc(isgraph((unsigned char)value[i]) && !strchr("\"\\", value[i])
				      ? value[i]
				      : ' ',
			      out);
		fputc('"', out);
	} else if (strcmp(name, "native-mode") == 0 && size == 4) {
		fprintf(out, " = <&phandle_%u>", fdt32_ld((const fdt32_t *)value));
	} else {
		fputs(size % 4 ? " = [" : " = <", out);
		for (int i = 0; i < size; i++)
			fprintf(out, "%s%02x",
				size % 4 ? " "
				: i % 4	 ? ""
					 : " 0x",
				(uint8_t)value[i]);
		fputc(size % 4 ? ']' : '>', out);
	}
}

static void write_node(const void *tree, int node, int wanted, const char *label, FILE *out)
{
	const char *name = fdt_get_name(tree, node, NULL);
	int property, size;

	if (node == wanted)
		write_name(label, out);
	else
		fprintf(out, "phandle_%u", fdt_get_phandle(tree, node));
	fputs(": ", out);
	write_name(name && *name ? name : "root", out);
	fputs(" {\n", out);
	/* These hold references under the names of other nodes' properties. */
	if (name && (strcmp(name, "__overrides__") == 0 || strcmp(name, "__symbols__") == 0 ||
		     strcmp(name, "__fixups__") == 0))
		return;
	fdt_for_each_property_offset(property, tree, node)
	{
		const char *value = fdt_getprop_by_offset(tree, property, &name, &size);

		if (!value)
			continue;
		write_name(name, out);
		if (size)
			write_value(name, value, size, out);
		fputs(";\n", out);
	}
}

/* The node that the label of --node stands for, or a negative number. */
static int labelled_node(const void *tree, const char *label)
{
	int symbols = label ? fdt_path_offset(tree, "/__symbols__") : -1, size = 0;
	const char *path = symbols >= 0 ? fdt_getprop(tree, symbols, label, &size) : NULL;

	return path && size > 0 && !path[size - 1] && *path == '/' ? fdt_path_offset(tree, path)
								   : -1;
}

static int write_tree(struct import *import, const void *tree, FILE *out)
{
	const char *label = import->options->node;
	int wanted = labelled_node(tree, label), depth = 0, open = 0, skipped_depth = MAX_DEPTH;

	for (int node = 0; node >= 0 && depth >= 0; node = fdt_next_node(tree, node, &depth)) {
		const char *name = fdt_get_name(tree, node, NULL);

		if (depth >= MAX_DEPTH)
			return refuse(import, "the tree is nested deeper than the limit of %d",
				      MAX_DEPTH);
		if (depth > skipped_depth)
			continue;
		skipped_depth = name && strcmp(name, "__local_fixups__") == 0 ? depth : MAX_DEPTH;
		for (; open > depth; open--)
			fputs("};\n", out);
		write_node(tree, node, wanted, label, out);
		open++;
	}
	return 0;
}

static int read_tree(struct import *import, const void *tree, size_t size)
{
	int result = fdt_check_full(tree, size);
	char *text = NULL;

	if (result < 0)
		return refuse(import, DTB_KIND ", but it is damaged or cut short (%s)",
			      fdt_strerror(result));
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return error_no_memory(import->error);
	result = write_tree(import, tree, out);
	if (ferror(out) | fclose(out))
		result = error_no_memory(import->error);
	import->has_no_lines = true;
	if (result == 0)
		result = device_tree_importer.read(import, &(struct import_input){ .text = text });
	free(text);
	return result;
}

/* libfdt needs an aligned copy, and reads a whole header before it checks the size. */
static int read_dtb(struct import *import, const struct import_input *input)
{
	void *tree = calloc(input->size + sizeof(struct fdt_header), 1);

	if (!tree)
		return error_no_memory(import->error);
	int result = read_tree(import, memcpy(tree, input->data, input->size), input->size);

	free(tree);
	return result;
}
#else
static int read_dtb(struct import *import, const struct import_input *input)
{
	return refuse(import, DTB_KIND ", and this displayctl was built without libfdt; import "
				       "what 'dtc -I dtb -O dts' makes of it");
}
#endif

static enum probe_score probe_dtb(const struct import_input *input)
{
	return input->size >= 4 && memcmp(input->data, DTB_MAGIC, 4) == 0 ? PROBE_CERTAIN
									  : PROBE_NO;
}

const struct importer dtb_importer = {
	.name = "dtb",
	.is_binary = true,
	.probe = probe_dtb,
	.read = read_dtb,
};
