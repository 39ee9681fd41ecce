/* Looks up the fields of status records, and prints them as text or JSON. */
#include "client/displayctl/records.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/utf8.h"

int64_t record_integer(const struct display_status *status, size_t record, const char *name)
{
	const struct display_field *field = display_status_get_field_named(status, record, name);

	return field ? field->integer : 0;
}

const char *record_text(const struct display_status *status, size_t record, const char *name)
{
	const struct display_field *field = display_status_get_field_named(status, record, name);

	return field ? field->text : "";
}

bool record_names_output(const struct display_status *status, size_t record, const char *name,
			 const struct display_output_info *output)
{
	return strcmp(record_text(status, record, name), output->name) == 0;
}

void field_format(const struct display_field *field, char text[FIELD_TEXT_SIZE])
{
	if (field && field->type == DISPLAY_FIELD_INTEGER)
		snprintf(text, FIELD_TEXT_SIZE, "%" PRId64, field->integer);
	else if (field && field->type == DISPLAY_FIELD_REAL)
		snprintf(text, FIELD_TEXT_SIZE, "%.6g", field->real);
	else if (field && field->type == DISPLAY_FIELD_FLAG)
		snprintf(text, FIELD_TEXT_SIZE, "%s", field->integer ? "yes" : "no");
	else
		snprintf(text, FIELD_TEXT_SIZE, "%s", field && *field->text ? field->text : "-");
	utf8_make_printable(text);
}

void json_print_text(const char *text)
{
	putchar('"');
	while (*text) {
		uint32_t character = 0;
		size_t length = utf8_decode(text, &character);

		if (length == 0)
			fputs("\\ufffd", stdout);
		else if (character == '"' || character == '\\')
			printf("\\%c", *text);
		else if (character < 0x20 || (character >= 0x7f && character < 0xa0))
			printf("\\u%04x", character);
		else
			fwrite(text, 1, length, stdout);
		text += MAX(length, 1);
	}
	putchar('"');
}

static void print_json_value(const struct display_field *field)
{
	if (field->type == DISPLAY_FIELD_INTEGER)
		printf("%" PRId64, field->integer);
	else if (field->type == DISPLAY_FIELD_REAL && isfinite(field->real))
		printf("%.15g", field->real);
	else if (field->type == DISPLAY_FIELD_FLAG)
		fputs(field->integer ? "true" : "false", stdout);
	else if (field->type == DISPLAY_FIELD_TEXT)
		json_print_text(field->text);
	else
		fputs("null", stdout);
}

void record_print_json(const struct display_status *status, size_t record, int indent)
{
	const struct display_field *field;

	putchar('{');
	for (size_t i = 0; (field = display_status_get_field_at(status, record, i)); i++) {
		printf("%s\n%*s", i ? "," : "", indent + 2, "");
		json_print_text(field->name);
		fputs(": ", stdout);
		print_json_value(field);
	}
	printf("\n%*s}", indent, "");
}
