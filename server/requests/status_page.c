/* Builds one page of status records. */
#include "server/requests/status_page.h"

#include <assert.h>
#include <stdlib.h>

#include "server/ipc/reply.h"

/* Together, these keep a page within one message. */
#define MAX_RECORDS 16
#define MAX_FIELDS 48
#define MAX_TEXTS 14

struct record {
	Displayd__Record message;
	Displayd__Field fields[MAX_FIELDS], *pointers[MAX_FIELDS];
	struct error texts[MAX_TEXTS];
	size_t n_texts;
};

struct status_page {
	uint64_t start;
	Displayd__Status message;
	Displayd__Record *pointers[MAX_RECORDS];
	struct record *current;
	struct record records[MAX_RECORDS];
};

struct status_page *status_page_create(uint64_t start)
{
	struct status_page *page = malloc(sizeof(*page));

	if (!page)
		return NULL;
	page->start = start;
	displayd__status__init(&page->message);
	page->message.records = page->pointers;
	return page;
}

void status_page_send(struct status_page *page, struct client *client, uint32_t serial)
{
	Displayd__Reply reply = DISPLAYD__REPLY__INIT;

	reply.result_case = DISPLAYD__REPLY__RESULT_STATUS;
	reply.status = &page->message;
	event_reply(client, serial, &reply);
	free(page);
}

bool status_begin(struct status_page *page, uint64_t position)
{
	struct record *record;

	if (position < page->start || page->message.has_next)
		return false;
	if (page->message.n_records == MAX_RECORDS) {
		PROTO_SET(page->message, next, position);
		return false;
	}
	record = page->current = &page->records[page->message.n_records];
	displayd__record__init(&record->message);
	record->message.fields = record->pointers;
	record->n_texts = 0;
	page->pointers[page->message.n_records++] = &record->message;
	return true;
}

static Displayd__Field *add_field(struct status_page *page, const char *name,
				  Displayd__Field__ValueCase type)
{
	struct record *record = page->current;
	Displayd__Field *field = &record->fields[record->message.n_fields];

	assert(record->message.n_fields < MAX_FIELDS);
	displayd__field__init(field);
	field->name = (char *)name;
	field->value_case = type;
	record->pointers[record->message.n_fields++] = field;
	return field;
}

void status_integer(struct status_page *page, const char *name, int64_t value)
{
	add_field(page, name, DISPLAYD__FIELD__VALUE_INTEGER)->integer = value;
}

void status_real(struct status_page *page, const char *name, double value)
{
	add_field(page, name, DISPLAYD__FIELD__VALUE_REAL)->real = value;
}

void status_flag(struct status_page *page, const char *name, bool value)
{
	add_field(page, name, DISPLAYD__FIELD__VALUE_FLAG)->flag = value;
}

void status_text(struct status_page *page, const char *name, const char *value)
{
	struct error *text = &page->current->texts[page->current->n_texts];

	assert(page->current->n_texts < MAX_TEXTS);
	page->current->n_texts++;
	error_format(text, "%s", value ? value : "");
	add_field(page, name, DISPLAYD__FIELD__VALUE_TEXT)->text = text->text;
}
