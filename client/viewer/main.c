/* displayd-viewer: reads the options, and feeds the window from a recording of the output. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/viewer/forward.h"
#include "common/text.h"

#define EXIT_USAGE 2
#define KEEP_GOING (-1)
#define N_BUFFERS 3
/* SDL has no descriptor to poll, so input is checked this often. Frames never wait. */
#define INPUT_INTERVAL_MS 20

struct viewer {
	const char *socket, *output_name;
	struct display *display;
	const struct display_output_info *output;
	struct display_recording *recording;
	bool is_stale;
	struct window window;
	struct forward forward;
};

static const char usage[] =
	"Usage: displayd-viewer [OPTION]...\n\n"
	"Show an output of displayd in a window, and send it the mouse and the keys.\n\n"
	"Options:\n"
	"  --zoom 1-32     Show each pixel this many times larger\n"
	"  --damage        Outline what each frame changed\n"
	"  --no-input      Send no touches, keys or steps to the apps\n"
	"  --output NAME   The output to show (default: the first)\n"
	"  --socket PATH   The daemon's socket, in place of $DISPLAYD_SOCKET\n"
	"  --help          Show this help\n\n"
	"The left mouse button is a finger. + and - or the wheel zoom, d turns outlines\n"
	"on and off, and q quits. While an app asks for keys, it gets the keys and the\n"
	"wheel. Hold Ctrl and Alt to control the viewer then.\n";

static int wrong_usage(const char *cause)
{
	if (cause)
		fprintf(stderr, "displayd-viewer: %s\n", cause);
	fputs("Try 'displayd-viewer --help'.\n", stderr);
	return EXIT_USAGE;
}

static int take_option(struct viewer *viewer, int option)
{
	int64_t zoom;

	switch (option) {
	case 'z':
		if (!text_to_integer(optarg, &zoom) || zoom < 1 || zoom > WINDOW_MAX_ZOOM)
			return wrong_usage("the zoom must be a whole number from 1 to 32");
		viewer->window.zoom = (int)zoom;
		return KEEP_GOING;
	case 'd':
		viewer->window.outlines_damage = true;
		return KEEP_GOING;
	case 'n':
		viewer->window.input = NULL;
		return KEEP_GOING;
	case 'o':
		viewer->output_name = optarg;
		return KEEP_GOING;
	case 's':
		viewer->socket = optarg;
		return KEEP_GOING;
	case 'h':
		return fputs(usage, stdout) < 0;
	default:
		return wrong_usage(NULL);
	}
}

static int read_options(struct viewer *viewer, int argc, char **argv)
{
	static const struct option options[] = {
		{ "zoom", required_argument, NULL, 'z' },
		{ "damage", no_argument, NULL, 'd' },
		{ "no-input", no_argument, NULL, 'n' },
		{ "output", required_argument, NULL, 'o' },
		{ "socket", required_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int code = KEEP_GOING, option;

	while (code == KEEP_GOING && (option = getopt_long(argc, argv, "h", options, NULL)) != -1)
		code = take_option(viewer, option);
	return code == KEEP_GOING && optind < argc ? wrong_usage("it takes only options") : code;
}

static int record_again(struct viewer *viewer)
{
	struct display_buffer_info info = { sizeof(info), DISPLAY_BUFFER_WRITABLE,
					    DISPLAY_FORMAT_XRGB8888, viewer->window.width,
					    viewer->window.height };
	struct display_selection selection = { sizeof(selection), .output = viewer->output->id };
	struct display_buffer *buffers[N_BUFFERS] = { 0 };
	int result = 0;

	display_recording_destroy(viewer->recording);
	viewer->recording = NULL;
	for (int i = 0; result == 0 && i < N_BUFFERS; i++)
		result = display_buffer_create(viewer->display, &info, &buffers[i]);
	if (result == 0)
		result = display_recording_create(viewer->display, &selection, buffers, N_BUFFERS,
						  &viewer->recording);
	for (int i = 0; i < N_BUFFERS; i++)
		display_buffer_destroy(buffers[i]);
	return result;
}

static void take_frame(struct viewer *viewer)
{
	const struct display_recorded_frame *frame;
	int result = display_recording_acquire(viewer->recording, 0, &frame);

	viewer->is_stale |= result == -EPIPE;
	if (result < 0)
		return;
	window_take_frame(&viewer->window, frame);
	display_recording_release(viewer->recording, frame);
}

static void handle_event(void *data, const struct display_event *event)
{
	struct viewer *viewer = data;

	if (event->type == DISPLAY_EVENT_RECORDED) {
		take_frame(viewer);
	} else if (event->type == DISPLAY_EVENT_DISCONNECTED ||
		   event->type == DISPLAY_EVENT_RECONNECTED) {
		viewer->window.is_offline = event->type == DISPLAY_EVENT_DISCONNECTED;
		viewer->window.needs_drawing = true;
	}
}

static int fail(const char *what, const char *cause)
{
	fprintf(stderr, "displayd-viewer: %s%s\n", what, cause);
	return EXIT_FAILURE;
}

static bool needs_new_recording(const struct viewer *viewer)
{
	return viewer->is_stale || viewer->window.width != viewer->output->width ||
	       viewer->window.height != viewer->output->height;
}

static int show(struct viewer *viewer)
{
	int result = 0;

	while ((result >= 0 || result == -EINTR) && !viewer->window.is_closed) {
		if (!display_get_output(viewer->display, viewer->output->id))
			return fail("the output is gone: ", viewer->output->name);
		if (needs_new_recording(viewer)) {
			if (!window_set_output(&viewer->window, viewer->output))
				return fail("cannot open a window: ", SDL_GetError());
			viewer->is_stale = false;
			result = record_again(viewer);
			continue;
		}
		result = display_dispatch(viewer->display, INPUT_INTERVAL_MS);
		window_update(&viewer->window);
	}
	return viewer->window.is_closed ? EXIT_SUCCESS
					: fail("", display_get_error(viewer->display));
}

static int run(struct viewer *viewer)
{
	struct display_connect_options options = { sizeof(options), DISPLAY_CONNECT_RECONNECT,
						   viewer->socket };

	if (display_connect(viewer->display, &options) == 0)
		viewer->output = viewer->output_name ? display_get_output_named(viewer->display,
										viewer->output_name)
						     : display_get_output(viewer->display, 0);
	if (!viewer->output)
		return fail("", display_get_error(viewer->display));
	viewer->forward = (struct forward){ viewer->display, viewer->output->id };
	viewer->window.input_data = &viewer->forward;
	display_set_event_handler(viewer->display, handle_event, viewer);
	return show(viewer);
}

int main(int argc, char **argv)
{
	struct viewer viewer = { .window.input = &forward_input };
	int code = read_options(&viewer, argc, argv);

	if (code != KEEP_GOING)
		return code;
	viewer.display = display_create();
	code = run(&viewer);
	window_finish(&viewer.window);
	display_destroy(viewer.display);
	return code;
}
