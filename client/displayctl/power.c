/* The commands that turn a panel and its backlight on and off. */
#include "client/displayctl/command.h"

static const struct command_option all_option[] = { { "all", NULL, "Apply to every output" },
						    { 0 } };

/* One output that fails does not leave the others as they were. */
static int set_power(struct call *call, enum display_power power)
{
	const struct display_output_info *output;
	int code = EXIT_SUCCESS;

	if (option_given(call, "all") && option_given(call, "output"))
		return fail_usage(call, "give --all or --output, not both");
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	for (size_t i = 0; (output = display_get_output_at(call->display, i)); i++)
		if (output == call->output || option_given(call, "all"))
			code |= call_result(
				call, display_output_set_power(call->display, output->id, power));
	return code;
}

static int switch_power(struct call *call, enum display_power off)
{
	int is_off;

	if (!parse_choice(call, "the argument", call->operands[0], "on|off", &is_off))
		return EXIT_USAGE;
	return set_power(call, is_off ? off : DISPLAY_POWER_ON);
}

static int run_sleep(struct call *call)
{
	return set_power(call, DISPLAY_POWER_SLEEP);
}

const struct command sleep_command = {
	.name = "sleep",
	.summary = "Turn the backlight off and put the panel to sleep",
	.details = "Waits until the panel sleeps. Apps can still draw; it shows after waking.",
	.options = all_option,
	.run = run_sleep,
};

static int run_wake(struct call *call)
{
	return set_power(call, DISPLAY_POWER_ON);
}

const struct command wake_command = {
	.name = "wake",
	.summary = "Wake the panel and turn the backlight on",
	.details = "Waits until the picture shows. It also undoes 'screen off' and 'power off'.",
	.options = all_option,
	.run = run_wake,
};

static int run_screen(struct call *call)
{
	return switch_power(call, DISPLAY_POWER_SCREEN_OFF);
}

const struct command screen_command = {
	.name = "screen",
	.usage = "on|off",
	.summary = "Turn the picture off or on; the panel stays awake",
	.options = all_option,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_screen,
};

static int run_power(struct call *call)
{
	return switch_power(call, DISPLAY_POWER_OFF);
}

const struct command power_command = {
	.name = "power",
	.usage = "on|off",
	.summary = "Turn the panel's power supply off or on",
	.options = all_option,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_power,
};

static int run_backlight(struct call *call)
{
	int32_t level, fade_ms = DISPLAY_DEFAULT_FADE;

	if (!parse_integer(call, "the level", call->operands[0], 0, 255, &level) ||
	    !option_integer(call, "fade", 0, 60000, &fade_ms))
		return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_backlight, level, fade_ms);
}

const struct command backlight_command = {
	.name = "backlight",
	.usage = "0-255",
	.summary = "Set the backlight's brightness",
	.options =
		(const struct command_option[]){
			{ "fade", "MS", "The time for the change (default: from the config)" },
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_backlight,
};

static int run_reinit(struct call *call)
{
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	return call_result(call, display_output_reinit(call->display, call->output->id));
}

const struct command reinit_command = {
	.name = "reinit",
	.summary = "Reset, initialise and repaint the panel",
	.run = run_reinit,
};
