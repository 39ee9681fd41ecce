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
	.details =
		"FILE comes from the daemon's --trace option; - is standard input. The SVG goes\n"
		"to standard output. Where the scan line crosses a write, the panel tears.",
	.options =
		(const struct command_option[]){
			{ "frame", "N", "Begin at this update (default: the first visible one)" },
			{ "span", "MS", "The time in one row of the plot (default: 6 scans)" },
			{ "strips", "N", "The most rows to draw (default: 4)" },
			{ 0 } },
	.min_operands = 2,
	.max_operands = 2,
	.run = trace,
};
