/* displayctl panel import. */
#include "client/displayctl/panel/import.h"

#include <stdio.h>
#include <string.h>

#include "common/text.h"
#include "panels/import.h"

static void print_note(void *data, const char *text)
{
	complain("note: %s", text);
}

static bool read_importer_option(const struct call *call, struct import_options *options)
{
	char names[256] = "auto";
	int index = 0;

	for (size_t i = 0; panel_importer_name(i); i++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "|%s",
			 panel_importer_name(i));
	if (!option_choice(call, "from", names, &index))
		return false;
	options->from = index ? panel_importer_name(index - 1) : NULL;
	return true;
}

static bool read_format_option(const struct call *call, struct import_options *options)
{
	char names[256] = "";
	int index = 0;

	for (enum wire_format format = 0; format < N_WIRE_FORMATS; format++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 format ? "|" : "", wire_format_info(format)->name);
	if (!option_choice(call, "format", names, &index))
		return false;
	options->format = index;
	return true;
}

static bool read_import_options(const struct call *call, struct import_options *options)
{
	int order = 0;

	if (!option_size(call, "size", &options->width, &options->height) ||
	    !option_size(call, "gram", &options->gram_width, &options->gram_height) ||
	    !option_point(call, "offset", &options->offset_x, &options->offset_y) ||
	    !read_importer_option(call, options) || !read_format_option(call, options) ||
	    !option_choice(call, "color-order", "rgb|bgr", &order))
		return false;
	if (options->offset_x < 0 || options->offset_y < 0) {
		complain_of_usage(call, "--offset cannot be negative");
		return false;
	}
	options->bgr = order;
	options->has_offset = option_given(call, "offset");
	options->has_format = option_given(call, "format");
	options->has_color_order = option_given(call, "color-order");
	options->extends = option_text(call, "extends");
	options->node = option_text(call, "node");
	options->sequences = option_text(call, "sequence");
	return true;
}

static int import_file(const char *path, const struct import_options *options)
{
	char *data, *text;
	struct error error;
	size_t size;

	if (file_read(path, IMPORT_MAX_FILE_SIZE, &data, &size, &error) < 0)
		return fail("%s", error.text);
	int result = panel_import(path, data, size, options, &text, &error);

	free(data);
	if (result < 0)
		return fail("%s", error.text);
	fputs(text, stdout);
	free(text);
	return EXIT_SUCCESS;
}

int run_import(struct call *call)
{
	struct import_header headers[IMPORT_MAX_HEADERS];
	const char *defines[CALL_MAX_OPTIONS + 1], *path;
	struct import_options options = { .note = print_note,
					  .headers = headers,
					  .defines = defines };
	int code = EXIT_SUCCESS;

	if (!read_import_options(call, &options))
		return EXIT_USAGE;
	if (option_text_at(call, "header", IMPORT_MAX_HEADERS))
		return fail_usage(call, "--header can be given at most %d times",
				  IMPORT_MAX_HEADERS);
	while ((defines[options.n_defines] = option_text_at(call, "define", options.n_defines)))
		options.n_defines++;
	while (code == EXIT_SUCCESS && (path = option_text_at(call, "header", options.n_headers))) {
		struct error error;
		char *text;

		if (text_read(path, IMPORT_MAX_FILE_SIZE, &text, &error) < 0)
			code = fail("%s", error.text);
		headers[options.n_headers++] = (struct import_header){ path, text };
	}
	if (code == EXIT_SUCCESS)
		code = import_file(call->operands[1], &options);
	for (size_t i = 0; i < options.n_headers; i++)
		free((char *)headers[i].text);
	return code;
}
