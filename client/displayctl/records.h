/* Reads and prints status records. */
#pragma once

#include "client/displayctl/command.h"

#define FIELD_TEXT_SIZE 512

/* These give 0 or "" for a field that the record lacks. */
int64_t record_integer(const struct display_status *status, size_t record, const char *name);
const char *record_text(const struct display_status *status, size_t record, const char *name);

/* Whether the record's field @name holds the name of @output. */
bool record_names_output(const struct display_status *status, size_t record, const char *name,
			 const struct display_output_info *output);

/* For people, and harmless in a terminal. A NULL @field is "-". */
void field_format(const struct display_field *field, char text[FIELD_TEXT_SIZE]);

/* Prints one JSON object, with its closing brace @indent spaces in. */
void record_print_json(const struct display_status *status, size_t record, int indent);
void json_print_text(const char *text);
