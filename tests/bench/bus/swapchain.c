/* swapchain WIDTH HEIGHT FRAMES: animates, and prints when each frame was committed and shown. */
#include <display-client.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"

#define MAX_FRAMES 1000

static int64_t committed_at[MAX_FRAMES];
static int n_answered;

/* Commits are answered in order. One that was not presented gets the time 0. */
static void print_outcome(void *data, const struct display_event *event)
{
	if (event->type == DISPLAY_EVENT_COMMIT && event->feedback)
		printf("%" PRId64 " %" PRId64 "\n", committed_at[n_answered++],
		       event->feedback->outcome == DISPLAY_OUTCOME_PRESENTED ? event->feedback->time
									     : 0);
}

static bool animate(struct display *display, const struct display_buffer_info *info, int n_frames)
{
	struct display_swapchain *swapchain;
	struct display_buffer *buffer;
	struct display_layer *layer;

	if (display_connect(display, NULL) < 0 || display_layer_create(display, NULL, &layer) < 0 ||
	    display_swapchain_create(layer, info, &swapchain) < 0)
		return false;
	display_set_event_handler(display, print_outcome, NULL);
	for (int frame = 0; frame < n_frames; frame++) {
		if (display_swapchain_acquire(swapchain, DISPLAY_FOREVER, &buffer) < 0)
			return false;
		memset(display_buffer_get_data(buffer, 0), frame % 2 ? 0x55 : 0xaa,
		       (size_t)info->width * info->height * 2);
		committed_at[frame] = clock_now();
		if (display_swapchain_present(swapchain, NULL) < 0)
			return false;
	}
	while (n_answered < n_frames)
		if (display_dispatch(display, DISPLAY_FOREVER) < 0)
			return false;
	return true;
}

int main(int argc, char **argv)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_RGB565 };
	long n_frames = argc == 4 ? strtol(argv[3], NULL, 10) : 0;
	struct display *display;
	bool ok;

	if (n_frames < 1 || n_frames > MAX_FRAMES) {
		fprintf(stderr, "usage: swapchain WIDTH HEIGHT FRAMES\n");
		return EXIT_FAILURE;
	}
	info.width = (int32_t)strtol(argv[1], NULL, 10);
	info.height = (int32_t)strtol(argv[2], NULL, 10);
	display = display_create();
	ok = animate(display, &info, (int)n_frames);
	if (!ok)
		fprintf(stderr, "swapchain: %s\n", display_get_error(display));
	display_destroy(display);
	return !ok;
}
