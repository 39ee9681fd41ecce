/* button: a button that you press with a finger, or with the Enter key. */
#include <display-client.h>
#include <linux/input-event-codes.h>
#include <stdio.h>

static void handle_input(void *display, const struct display_event *event)
{
	bool is_enter = event->type == DISPLAY_EVENT_KEY && event->key == KEY_ENTER;
	bool is_inside = event->x >= 0 && event->x < 120 && event->y >= 0 && event->y < 48;
	bool is_held = event->type == DISPLAY_EVENT_TOUCH_DOWN || (is_enter && event->pressed) ||
		       (event->type == DISPLAY_EVENT_TOUCH_MOTION && is_inside);

	display_layer_set_opacity(event->layer, is_held ? 128 : 255);
	display_commit(display, NULL);
	/* A finger that slides off the button does not click. Nor does a cancel. */
	if ((event->type == DISPLAY_EVENT_TOUCH_UP && is_inside) ||
	    (is_enter && !event->pressed && !event->cancelled))
		puts("clicked");
	fflush(stdout);
}

int main(void)
{
	struct display_connect_options options = { sizeof(options), DISPLAY_CONNECT_RECONNECT };
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_XRGB8888, 120, 48 };
	struct display *display = display_create();
	struct display_buffer *buffer;
	struct display_layer *layer;

	if (display_connect(display, &options) == 0 &&
	    display_buffer_create(display, &info, &buffer) == 0 &&
	    display_layer_create(display, NULL, &layer) == 0) {
		for (int i = 0; i < 120 * 48; i++)
			((uint32_t *)display_buffer_get_data(buffer, 0))[i] = 0x2080ff;
		display_layer_set_buffer(layer, buffer);
		display_layer_set_position(layer, 4, 8);
		display_layer_set_wants_touches(layer, true);
		display_layer_set_wants_keys(layer, true);
		display_set_input_handler(display, handle_input, display);
		for (int result = display_commit_and_wait(display, NULL); result >= 0;)
			result = display_dispatch(display, DISPLAY_FOREVER);
	}
	fprintf(stderr, "button: %s\n", display_get_error(display));
	display_destroy(display);
	return 1;
}
