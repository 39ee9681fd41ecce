/* Shows calibration targets one after another, and collects a raw touch for each. */
#include "client/displayctl/input/targets.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/pixels.h"
#include "common/clock.h"

#define MAX_READINGS 64
/* A touch this soon after the last one, and this near to it, is the same finger bouncing. */
#define BOUNCE_TIME (300 * NS_PER_MS)
#define BOUNCE_DISTANCE 0.05

struct collector {
	/* The newest readings of the touch in progress. */
	double x[MAX_READINGS], y[MAX_READINGS];
	size_t n_readings;
	/* The result of the latest complete touch. */
	struct position touch;
	int64_t lifted_at;
	bool is_bounce, has_touch;
};

static int compare(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

static double median(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare);
	return values[count / 2];
}

static void handle_touch(void *data, const struct display_event *event)
{
	struct collector *collector = data;
	size_t count = MIN(collector->n_readings, MAX_READINGS);

	if (event->type == DISPLAY_EVENT_TOUCH_DOWN) {
		collector->n_readings = 0;
		collector->is_bounce = collector->lifted_at &&
				       event->time - collector->lifted_at < BOUNCE_TIME &&
				       hypot(event->x - collector->touch.x,
					     event->y - collector->touch.y) < BOUNCE_DISTANCE;
	}
	if (event->type == DISPLAY_EVENT_TOUCH_DOWN || event->type == DISPLAY_EVENT_TOUCH_MOTION) {
		collector->x[collector->n_readings % MAX_READINGS] = event->x;
		collector->y[collector->n_readings++ % MAX_READINGS] = event->y;
	} else if (event->type == DISPLAY_EVENT_TOUCH_UP && !collector->has_touch) {
		collector->lifted_at = event->time;
		if (collector->is_bounce)
			return;
		collector->touch = (struct position){ median(collector->x, count),
						      median(collector->y, count) };
		collector->has_touch = true;
	}
}

/* A white cross in a ring, on black, which a monochrome panel can show too. */
static void draw_target(const struct image *image, int32_t centre_x, int32_t centre_y)
{
	int32_t arm = MAX(MIN(image->width, image->height) / 14, 5);

	for (int32_t y = 0; y < image->height; y++) {
		for (int32_t x = 0; x < image->width; x++) {
			double distance = hypot(x - centre_x, y - centre_y);
			bool is_cross = (x == centre_x || y == centre_y) && distance <= arm;
			bool is_ring = fabs(distance - 0.6 * arm) < 0.6;

			memset(image_pixel(image, x, y), is_cross || is_ring ? 0xff : 0, 2);
		}
	}
}

static int show_target(const struct call *call, struct display_layer *layer, int32_t x, int32_t y)
{
	struct display_buffer *buffer;
	struct image pixels;
	int result = pixels_create(call, FORMAT_RGB565, call->output->width, call->output->height,
				   0, &buffer);

	if (result < 0)
		return result;
	pixels = pixels_view(buffer);
	draw_target(&pixels, x, y);
	display_layer_set_buffer(layer, buffer);
	display_buffer_destroy(buffer);
	display_layer_set_position(layer, call->output->pan_x, call->output->pan_y);
	display_layer_set_z(layer, INT32_MAX);
	return display_commit_and_wait(call->display, NULL);
}

static int wait_for_touch(struct call *call, struct collector *collector, int32_t timeout_s)
{
	int64_t deadline = clock_now() + timeout_s * NS_PER_S;
	int result = 0;

	collector->has_touch = false;
	while (result >= 0 && !collector->has_touch) {
		if (stop_requested())
			return fail("interrupted. The calibration is unchanged.");
		if (clock_now() >= deadline)
			return fail("no touch came within %d s. The calibration is unchanged. "
				    "'displayctl doctor' checks the touch device.",
				    timeout_s);
		result = call_dispatch(call, milliseconds_until(deadline));
	}
	return call_result(call, result);
}

int targets_collect(struct call *call, const char *input, int32_t timeout_s,
		    struct calibration_sample samples[N_TARGETS])
{
	/* In tenths of the screen. They are far enough from the corners for a round panel. */
	static const int32_t places[N_TARGETS][2] = {
		{ 2, 2 }, { 8, 2 }, { 8, 8 }, { 2, 8 }, { 5, 5 }
	};
	const struct display_output_info screen = *call->output;
	struct display_layer_options options = { sizeof(options), 0, screen.id, "calibrate" };
	struct collector collector = { 0 };
	struct display_layer *layer = NULL;
	int code;

	stop_catch_signals();
	display_set_input_handler(call->display, handle_touch, &collector);
	code = call_result(call, display_input_grab_raw(call->display, input, true));
	if (code == EXIT_SUCCESS)
		code = call_result(call, display_layer_create(call->display, &options, &layer));
	for (int i = 0; code == EXIT_SUCCESS && i < N_TARGETS; i++) {
		int32_t x = screen.width * places[i][0] / 10, y = screen.height * places[i][1] / 10;

		code = call_result(call, show_target(call, layer, x, y));
		if (code != EXIT_SUCCESS)
			break;
		fprintf(stderr, "Touch the centre of target %d of %d, at %d,%d.\n", i + 1,
			N_TARGETS, x, y);
		code = wait_for_touch(call, &collector, timeout_s);
		samples[i] = (struct calibration_sample){ collector.touch, { x + 0.5, y + 0.5 } };
		if (code == EXIT_SUCCESS && call->output->rotation != screen.rotation)
			code = fail("the output was rotated during the calibration. Try again.");
	}
	display_set_input_handler(call->display, NULL, NULL);
	display_layer_destroy(layer);
	return code;
}
