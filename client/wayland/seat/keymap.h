/* XKB keymaps as sealed files, ready to be sent to apps. */
#pragma once

#include <xkbcommon/xkbcommon.h>

#include "client/wayland/server.h"
#include "common/error.h"

/* `size` is 0 if there is none. */
struct keymap_file {
	int fd;
	uint32_t size;
	/* Never used again, so that we know which keymap an app has. */
	uint64_t id;
};

/* From the server's options. NULL, with @error set, if XKB does not know them. */
struct xkb_keymap *keymap_from_options(const struct server_options *options, struct error *error);
/* From an app's file. NULL if it cannot be read, is too large or is not a keymap. */
struct xkb_keymap *keymap_from_fd(int fd, uint32_t size);

/* Replaces what @file held. */
bool keymap_file_set(struct keymap_file *file, struct xkb_keymap *keymap, uint64_t id);
void keymap_file_clear(struct keymap_file *file);
