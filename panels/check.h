/* Reads a panel file and reports every error and warning in it. */
#pragma once

#include "panels/panel.h"

struct panel_finding {
	bool is_warning;
	/* NULL if the message names the file. */
	const char *path;
	/* 0 if it concerns the whole file. */
	int line;
	const char *message;
};

struct panel_listener {
	void (*found)(void *data, const struct panel_finding *finding);
	void *data;
};

/*
 * Reads the panel or file @name, or @text under that name if it is not NULL.
 * Returns NULL after an error. Templates load, and warnings are reported too.
 */
struct panel *panel_check(const char *name, const char *text,
			  const struct panel_listener *listener);

/* The names that panel files use. */
const char *panel_sequence_name(enum panel_sequence_kind kind);
const char *panel_dsi_mode_name(enum panel_dsi_mode mode);
/* The DSI packet type that a write of @size parameters has, unless a file says otherwise. */
uint8_t panel_packet_type(bool is_generic, size_t size);
