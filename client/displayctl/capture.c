/* capture: an update to memory, saved as a file. */
#include <errno.h>
#include <string.h>

#include "client/displayctl/pixels.h"
#include "client/displayctl/png_file.h"
#include "client/displayctl/records.h"

#define MAX_LAYERS 1024

struct capture {
	struct display_selection selection;
	uint64_t handles[MAX_LAYERS];
	bool is_png;
};

static bool read_file_type(const struct call *call, bool *is_png)
{
	const char *path = call->operands[0], *dot = strrchr(path, '.');

	*is_png = dot && strcasecmp(dot, ".png") == 0;
	if (*is_png || (dot && strcasecmp(dot, ".ppm") == 0) || strcmp(path, "-") == 0)
		return true;
	complain_of_usage(call, "the file's name must end in .png or .ppm, and '%s' does not",
			  path);
	return false;
}

static bool read_options(const struct call *call, struct display_selection *selection)
{
	const char *background = option_text(call, "background");
	struct display_rect *roi = &selection->roi;

	if (option_given(call, "glass")) {
		selection->flags |= DISPLAY_SELECTION_GLASS;
		if (!background && !option_given(call, "at") && !option_given(call, "size") &&
		    !option_given(call, "layer"))
			return true;
		complain_of_usage(call, "use --glass alone: it always captures the whole panel");
		return false;
	}
	if (background && !parse_color(call, "background", background, &selection->background))
		return false;
	selection->background |= 0xff000000;
	selection->flags |= background ? DISPLAY_SELECTION_BACKGROUND : 0;
	return option_point(call, "at", &roi->x, &roi->y) &&
	       option_size(call, "size", &roi->width, &roi->height);
}

static bool add_layers_named(const struct call *call, struct capture *capture,
			     const struct display_status *layers, const char *name)
{
	size_t *count = &capture->selection.n_handles;
	bool found = false;

	for (size_t i = 0; i < display_status_get_count(layers); i++) {
		if (strcmp(record_text(layers, i, "name"), name) != 0 ||
		    !record_names_output(layers, i, "output", call->output))
			continue;
		found = true;
		if (*count < MAX_LAYERS)
			capture->handles[(*count)++] = record_integer(layers, i, "handle");
	}
	return found;
}

static int choose_layers(const struct call *call, struct capture *capture)
{
	struct display_status *layers = NULL;
	int code = EXIT_SUCCESS;
	const char *name;

	if (option_given(call, "layer"))
		code = call_result(
			call, display_status_create(call->display, DISPLAY_RECORD_LAYER, &layers));
	for (int i = 0; code == EXIT_SUCCESS && (name = option_text_at(call, "layer", i)); i++)
		if (!add_layers_named(call, capture, layers, name))
			code = fail("there is no layer '%s'. 'displayctl status' lists them.",
				    name);
	display_status_destroy(layers);
	capture->selection.handles = capture->handles;
	return code;
}

static int take(const struct call *call, struct display_selection *selection,
		struct display_buffer **buffer)
{
	const struct display_output_info *output = call->output;
	bool is_glass = selection->flags & DISPLAY_SELECTION_GLASS;
	bool is_turned = is_glass && output->rotation % 180 != 0;
	struct display_rect roi = selection->roi;
	int result;

	if (!option_given(call, "at")) {
		roi.x = output->pan_x;
		roi.y = output->pan_y;
	}
	if (!option_given(call, "size")) {
		roi.width = is_turned ? output->height : output->width;
		roi.height = is_turned ? output->width : output->height;
	}
	selection->output = output->id;
	if (!is_glass)
		selection->roi = roi;
	result = pixels_create(call, FORMAT_XRGB8888, roi.width, roi.height,
			       DISPLAY_BUFFER_WRITABLE, buffer);
	return result < 0 ? result : display_capture(call->display, selection, *buffer);
}

/* Packs each row, in place, into the bytes R, G, B that both file types hold. */
static void pack_rgb(struct image *image)
{
	for (int32_t y = 0; y < image->height; y++) {
		uint8_t *to = image_pixel(image, 0, y);
		const uint8_t *from = to;

		for (int32_t x = 0; x < image->width; x++, from += 4, to += 3)
			memcpy(to, (uint8_t[]){ from[2], from[1], from[0] }, 3);
	}
	image->format = FORMAT_BGR888;
}

static int write_ppm(FILE *file, const struct image *image, struct error *error)
{
	fprintf(file, "P6\n%d %d\n255\n", image->width, image->height);
	for (int32_t y = 0; y < image->height; y++)
		fwrite(image_pixel(image, 0, y), 3, image->width, file);
	return ferror(file) ? error_set(error, -EIO, "%m") : 0;
}

static int save(const char *path, bool is_png, struct image image)
{
	FILE *file = strcmp(path, "-") == 0 ? stdout : fopen(path, "wbe");
	struct error error;
	int result;

	if (!file)
		return fail("cannot write %s: %s", path, strerror(errno));
	pack_rgb(&image);
	result = is_png ? png_file_write(file, &image, &error) : write_ppm(file, &image, &error);
	if (file != stdout && fclose(file) != 0 && result == 0)
		result = error_set(&error, -EIO, "%m");
	return result < 0 ? fail("cannot write %s: %s", path, error.text) : EXIT_SUCCESS;
}

static int run_capture(struct call *call)
{
	struct capture capture = { .selection.struct_size = sizeof(capture.selection) };
	struct display_buffer *buffer;

	if (!read_file_type(call, &capture.is_png) || !pixels_check_target(call) ||
	    !read_options(call, &capture.selection))
		return EXIT_USAGE;
	if (!call_connect(call, 0) || choose_layers(call, &capture) != EXIT_SUCCESS ||
	    call_result(call, take(call, &capture.selection, &buffer)) != EXIT_SUCCESS)
		return EXIT_FAILURE;
	return save(call->operands[0], capture.is_png, pixels_view(buffer));
}

const struct command capture_command = {
	.name = "capture",
	.usage = "FILE.png|FILE.ppm",
	.summary = "Save a screenshot",
	.details =
		"Saves all layers together, with 8 bits per channel and before gamma correction.\n"
		"If the file is -, it writes PPM to standard output.",
	.options =
		(const struct command_option[]){
			{ "glass", NULL, "Save a simulated panel's own picture, unrotated" },
			{ "at", "X,Y", "The area's top-left corner (default: the screen's)" },
			{ "size", "WxH", "The area's size (default: the screen's)" },
			{ "layer", "NAME", "Save only this layer; can be repeated" },
			{ "background", "RRGGBB", "Use this background colour" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_capture,
};
