/* input: chooses the subcommand, and injects taps, swipes, keys and encoder steps. */
#include <string.h>

#include "client/displayctl/input/sections.h"
#include "client/displayctl/input/watch.h"
#include "common/clock.h"
#include "common/key_names.h"

#define SWIPE_MOTIONS 10
#define DEFAULT_SWIPE_MS 200

static bool connect_for_input(struct call *call)
{
	return call_connect(call, 0) && sections_check_support(call);
}

static int inject_touch(const struct call *call, enum display_event_type type, double x, double y)
{
	return display_inject_touch(call->display, call->output->id, type, 0, x, y);
}

/* A tap has one point, and a swipe has two. */
static int touch(struct call *call)
{
	bool is_swipe = call->n_operands == 3;
	int32_t x, y, to_x, to_y, duration_ms = is_swipe ? DEFAULT_SWIPE_MS : 0;
	int64_t start;
	int result;

	if (!parse_point(call, "the point", call->operands[1], &x, &y) ||
	    !parse_point(call, "the end point", call->operands[call->n_operands - 1], &to_x,
			 &to_y) ||
	    !option_integer(call, "duration", 0, 60000, &duration_ms))
		return EXIT_USAGE;
	if (!connect_for_input(call))
		return EXIT_FAILURE;
	start = clock_now();
	result = inject_touch(call, DISPLAY_EVENT_TOUCH_DOWN, x, y);
	for (int i = 1; result == 0 && i <= SWIPE_MOTIONS; i++) {
		clock_sleep_until(start + duration_ms * NS_PER_MS * i / SWIPE_MOTIONS);
		if (is_swipe)
			result = inject_touch(call, DISPLAY_EVENT_TOUCH_MOTION,
					      x + ((double)to_x - x) * i / SWIPE_MOTIONS,
					      y + ((double)to_y - y) * i / SWIPE_MOTIONS);
	}
	if (result == 0)
		result = inject_touch(call, DISPLAY_EVENT_TOUCH_UP, to_x, to_y);
	return call_result(call, result);
}

static int key(struct call *call)
{
	int32_t duration_ms = 0;
	struct error error;
	uint32_t code;
	int result;

	if (key_from_name(call->operands[1], &code, &error) < 0)
		return fail_usage(call, "%s", error.text);
	if (!option_integer(call, "duration", 0, 60000, &duration_ms))
		return EXIT_USAGE;
	if (!connect_for_input(call))
		return EXIT_FAILURE;
	result = display_inject_key(call->display, call->output->id, code, true);
	if (result == 0) {
		clock_sleep_until(clock_now() + duration_ms * NS_PER_MS);
		result = display_inject_key(call->display, call->output->id, code, false);
	}
	return call_result(call, result);
}

static int step(struct call *call)
{
	int32_t steps;

	if (!parse_integer(call, "the number of steps", call->operands[1], -1000, 1000, &steps))
		return EXIT_USAGE;
	if (!connect_for_input(call))
		return EXIT_FAILURE;
	return call_result(call, display_inject_steps(call->display, call->output->id, steps));
}

static const struct subcommand {
	const char *operands;
	int n_operands;
	/* The names of its options, with spaces between them. */
	const char *options;
	int (*run)(struct call *call);
} subcommands[] = {
	{ "no arguments", 0, "at size z count", input_watch },
	{ "X,Y", 1, "duration", touch },
	{ "X,Y X,Y", 2, "duration", touch },
	{ "KEY_NAME", 1, "duration", key },
	{ "STEPS", 1, "", step },
};

static bool has_word(const char *words, const char *word)
{
	const char *found = strstr(words, word);

	while (found && ((found > words && found[-1] != ' ') || found[strlen(word)] > ' '))
		found = strstr(found + 1, word);
	return found;
}

static int input(struct call *call)
{
	const char *name = call->operands[0];
	const struct subcommand *subcommand;
	int index;

	if (!parse_choice(call, "the subcommand", name, "watch|tap|swipe|key|step", &index))
		return EXIT_USAGE;
	subcommand = &subcommands[index];
	if (call->n_operands - 1 != subcommand->n_operands)
		return fail_usage(call, "'input %s' takes %s", name, subcommand->operands);
	for (const struct command_option *option = call->command->options; option->name; option++)
		if (option_given(call, option->name) &&
		    !has_word(subcommand->options, option->name))
			return fail_usage(call, "'input %s' does not take --%s", name,
					  option->name);
	return subcommand->run(call);
}

const struct command input_command = {
	.name = "input",
	.usage = "watch\ntap X,Y\nswipe X,Y X,Y\nkey KEY_NAME\nstep STEPS",
	.summary = "Print touches and keys, or send them to the apps",
	.details =
		"'watch' puts a transparent layer on the screen, and prints each event that the\n"
		"layer gets as one line of JSON. The other subcommands act like a finger, a key\n"
		"or a rotary encoder. They are for administrators, and need no input device.",
	.options =
		(const struct command_option[]){
			{ "at", "X,Y", "watch: the layer's top-left corner" },
			{ "size", "WxH", "watch: the layer's size (default: the screen's)" },
			{ "z", "Z", "watch: a larger z is in front (default: 0)" },
			{ "count", "N", "watch: end after this many events" },
			{ "duration", "MS", "tap, swipe, key: how long the press lasts" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 3,
	.run = input,
};
