/* Reads all pages of a status into one snapshot that the app owns. */
#include <stdlib.h>
#include <string.h>

#include "client/lib/session.h"

#define MAX_RECORDS (1 << 20)

/* One allocation: the fields, and then their strings. */
struct record {
	size_t n_fields;
	struct display_field fields[];
};

struct display_status {
	struct record **records;
	size_t n_records;
};

static const char *field_text(const Displayd__Field *field)
{
	return field->value_case == DISPLAYD__FIELD__VALUE_TEXT ? text_or_empty(field->text) : "";
}

static const char *keep_text(char **room, const char *text)
{
	const char *kept = *room;

	*room = stpcpy(*room, text) + 1;
	return kept;
}

static struct display_field read_field(const Displayd__Field *message, char **room)
{
	struct display_field field = { .type = DISPLAY_FIELD_TEXT };

	field.name = keep_text(room, text_or_empty(message->name));
	field.text = keep_text(room, field_text(message));
	if (message->value_case == DISPLAYD__FIELD__VALUE_INTEGER) {
		field.type = DISPLAY_FIELD_INTEGER;
		field.integer = message->integer;
		field.real = (double)message->integer;
	} else if (message->value_case == DISPLAYD__FIELD__VALUE_REAL) {
		field.type = DISPLAY_FIELD_REAL;
		field.real = message->real;
	} else if (message->value_case == DISPLAYD__FIELD__VALUE_FLAG) {
		field.type = DISPLAY_FIELD_FLAG;
		field.integer = message->flag != 0;
	}
	return field;
}

static struct record *read_record(const Displayd__Record *message)
{
	size_t size = sizeof(struct record) + message->n_fields * sizeof(struct display_field);
	struct record *record;
	char *room;

	for (size_t i = 0; i < message->n_fields; i++)
		size += strlen(text_or_empty(message->fields[i]->name)) +
			strlen(field_text(message->fields[i])) + 2;
	record = malloc(size);
	if (!record)
		return NULL;
	record->n_fields = message->n_fields;
	room = (char *)&record->fields[record->n_fields];
	for (size_t i = 0; i < message->n_fields; i++)
		record->fields[i] = read_field(message->fields[i], &room);
	return record;
}

static bool add_page(struct display_status *status, const Displayd__Status *page)
{
	size_t count = status->n_records + page->n_records;
	struct record **records = count <= MAX_RECORDS ? reallocarray(status->records, count + 1,
								      sizeof(struct record *))
						       : NULL;

	if (!records)
		return false;
	status->records = records;
	for (size_t i = 0; i < page->n_records; i++) {
		records[status->n_records] = read_record(page->records[i]);
		if (!records[status->n_records])
			return false;
		status->n_records++;
	}
	return true;
}

static int fetch(struct display *display, enum display_record_kind kind,
		 struct display_status *status)
{
	Displayd__GetStatus message = DISPLAYD__GET_STATUS__INIT;
	struct outgoing outgoing = { REQUEST(GET_STATUS, get_status, &message) };

	WIRE_SET(message, kind, (Displayd__RecordKind)kind);
	for (;;) {
		int result = session_call(display, &outgoing);
		const Displayd__Reply *reply = display->connection.reply;

		if (result < 0 || reply->result_case != DISPLAYD__REPLY__RESULT_STATUS)
			return result;
		if (!add_page(status, reply->status))
			return out_of_memory(display);
		if (!reply->status->has_next || reply->status->n_records == 0)
			return 0;
		WIRE_SET(message, start, reply->status->next);
	}
}

int display_status_create(struct display *display, enum display_record_kind kind,
			  struct display_status **status)
{
	int result;

	*status = calloc(1, sizeof(**status));
	result = *status ? fetch(display, kind, *status) : out_of_memory(display);
	if (result < 0) {
		display_status_destroy(*status);
		*status = NULL;
	}
	return result;
}

void display_status_destroy(struct display_status *status)
{
	if (!status)
		return;
	for (size_t i = 0; i < status->n_records; i++)
		free(status->records[i]);
	free(status->records);
	free(status);
}

size_t display_status_get_count(const struct display_status *status)
{
	return status->n_records;
}

const struct display_field *display_status_get_field_at(const struct display_status *status,
							size_t record, size_t index)
{
	if (record >= status->n_records || index >= status->records[record]->n_fields)
		return NULL;
	return &status->records[record]->fields[index];
}

const struct display_field *display_status_get_field_named(const struct display_status *status,
							   size_t record, const char *name)
{
	const struct display_field *field;

	for (size_t i = 0; (field = display_status_get_field_at(status, record, i)); i++)
		if (strcmp(field->name, name) == 0)
			break;
	return field;
}
