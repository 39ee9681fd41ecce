/* Layers that stay after the command ends: making one, and the hide and clear commands. */
#include "client/displayctl/kept_layer.h"

#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "client/displayctl/pixels.h"
#include "client/displayctl/records.h"
#include "client/displayctl/visibility.h"
#include "common/text.h"
#include "common/utf8.h"

#define COPY_ROWS 256
#define REMOVALS_PER_COMMIT 64

/* A file's name may be any bytes, and a layer's may not. */
static void make_name(char name[LAYER_NAME_SIZE], const char *text, const char *suffix)
{
	snprintf(name, LAYER_NAME_SIZE, "%s%s", text, suffix);
	utf8_make_printable(name);
}

bool kept_layer_read_options(struct kept_layer *layer, const struct call *call,
			     const char *default_name)
{
	const char *name = option_text(call, "name"), *key = option_text(call, "key");
	uint32_t color;

	*layer = (struct kept_layer){ .opacity = 255 };
	if (name && (!*name || strlen(name) >= LAYER_NAME_SIZE || !utf8_is_printable(name))) {
		complain_of_usage(call, "a name is 1 to %d bytes of printable UTF-8",
				  LAYER_NAME_SIZE - 1);
		return false;
	}
	make_name(layer->name, name ? name : default_name, "");
	if (key && !parse_color(call, "key", key, &color))
		return false;
	layer->key = key ? (int32_t)color : DISPLAY_NO_KEY;
	return option_point(call, "at", &layer->x, &layer->y) &&
	       option_size(call, "box", &layer->box_width, &layer->box_height) &&
	       option_integer(call, "z", INT32_MIN, INT32_MAX, &layer->z) &&
	       option_integer(call, "opacity", 0, 255, &layer->opacity);
}

/* From @start to the screen's end. A start beyond that gets the screen's whole @size. */
static int32_t room_from(int32_t start, int32_t screen_start, int32_t size)
{
	int32_t room = screen_start + size - start;

	return room > 0 ? MIN(room, IMAGE_MAX_SIDE) : size;
}

struct rect kept_layer_box(const struct kept_layer *layer, const struct call *call)
{
	struct rect screen = pixels_screen(call), box = screen;

	if (option_given(call, "at")) {
		/* The daemon refuses a position out of range, with its own message. */
		box.x = CLAMP(layer->x, -2 * COORDINATE_MAX, 2 * COORDINATE_MAX);
		box.y = CLAMP(layer->y, -2 * COORDINATE_MAX, 2 * COORDINATE_MAX);
	}
	box.width = layer->box_width ? layer->box_width : room_from(box.x, screen.x, screen.width);
	box.height =
		layer->box_height ? layer->box_height : room_from(box.y, screen.y, screen.height);
	return box;
}

/* Gives copied pages back to the system, so that a large picture is never in memory twice. */
static void move_pixels(const struct image *to, const struct image *from)
{
	uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);

	for (int32_t y = 0; y < from->height; y += COPY_ROWS) {
		struct rect band = { 0, y, from->width, MIN(COPY_ROWS, from->height - y) };
		uint8_t *start = image_pixel(from, 0, y);
		size_t size = (size_t)band.height * from->strides[0];
		size_t to_page = -(uintptr_t)start % page;

		image_copy(to, from, band);
		if (size >= to_page + page)
			madvise(start + to_page, (size - to_page) / page * page, MADV_DONTNEED);
	}
}

int kept_layer_show(const struct kept_layer *kept, const struct call *call,
		    const struct image *image, uint32_t flags)
{
	struct display_layer_options options = { sizeof(options), DISPLAY_LAYER_KEEP,
						 call->output->id, kept->name };
	struct display_buffer *buffer;
	struct display_layer *layer;
	struct image pixels;
	int result =
		pixels_create(call, image->format, image->width, image->height, flags, &buffer);

	if (result < 0 || (result = display_layer_create(call->display, &options, &layer)) < 0)
		return call_result(call, result);
	pixels = pixels_view(buffer);
	move_pixels(&pixels, image);
	display_layer_set_buffer(layer, buffer);
	display_layer_set_position(layer, kept->x, kept->y);
	display_layer_set_z(layer, kept->z);
	display_layer_set_opacity(layer, kept->opacity);
	display_layer_set_key(layer, kept->key);
	display_layer_set_transform(layer, kept->transform);
	result = display_commit_and_wait(call->display, NULL);
	if (result >= 0)
		visibility_warn(call, kept->name);
	return call_result(call, result);
}

