/* XKB keymaps as sealed files, ready to be sent to apps. */
#include "client/wayland/seat/keymap.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A keymap with four full layouts has about 100 KiB. */
#define MAX_KEYMAP_SIZE (256 << 10)

static struct xkb_context *create_context(void)
{
	struct xkb_context *context = xkb_context_new(XKB_CONTEXT_NO_FLAGS);

	if (context)
		xkb_context_set_log_level(context, XKB_LOG_LEVEL_CRITICAL);
	return context;
}

struct xkb_keymap *keymap_from_options(const struct server_options *options, struct error *error)
{
	struct xkb_rule_names names = { .layout = options->layout,
					.variant = options->variant,
					.options = options->xkb_options };
	struct xkb_context *context = create_context();
	struct xkb_keymap *keymap =
		context ? xkb_keymap_new_from_names(context, &names, XKB_KEYMAP_COMPILE_NO_FLAGS)
			: NULL;

	xkb_context_unref(context);
	if (!keymap)
		error_format(error,
			     "cannot load the keyboard layout '%s' with the variant '%s'. Check "
			     "--layout, --variant and XKB_DEFAULT_LAYOUT against "
			     "/usr/share/X11/xkb/rules/evdev.lst, from the package xkb-data.",
			     names.layout ? names.layout : "default",
			     names.variant ? names.variant : "default");
	return keymap;
}

struct xkb_keymap *keymap_from_fd(int fd, uint32_t size)
{
	char *text = size <= MAX_KEYMAP_SIZE ? calloc(1, size + 1) : NULL;
	struct xkb_context *context = create_context();
	struct xkb_keymap *keymap = NULL;

	/* pread() fails on a pipe or a socket, where read() could wait for ever. */
	if (text && context && pread(fd, text, size, 0) > 0)
		keymap = xkb_keymap_new_from_string(context, text, XKB_KEYMAP_FORMAT_TEXT_V1,
						    XKB_KEYMAP_COMPILE_NO_FLAGS);
	xkb_context_unref(context);
	free(text);
	return keymap;
}

/* With F_SEAL_WRITE, apps that map the file shared and read-only would fail on older kernels. */
static int create_sealed_file(const char *text, size_t size)
{
	int fd = memfd_create("keymap", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -1;
	if (pwrite(fd, text, size, 0) == (ssize_t)size &&
	    (fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_FUTURE_WRITE) == 0 ||
	     fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE) == 0))
		return fd;
	close(fd);
	return -1;
}

bool keymap_file_set(struct keymap_file *file, struct xkb_keymap *keymap, uint64_t id)
{
	char *text = xkb_keymap_get_as_string(keymap, XKB_KEYMAP_FORMAT_TEXT_V1);
	size_t size = text ? strlen(text) + 1 : 0;
	int fd = text ? create_sealed_file(text, size) : -1;

	free(text);
	if (fd < 0)
		return false;
	keymap_file_clear(file);
	*file = (struct keymap_file){ fd, (uint32_t)size, id };
	return true;
}

void keymap_file_clear(struct keymap_file *file)
{
	if (file->size)
		close(file->fd);
	file->size = 0;
}
