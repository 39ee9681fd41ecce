/* input watch: prints the input events of a transparent layer as JSON. */
#include "client/displayctl/input/watch.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "client/displayctl/input/sections.h"
#include "client/displayctl/pixels.h"

struct watch {
	struct call *call;
	struct display_layer *layer;
	/* What the options ask for, and what the layer has now. */
	struct rect wanted, placed;
	/* Events still to print; negative for no limit. */
	int32_t left;
};

/* Three decimals are finer than any touch panel. Adding 0 turns -0 into 0. */
static double rounded(double value)
{
	return isfinite(value) ? round(value * 1000) / 1000 + 0.0 : 0;
}

static void print_event(void *data, const struct display_event *event)
{
	static const char *const phases[] = { "down", "motion", "up", "cancel" };
	char name[DISPLAY_KEY_NAME_SIZE];
	struct watch *watch = data;

	if (watch->left == 0)
		return;
	if (event->type >= DISPLAY_EVENT_TOUCH_DOWN && event->type <= DISPLAY_EVENT_TOUCH_CANCEL)
		printf("{\"type\":\"%s\",\"x\":%.12g,\"y\":%.12g,\"touch\":%u",
		       phases[event->type - DISPLAY_EVENT_TOUCH_DOWN], rounded(event->x),
		       rounded(event->y), event->touch);
	else if (event->type == DISPLAY_EVENT_KEY)
		printf("{\"type\":\"key\",\"key\":\"%s\",\"pressed\":%s%s",
		       display_key_get_name(event->key, name), event->pressed ? "true" : "false",
		       event->cancelled ? ",\"cancelled\":true" : "");
	else if (event->type == DISPLAY_EVENT_STEP)
		printf("{\"type\":\"step\",\"steps\":%d", event->steps);
	else
		return;
	if (*event->text) {
		fputs(",\"input\":", stdout);
		json_print_text(event->text);
	}
	printf(",\"time_ns\":%" PRId64 "}\n", event->time);
	watch->left -= watch->left > 0;
}

/* What the options leave open follows the screen, also when that is rotated or panned. */
static int place_layer(struct watch *watch)
{
	const struct call *call = watch->call;
	struct rect rect = watch->wanted;
	struct display_buffer *buffer;
	int result;

	if (!option_given(call, "at")) {
		rect.x = call->output->pan_x;
		rect.y = call->output->pan_y;
	}
	if (!option_given(call, "size")) {
		rect.width = call->output->width;
		rect.height = call->output->height;
	}
	if (rect_equal(rect, watch->placed))
		return 0;
	result = pixels_create(call, FORMAT_ARGB8888, rect.width, rect.height, 0, &buffer);
	if (result < 0)
		return result;
	display_layer_set_buffer(watch->layer, buffer);
	display_buffer_destroy(buffer);
	display_layer_set_position(watch->layer, rect.x, rect.y);
	watch->placed = rect;
	return display_commit_and_wait(call->display, NULL);
}

static int create_layer(struct watch *watch, int32_t z)
{
	struct display_layer_options options = { sizeof(options), 0, watch->call->output->id,
						 "input watch" };
	int result = display_layer_create(watch->call->display, &options, &watch->layer);

	if (result < 0)
		return result;
	display_layer_set_z(watch->layer, z);
	display_layer_set_wants_touches(watch->layer, true);
	display_layer_set_wants_keys(watch->layer, true);
	return place_layer(watch);
}

int input_watch(struct call *call)
{
	struct watch watch = { call, .left = -1 };
	int32_t z = 0;
	int result;

	if (!option_point(call, "at", &watch.wanted.x, &watch.wanted.y) ||
	    !option_size(call, "size", &watch.wanted.width, &watch.wanted.height) ||
	    !option_integer(call, "z", INT32_MIN, INT32_MAX, &z) ||
	    !option_integer(call, "count", 1, INT32_MAX, &watch.left))
		return EXIT_USAGE;
	if (!call_connect(call, 0) || !sections_check_support(call))
		return EXIT_FAILURE;
	stop_catch_signals();
	display_set_input_handler(call->display, print_event, &watch);
	result = create_layer(&watch, z);
	if (result == 0)
		puts("{\"type\":\"ready\"}");
	while (result >= 0 && watch.left != 0 && !stop_requested() && fflush(stdout) == 0) {
		if (!display_get_output(call->display, call->output->id))
			return fail("output '%s' was removed", call->output->name);
		result = place_layer(&watch);
		if (result == 0)
			result = call_dispatch(call, DISPLAY_FOREVER);
	}
	return call_result(call, result);
}
