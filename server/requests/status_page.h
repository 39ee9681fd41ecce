/* Gathers one page of status records, and sends it. */
#pragma once

#include "server/client.h"

struct input;
struct status_page;

/* NULL when out of memory. */
struct status_page *status_page_create(uint64_t start);
/* Sends the page, and frees it. */
void status_page_send(struct status_page *page, struct client *client, uint32_t serial);

/* Begins the record at @position, unless that is not on this page. Positions must rise. */
bool status_begin(struct status_page *page, uint64_t position);

void status_integer(struct status_page *page, const char *name, int64_t value);
void status_real(struct status_page *page, const char *name, double value);
void status_flag(struct status_page *page, const char *name, bool value);
/* Copies @value, cut short and made printable. NULL is empty. */
void status_text(struct status_page *page, const char *name, const char *value);

void status_describe_input(struct status_page *page, const struct input *input,
			   const struct client *viewer);
