/* show: puts a picture file on a layer that stays after the command ends. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/kept_layer.h"
#include "client/displayctl/picture/picture.h"
#include "client/displayctl/pixels.h"
#include "common/text.h"

static ssize_t read_file(void *data, void *bytes, size_t size)
{
	ssize_t got = read(*(int *)data, bytes, size);

	return got < 0 ? -errno : got;
}

/* @fit is negative if the user chose none. */
static void choose_box(struct picture *picture, const struct kept_layer *layer,
		       const struct call *call, int fit)
{
	picture->box = kept_layer_box(layer, call);
	picture->is_always_centred = layer->box_width > 0;
	if (fit >= 0) {
		picture->fit = fit;
	} else if (layer->box_width > 0) {
		picture->fit = PICTURE_FIT_CONTAIN;
	} else if (picture->type != PICTURE_PNG) {
		picture->fit = PICTURE_FIT_SHRINK;
	} else {
		picture->fit = PICTURE_FIT_WHOLE;
		picture->box.x = option_given(call, "at") ? picture->box.x : 0;
		picture->box.y = option_given(call, "at") ? picture->box.y : 0;
	}
}

static void warn_if_cut_off(const struct picture *picture, const struct call *call)
{
	struct rect screen = pixels_screen(call), bounds = picture->bounds;

	if (picture->fit == PICTURE_FIT_WHOLE && rect_overlaps(screen, bounds) &&
	    !rect_contains(screen, bounds))
		complain("the %dx%d picture is cut off by the edge of the %dx%d screen. To scale "
			 "it to the screen, add --fit fit.",
			 bounds.width, bounds.height, screen.width, screen.height);
}

static int load_and_show(struct picture *picture, struct kept_layer *layer, struct call *call,
			 int fit)
{
	const char *path = call->operands[0];
	struct error error;
	int code;

	if (picture_identify(picture, &error) < 0)
		return fail("%s: %s", path, error.text);
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	choose_box(picture, layer, call, fit);
	picture->transform = (enum transform)layer->transform;
	picture->key = layer->key;
	if (picture_load(picture, &error) < 0)
		return fail("%s: %s", path, error.text);
	layer->x = picture->bounds.x;
	layer->y = picture->bounds.y;
	layer->transform = (enum display_transform)picture->transform;
	layer->key = picture->key;
	code = kept_layer_show(layer, call, &picture->image,
			       picture->is_premultiplied ? 0 : DISPLAY_BUFFER_STRAIGHT_ALPHA);
	if (code == EXIT_SUCCESS)
		warn_if_cut_off(picture, call);
	return code;
}

static int show(struct call *call)
{
	const char *path = call->operands[0];
	int fd, code, fit = -1;
	struct input input = { read_file, &fd };
	struct picture picture = { &input };
	struct kept_layer layer;

	if (!kept_layer_read_options(&layer, call, text_base_name(path)) ||
	    !option_transform(call, &layer.transform) ||
	    !option_choice(call, "fit", "fit|fill|stretch|none", &fit))
		return EXIT_USAGE;
	fd = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return fail("cannot open %s: %s", path, strerror(errno));
	code = load_and_show(&picture, &layer, call, fit);
	picture_finish(&picture);
	input_finish(&input);
	close(fd);
	return code;
}

const struct command show_command = {
	.name = "show",
	.usage = "FILE.png|FILE.jpg|FILE.gif|FILE.bmp|FILE.webp|-",
	.summary = "Show a picture, and leave it on the screen",
	.details =
		"The content of the file decides its format, and - is standard input. Without\n"
		"--fit or --box, a PNG is not scaled, and other pictures shrink if they are too\n"
		"large. A new picture with the same name replaces the old one. To remove\n"
		"pictures, use 'displayctl hide NAME' or 'displayctl clear'.",
	.options =
		(const struct command_option[]){
			{ "name", "NAME", "The layer's name (default: the file's name)" },
			{ "fit", "fit|fill|stretch|none", "How to scale the picture into its box" },
			{ "box", "WxH", "The box's size (default: up to the screen's edges)" },
			{ "at", "X,Y", "The box's top-left corner (default: 0,0)" },
			{ "z", "Z", "A larger z is in front (default: 0)" },
			{ "opacity", "0-255", "0 is invisible, 255 is opaque (default: 255)" },
			{ "key", "RRGGBB", "Make this colour transparent" },
			{ "rotate", "0|90|180|270", "Rotate it clockwise" },
			{ "mirror", NULL, "Mirror it left to right, before rotating" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = show,
};
