/* show and hide: pictures that outlive the command. */
#include <errno.h>
#include <pwd.h>
#include <string.h>

#include "client/displayctl/pixels.h"
#include "client/displayctl/png_file.h"
#include "common/text.h"
#include "common/utf8.h"

#define NAME_SIZE 128

struct showing {
	char name[NAME_SIZE];
	int32_t x, y, z, opacity, key;
	enum display_transform transform;
	struct image picture;
};

/* A file's name may be any bytes, and a layer's may not. */
static void make_name(char name[NAME_SIZE], const char *text, const char *suffix)
{
	snprintf(name, NAME_SIZE, "%s%s", text, suffix);
	utf8_make_printable(name);
}

static bool read_options(const struct call *call, struct showing *showing)
{
	const char *name = option_text(call, "name"), *key = option_text(call, "key");
	uint32_t color;

	if (name && (!*name || strlen(name) >= NAME_SIZE || !utf8_is_printable(name))) {
		complain_of_usage(call, "a name is 1 to %d bytes of printable UTF-8",
				  NAME_SIZE - 1);
		return false;
	}
	make_name(showing->name, name ? name : text_base_name(call->operands[0]), "");
	if (key && !parse_color(call, "key", key, &color))
		return false;
	showing->key = key ? (int32_t)color : DISPLAY_NO_KEY;
	return option_point(call, "at", &showing->x, &showing->y) &&
	       option_integer(call, "z", INT32_MIN, INT32_MAX, &showing->z) &&
	       option_integer(call, "opacity", 0, 255, &showing->opacity) &&
	       option_transform(call, &showing->transform);
}

static int load(const char *path, struct image *picture)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
	struct error error;
	int result;

	if (!file)
		return fail("cannot open %s: %s", path, strerror(errno));
	result = png_file_read(file, picture, &error);
	fclose(file);
	return result < 0 ? fail("%s: %s", path, error.text) : EXIT_SUCCESS;
}

/* The daemon need not draw what lies under an opaque layer. */
static bool is_opaque(const struct image *picture)
{
	size_t size = (size_t)picture->strides[0] * picture->height;

	for (size_t i = 3; i < size; i += 4)
		if (picture->planes[0][i] != 0xff)
			return false;
	return true;
}

static int upload(const struct call *call, const struct image *picture,
		  struct display_buffer **buffer)
{
	int result = pixels_create(call, is_opaque(picture) ? FORMAT_XBGR8888 : FORMAT_ABGR8888,
				   picture->width, picture->height, DISPLAY_BUFFER_STRAIGHT_ALPHA,
				   buffer);

	if (result == 0) {
		struct image pixels = pixels_view(*buffer);

		image_copy_whole(&pixels, picture);
	}
	return result;
}

static int put_on_screen(const struct call *call, const struct showing *showing)
{
	struct display_layer_options options = { sizeof(options), DISPLAY_LAYER_KEEP,
						 call->output->id, showing->name };
	struct display_buffer *buffer;
	struct display_layer *layer;
	int result = upload(call, &showing->picture, &buffer);

	if (result < 0)
		return result;
	result = display_layer_create(call->display, &options, &layer);
	if (result < 0)
		return result;
	display_layer_set_buffer(layer, buffer);
	display_layer_set_position(layer, showing->x, showing->y);
	display_layer_set_z(layer, showing->z);
	display_layer_set_opacity(layer, showing->opacity);
	display_layer_set_key(layer, showing->key);
	display_layer_set_transform(layer, showing->transform);
	return display_commit_and_wait(call->display, NULL);
}

static int show(struct call *call)
{
	struct showing showing = { .opacity = 255 };
	int code;

	if (!read_options(call, &showing))
		return EXIT_USAGE;
	code = load(call->operands[0], &showing.picture);
	if (code == EXIT_SUCCESS)
		code = call_connect(call, 0) ? call_result(call, put_on_screen(call, &showing))
					     : EXIT_FAILURE;
	image_finish(&showing.picture);
	return code;
}

const struct command show_command = {
	.name = "show",
	.usage = "FILE.png",
	.summary = "Show a picture on a layer that outlives the command",
	.details =
		"Takes any PNG file, or - for standard input. The same name replaces the layer,\n"
		"and 'displayctl hide' removes it. Returns once the panel has the picture.",
	.options =
		(const struct command_option[]){
			{ "name", "NAME", "The layer's name (default: the file's base name)" },
			{ "at", "X,Y", "Its top-left corner as it appears (default: 0,0)" },
			{ "z", "Z", "Larger is nearer the viewer (default: 0)" },
			{ "opacity", "0-255", "How much it covers (default: 255)" },
			{ "key", "RRGGBB", "A colour to leave transparent" },
			{ "rotate", "0|90|180|270", "Turn it clockwise" },
			{ "mirror", NULL, "Mirror it left to right, before turning it" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = show,
};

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
	char name[NAME_SIZE];
	int result;

	make_name(name, text, suffix);
	result = display_remove_kept_layer(call->display, call->output->id, name, uid);
	return result < 0 ? result : display_commit_and_wait(call->display, NULL);
}

static int hide(struct call *call)
{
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
	result = remove_layer(call, name, ".png", uid);
	if (result == -ENOENT && text_base_name(name) != name)
		result = remove_layer(call, text_base_name(name), "", uid);
	return result < 0 ? fail("%s", cause.text) : EXIT_SUCCESS;
}

const struct command hide_command = {
	.name = "hide",
	.usage = "NAME",
	.summary = "Remove a layer that was left on screen",
	.details =
		"The '.png' of a name may be left out, and the path that was shown will do too.\n"
		"'displayctl status' lists the layers.",
	.options =
		(const struct command_option[]){
			{ "user", "USER", "Whose layer, for administrators (default: your own)" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = hide,
};