static bool read_user(const struct call *call, uint32_t *uid)
{
	const char *text = option_text(call, "user");
	const struct passwd *user = text ? getpwnam(text) : NULL;
	int64_t number = DISPLAY_OWN_UID;

	if (text && !user &&
	    (!text_to_integer(text, &number) || number < 0 || number >= DISPLAY_OWN_UID)) {
		complain_of_usage(call, "there is no user '%s'", text);
		return false;
	}
	*uid = user ? user->pw_uid : (uint32_t)number;
	return true;
}

static int remove_layer(const struct call *call, const char *text, const char *suffix, uint32_t uid)
{
	char name[LAYER_NAME_SIZE];
	int result;

	make_name(name, text, suffix);
	result = display_remove_kept_layer(call->display, call->output->id, name, uid);
	return result < 0 ? result : display_commit_and_wait(call->display, NULL);
}

static int hide(struct call *call)
{
	static const char *const suffixes[] = { ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp",
						".PNG", ".JPG", ".JPEG", ".GIF", ".BMP", ".WEBP" };
	const char *name = call->operands[0];
	struct error cause;
	uint32_t uid;
	int result;

	if (!read_user(call, &uid))
		return EXIT_USAGE;
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	result = remove_layer(call, name, "", uid);
	if (result != -ENOENT)
		return call_result(call, result);
	error_format(&cause, "%s", display_get_error(call->display));
	for (size_t i = 0; result == -ENOENT && i < ARRAY_SIZE(suffixes); i++)
		result = remove_layer(call, name, suffixes[i], uid);
	if (result == -ENOENT && text_base_name(name) != name)
		result = remove_layer(call, text_base_name(name), "", uid);
	return result < 0 ? fail("%s", cause.text) : EXIT_SUCCESS;
}

const struct command hide_command = {
	.name = "hide",
	.usage = "NAME",
	.summary = "Remove one layer that show, text or pattern left on screen",
	.details =
		"NAME is the layer's name. You can leave out an ending such as .png or .jpg, or\n"
		"give the path of the file. 'displayctl status' lists the layers.",
	.options =
		(const struct command_option[]){
			{ "user", "USER", "Remove this user's layer (administrators only)" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = hide,
};

/* Stages the removal of some of our kept layers. Returns how many, or a negative errno. */
static int stage_removals(const struct call *call)
{
	struct display_status *layers;
	int count = 0, result = display_status_create(call->display, DISPLAY_RECORD_LAYER, &layers);

	if (result < 0)
		return result;
	for (size_t i = 0;
	     i < display_status_get_count(layers) && result >= 0 && count < REMOVALS_PER_COMMIT;
	     i++) {
		if (!record_integer(layers, i, "kept") ||
		    record_integer(layers, i, "uid") != geteuid() ||
		    !record_names_output(layers, i, "output", call->output))
			continue;
		result = display_remove_kept_layer(call->display, call->output->id,
						   record_text(layers, i, "name"), DISPLAY_OWN_UID);
		count++;
	}
	display_status_destroy(layers);
	return result < 0 ? result : count;
}

static int clear(struct call *call)
{
	int count, result = 0, retries = 8;

	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	/* -ENOENT: another program removed one of them first, so the commit did nothing. */
	do {
		count = stage_removals(call);
		result = count > 0 ? display_commit_and_wait(call->display, NULL) : count;
	} while (result == -ENOENT ? retries-- > 0 : result >= 0 && count == REMOVALS_PER_COMMIT);
	return call_result(call, result);
}

const struct command clear_command = {
	.name = "clear",
	.summary = "Remove all the layers that you left on screen",
	.details = "It removes your kept layers on the output, such as those of show, text and\n"
		   "pattern. Other users' layers and the ordinary layers of running apps stay.",
	.run = clear,
};
