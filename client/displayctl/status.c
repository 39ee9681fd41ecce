/* status: prints whatever fields the daemon sends, so that it may add more. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/records.h"
#include "common/utf8.h"

#define LINE_WIDTH 80

struct section {
	enum display_record_kind kind;
	const char *key, *heading;
	/* The field by which --output chooses. */
	const char *output_field;
	/* A daemon without this capability has no such records. */
	const char *capability;
};

static const struct section sections[] = {
	{ DISPLAY_RECORD_OUTPUT, "outputs", "Output", "name" },
	{ DISPLAY_RECORD_INPUT, "inputs", "Input", "output", "input" },
	{ DISPLAY_RECORD_LAYER, "layers", "Layer", "output" },
	{ DISPLAY_RECORD_CLIENT, "clients", "Client" },
	{ DISPLAY_RECORD_DAEMON, "daemon", "Daemon" },
};

static bool is_chosen(const struct call *call, const struct section *section,
		      const struct display_status *status, size_t record)
{
	return !option_given(call, "output") || !section->output_field ||
	       record_names_output(status, record, section->output_field, call->output);
}

static void print_json(const struct call *call, const struct section *section,
		       const struct display_status *status)
{
	const char *separator = "";

	printf("%s\n  \"%s\": ", section == sections ? "{" : ",", section->key);
	if (section->kind == DISPLAY_RECORD_DAEMON) {
		record_print_json(status, 0, 2);
		puts("\n}");
		return;
	}
	putchar('[');
	for (size_t i = 0; i < display_status_get_count(status); i++) {
		if (!is_chosen(call, section, status, i))
			continue;
		printf("%s\n    ", separator);
		record_print_json(status, i, 4);
		separator = ",";
	}
	printf("%s]", *separator ? "\n  " : "");
}

/* Returns the column after it. */
static int print_field(const struct display_field *field, int column)
{
	char value[FIELD_TEXT_SIZE], text[2 * FIELD_TEXT_SIZE];

	field_format(field, value);
	snprintf(text, sizeof(text), "  %s=%s", field->name, value);
	utf8_make_printable(text);
	if (column > 0 && column + (int)strlen(text) > LINE_WIDTH) {
		putchar('\n');
		column = 0;
	}
	return column + printf("%s", text);
}

static void print_record(const struct section *section, const struct display_status *status,
			 size_t record)
{
	const struct display_field *name = display_status_get_field_named(status, record, "name");
	const struct display_field *field;
	char text[FIELD_TEXT_SIZE];
	bool has_name = name && *name->text;
	int column = 0;

	field_format(name, text);
	printf("%s%s%s\n", section->heading, has_name ? " " : "", has_name ? text : "");
	for (size_t i = 0; (field = display_status_get_field_at(status, record, i)); i++)
		if (field != name && (field->type != DISPLAY_FIELD_TEXT || *field->text))
			column = print_field(field, column);
	putchar('\n');
}

static void print_text(const struct call *call, const struct section *section,
		       const struct display_status *status)
{
	if (section != sections && display_status_get_count(status) > 0)
		putchar('\n');
	for (size_t i = 0; i < display_status_get_count(status); i++)
		if (is_chosen(call, section, status, i))
			print_record(section, status, i);
}

static int status(struct call *call)
{
	struct display_status *snapshots[ARRAY_SIZE(sections)] = { 0 };
	int result = 0;

	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	for (size_t i = 0; result == 0 && i < ARRAY_SIZE(sections); i++)
		if (!sections[i].capability ||
		    display_has_capability(call->display, sections[i].capability))
			result = display_status_create(call->display, sections[i].kind,
						       &snapshots[i]);
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		if (!snapshots[i])
			continue;
		if (result == 0 && option_given(call, "json"))
			print_json(call, &sections[i], snapshots[i]);
		else if (result == 0)
			print_text(call, &sections[i], snapshots[i]);
		display_status_destroy(snapshots[i]);
	}
	return call_result(call, result);
}

const struct command status_command = {
	.name = "status",
	.summary = "List outputs, inputs, layers and clients, with their counters",
	.details = "Lists every output, unless --output names one.",
	.options = (const struct command_option[]){ { "json", NULL, "Print JSON" }, { 0 } },
	.run = status,
};
