/* The commands that change how an output shows its picture, until the daemon restarts. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/command.h"
#include "common/image.h"
#include "common/text.h"

#define N_LEVELS 256

static int run_rotate(struct call *call)
{
	int quarter_turns;

	if (!parse_choice(call, "the rotation", call->operands[0], "0|90|180|270", &quarter_turns))
		return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_rotation, 90 * quarter_turns);
}

const struct command rotate_command = {
	.name = "rotate",
	.usage = "0|90|180|270",
	.summary = "Set the output's rotation, clockwise",
	.details = "The daemon tells the apps the new screen size.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run_rotate,
};

static int run_pan(struct call *call)
{
	int32_t x, y;

	if (!parse_point(call, "the point", call->operands[0], &x, &y))
		return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_pan, x, y);
}

const struct command pan_command = {
	.name = "pan",
	.usage = "X,Y",
	.summary = "Move the screen to another part of the canvas",
	.details = "Layers lie on a canvas. Its point X,Y becomes the screen's top-left corner.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run_pan,
};

static int run_background(struct call *call)
{
	uint32_t color;

	if (!parse_color(call, "the background", call->operands[0], &color))
		return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_background, color);
}

const struct command background_command = {
	.name = "background",
	.usage = "RRGGBB",
	.summary = "Set the colour behind all layers",
	.min_operands = 1,
	.max_operands = 1,
	.run = run_background,
};

static bool make_table(const struct call *call, const char *text, uint8_t table[N_LEVELS])
{
	double gamma;

	if (!text_to_real(text, &gamma) || gamma < 0.1 || gamma > 10) {
		complain_of_usage(call, "a gamma must be a number from 0.1 to 10, not '%s'", text);
		return false;
	}
	for (int level = 0; level < N_LEVELS; level++)
		table[level] = (uint8_t)lround(255 * pow(level / 255.0, 1 / gamma));
	return true;
}

static int run_gamma(struct call *call)
{
	bool is_off = call->n_operands == 1 && strcasecmp(call->operands[0], "off") == 0;
	uint8_t tables[3 * N_LEVELS];

	if (call->n_operands == 2)
		return fail_usage(call, "give one gamma, or one each for red, green and blue");
	for (int i = 0; !is_off && i < 3; i++)
		if (!make_table(call, call->operands[i % call->n_operands], &tables[i * N_LEVELS]))
			return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_gamma, is_off ? NULL : tables);
}

const struct command gamma_command = {
	.name = "gamma",
	.usage = "GAMMA\nRED GREEN BLUE\noff",
	.summary = "Correct the picture with a gamma curve",
	.details = "A level v from 0 to 1 becomes v^(1/GAMMA), so above 1 is brighter. For the\n"
		   "panel's own curves, see 'displayctl control'.",
	.min_operands = 1,
	.max_operands = 3,
	.run = run_gamma,
};

static int run_dither(struct call *call)
{
	int is_off;

	if (!parse_choice(call, "the argument", call->operands[0], "on|off", &is_off))
		return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_dither, !is_off);
}

const struct command dither_command = {
	.name = "dither",
	.usage = "on|off",
	.summary = "Turn dithering on or off; it makes gradients smoother",
	.min_operands = 1,
	.max_operands = 1,
	.run = run_dither,
};

static bool read_rows(const struct call *call, int32_t *first, int32_t *count)
{
	if (call->n_operands == 2)
		return parse_integer(call, "the first row", call->operands[0], 0,
				     IMAGE_MAX_SIDE - 1, first) &&
		       parse_integer(call, "the count", call->operands[1], 1, IMAGE_MAX_SIDE,
				     count);
	if (call->n_operands == 0 || strcasecmp(call->operands[0], "off") == 0)
		return true;
	complain_of_usage(call, "give the first row and the number of rows, or 'off'");
	return false;
}

static int run_partial(struct call *call)
{
	int32_t first = 0, count = 0;

	if (!read_rows(call, &first, &count))
		return EXIT_USAGE;
	if (call->n_operands > 0)
		return CALL_OUTPUT(call, display_output_set_partial_mode, first, count);
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	if (call->output->partial_row_count)
		printf("%u %u\n", call->output->partial_first_row, call->output->partial_row_count);
	else
		puts("off");
	return EXIT_SUCCESS;
}

const struct command partial_command = {
	.name = "partial",
	.usage = "[FIRST COUNT]\noff",
	.summary = "Show only some rows of the panel, to save power",
	.details = "Rows are counted on the panel without rotation. The range grows to match the\n"
		   "panel's alignment. With no argument, it prints the rows that are shown.",
	.max_operands = 2,
	.run = run_partial,
};
