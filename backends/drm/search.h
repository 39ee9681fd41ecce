/* Finds a card and a free connector for an output. */
#pragma once

#include <xf86drmMode.h>

#include "backends/drm/card.h"

#define CONNECTOR_NAME_MAX 32

struct search {
	struct list link;
	/* As configured; empty for any. */
	char device[CARD_PATH_MAX], connector[CONNECTOR_NAME_MAX];
	/* What it holds; NULL and 0 for nothing. */
	struct card *card;
	uint32_t connector_id;
	char name[CONNECTOR_NAME_MAX];
	bool is_built_in;
};

/* Outputs that leave the choice open get connectors in the order of these calls. */
int search_init(struct search *search, const struct settings *settings, struct error *error);
void search_finish(struct search *search);

/* May block. On success the card is open, and we are its master. */
int search_take(struct search *search, struct error *error);
void search_give_back(struct search *search);
