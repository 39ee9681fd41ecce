/* trace: looks at what `displayd --trace` wrote. */
#include <errno.h>
#include <string.h>

#include "client/displayctl/bringup/plot.h"
#include "client/displayctl/command.h"
#include "common/clock.h"

static int plot_file(const char *path, const struct plot_options *options)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
	struct timeline timeline;
	struct error error;
	int code = EXIT_SUCCESS;

	if (!file)
		return fail("cannot open %s: %s", path, strerror(errno));
	if (timeline_read(&timeline, file, &error) < 0)
		code = fail("%s:%s", path, error.text);
	else if (plot_print(&timeline, options, stdout, &error) < 0)
		code = fail("%s: %s", path, error.text);
	timeline_finish(&timeline);
	fclose(file);
	return code;
}

static int trace(struct call *call)
{
	int32_t frame = -1, strips = 4;
	double span = 0;
	int action;

	if (!parse_choice(call, "the action", call->operands[0], "plot", &action) ||
	    !option_integer(call, "frame", 0, INT32_MAX, &frame) ||
	    !option_integer(call, "strips", 1, PLOT_MAX_STRIPS, &strips) ||
	    !option_real(call, "span", 0.1, 10000, &span))
		return EXIT_USAGE;
	return plot_file(call->operands[1],
			 &(struct plot_options){ frame, (int64_t)(span * NS_PER_MS), strips });
}

const struct command trace_command = {
	.name = "trace",
	.usage = "plot FILE",
	.summary = "Draw a trace's scan position and writes over time, as SVG",
	.details = "Reads a file from 'displayd --trace', or - for standard input, and prints the\n"
		   "picture. A write that a scan line crosses is shown in two parts: a tear.",
	.options =
		(const struct command_option[]){
			{ "frame", "N", "Begin at this update (default: the first one lit)" },
			{ "span", "MS", "The time across one strip (default: six periods)" },
			{ "strips", "N", "How many strips at most (default: 4)" },
			{ 0 } },
	.min_operands = 2,
	.max_operands = 2,
	.run = trace,
};
