/* watch: a line for each change of an output. */
#include <inttypes.h>
#include <stdio.h>

#include "client/displayctl/records.h"
#include "common/clock.h"
#include "common/utf8.h"

struct watch {
	struct call *call;
	/* Lines still to print; negative for no limit. */
	int32_t left;
};

static void print_line(struct watch *watch, int64_t time, const char *output, const char *event,
		       const char *detail)
{
	char line[FIELD_TEXT_SIZE];

	if (option_given(watch->call, "json")) {
		printf("{\"time_ns\": %" PRId64 ", \"output\": ", time);
		json_print_text(output);
		printf(", \"event\": \"%s\", \"value\": ", event);
		json_print_text(detail);
		puts("}");
	} else {
		snprintf(line, sizeof(line), "%s %s%s%s", *output ? output : "-", event,
			 *detail ? " " : "", detail);
		utf8_make_printable(line);
		printf("%" PRId64 ".%06" PRId64 " %s\n", time / NS_PER_S,
		       time % NS_PER_S / NS_PER_US, line);
	}
	watch->left -= watch->left > 0;
}

static void print_change(struct watch *watch, const struct display_output_info *output)
{
	char detail[128];

	snprintf(detail, sizeof(detail), "%dx%d rotate=%u pan=%d,%d", output->width, output->height,
		 output->rotation, output->pan_x, output->pan_y);
	print_line(watch, clock_now(), output->name, "changed", detail);
}

static void print_event(void *data, const struct display_event *event)
{
	struct watch *watch = data;
	const struct call *call = watch->call;
	const struct display_output_info *output =
		event->output ? display_get_output(call->display, event->output) : NULL;

	if (watch->left == 0 ||
	    (event->output && option_given(call, "output") && event->output != call->output->id))
		return;
	if (event->type == DISPLAY_EVENT_STATE_CHANGED && output)
		print_line(watch, event->time, output->name, "state", event->text);
	else if (event->type == DISPLAY_EVENT_OUTPUT_CHANGED && output)
		print_change(watch, output);
	else if (event->type == DISPLAY_EVENT_OUTPUT_REMOVED)
		print_line(watch, clock_now(), event->text, "removed", "");
	else if (event->type == DISPLAY_EVENT_DISCONNECTED)
		print_line(watch, clock_now(), "", "disconnected", "");
	else if (event->type == DISPLAY_EVENT_RECONNECTED)
		print_line(watch, clock_now(), "", "reconnected", "");
}

static int run_watch(struct call *call)
{
	struct watch watch = { call, -1 };
	int result;

	if (!option_integer(call, "count", 1, INT32_MAX, &watch.left))
		return EXIT_USAGE;
	if (!call_connect(call, option_given(call, "reconnect") ? DISPLAY_CONNECT_RECONNECT : 0))
		return EXIT_FAILURE;
	stop_catch_signals();
	display_set_event_handler(call->display, print_event, &watch);
	result = display_watch_states(call->display, true);
	while (result >= 0 && watch.left != 0 && !stop_requested() && fflush(stdout) == 0)
		result = call_dispatch(call, DISPLAY_FOREVER);
	return call_result(call, result);
}

const struct command watch_command = {
	.name = "watch",
	.summary = "Print each change of state as it happens",
	.details = "First prints the current state of every output, or only that of --output.\n"
		   "Each line has the monotonic time in seconds, the output, an event and a value.",
	.options =
		(const struct command_option[]){
			{ "count", "N", "End after this many lines" },
			{ "json", NULL, "Print one JSON object per line" },
			{ "reconnect", NULL, "Keep running when the daemon restarts" },
			{ 0 } },
	.run = run_watch,
};
