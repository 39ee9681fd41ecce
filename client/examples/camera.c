/* camera [DEVICE]: a live preview under a translucent bar. This program never sees a frame. */
#include <display-client.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

static void on_event(void *data, const struct display_event *event)
{
	if (event->type == DISPLAY_EVENT_STREAM_ENDED) {
		fprintf(stderr, "camera: %s\n", event->text);
		*(bool *)data = true;
	}
}

static bool show_preview(struct display *display, int camera)
{
	const struct display_output_info *output = display_get_output(display, 0);
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_ARGB8888, 0, 32 };
	struct display_layer *preview, *controls;
	struct display_stream *stream;
	struct display_buffer *bar;

	if (!output)
		return false;
	info.width = output->width;
	if (display_stream_create_camera(display, camera, 0, &stream) < 0 ||
	    display_layer_create(display, NULL, &preview) < 0 ||
	    display_layer_create(display, NULL, &controls) < 0 ||
	    display_buffer_create(display, &info, &bar) < 0)
		return false;
	display_layer_set_stream(preview, stream);
	display_layer_set_size(preview, output->width, output->height, DISPLAY_FIT_FILL);

	/* White, half transparent. */
	memset(display_buffer_get_data(bar, 0), 0x80, (size_t)info.width * info.height * 4);
	display_layer_set_buffer(controls, bar);
	display_layer_set_position(controls, 0, output->height - info.height);
	display_layer_set_z(controls, 1);
	return display_commit_and_wait(display, NULL) == 0;
}

int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : "/dev/video0";
	/* The camera keeps its present format. To choose another, call VIDIOC_S_FMT now. */
	int camera = open(path, O_RDWR);
	struct display *display;
	bool ok, has_ended = false;

	if (camera < 0) {
		perror(path);
		return 1;
	}
	display = display_create();
	ok = display_connect(display, NULL) == 0;
	if (ok)
		display_set_event_handler(display, on_event, &has_ended);
	ok = ok && show_preview(display, camera);
	while (ok && !has_ended)
		ok = display_dispatch(display, DISPLAY_FOREVER) >= 0;
	if (!ok)
		fprintf(stderr, "camera: %s\n", display_get_error(display));
	display_destroy(display);
	return 1;
}
