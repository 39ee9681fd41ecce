#include "server/look.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/text.h"

static bool fill_table(uint8_t table[256], const char *text)
{
	double exponent;

	if (!text_to_real(text, &exponent) || exponent < 0.1 || exponent > 10)
		return false;
	for (int level = 0; level < 256; level++)
		table[level] = (uint8_t)lround(255 * pow(level / 255.0, exponent));
	return true;
}

/* Blanks separate the channels, since "2,2" is how half the world writes 2.2. */
static bool read_gamma(struct gamma_tables *gamma, const char *text)
{
	char red[32], green[32], blue[32], extra;
	int count = sscanf(text, "%31s %31s %31s %c", red, green, blue, &extra);

	return (count == 1 || count == 3) && fill_table(gamma->red, red) &&
	       fill_table(gamma->green, count == 1 ? red : green) &&
	       fill_table(gamma->blue, count == 1 ? red : blue);
}

int look_read(struct look *look, const struct settings *settings, struct error *error)
{
	const char *gamma = settings_text(settings, "gamma");

	*look = (struct look){
		.quarter_turns = settings_word(settings, "rotate"),
		.background = settings_color(settings, "background"),
		.dither = settings_bool(settings, "dither") ? DITHER_ON : DITHER_OFF,
		.has_gamma = gamma != NULL,
	};
	if (settings_is(settings, "dither", "auto"))
		look->dither = DITHER_IF_MONO;
	settings_pair(settings, "pan", &look->pan_x, &look->pan_y);
	if (!gamma || read_gamma(&look->gamma, gamma))
		return 0;
	error_format(error,
		     "'gamma' cannot be '%.80s'. It takes an exponent from 0.1 to 10, such as 1.2, "
		     "or three with blanks between them for red, green and blue.",
		     gamma);
	settings_blame(settings, "gamma", error);
	return -EINVAL;
}

void look_merge(struct look *look, const struct look *before, const struct look *after)
{
	if (before->quarter_turns != after->quarter_turns)
		look->quarter_turns = after->quarter_turns;
	if (before->pan_x != after->pan_x || before->pan_y != after->pan_y) {
		look->pan_x = after->pan_x;
		look->pan_y = after->pan_y;
	}
	if (before->background != after->background)
		look->background = after->background;
	if (before->dither != after->dither)
		look->dither = after->dither;
	if (memcmp(&before->gamma, &after->gamma, sizeof(after->gamma)) != 0) {
		look->has_gamma = after->has_gamma;
		look->gamma = after->gamma;
	}
}
