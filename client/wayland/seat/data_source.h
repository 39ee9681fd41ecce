/* wl_data_source and wl_data_offer: data that one app hands to another through a pipe. */
#pragma once

#include "client/wayland/app.h"

struct data_source {
	struct app *app;
	struct wl_resource *resource;
	/* Of char pointers. */
	struct wl_array mime_types;
	struct list offers;
	uint32_t actions;
	/* It has been given actions, or has been dragged. */
	bool is_for_drag;
	bool is_used;
	/* Set by whoever uses the source, to hear that the app has destroyed it. */
	void (*destroyed)(struct server *server);
};

struct data_offer {
	/* In its source's offers. */
	struct list link;
	struct wl_resource *resource;
	/* NULL once the offer is out of date. */
	struct data_source *source;
	bool is_drag, is_accepted, is_dropped;
	/* The drag-and-drop action that both sides allow. */
	uint32_t action;
};

void data_source_create_resource(struct wl_client *client, struct wl_resource *manager,
				 uint32_t id);
/* Puts all its offers out of date, and tells its app that it is no longer used. */
void data_source_cancel(struct data_source *source);
void data_source_withdraw_offers(struct data_source *source);

/* Introduces a new offer of @source to a wl_data_device. NULL without memory. */
struct data_offer *data_offer_create(struct data_source *source, struct wl_resource *device,
				     bool is_drag);
