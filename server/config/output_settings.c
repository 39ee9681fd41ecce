/* Reads an output's rotation, pan, background, dither and gamma. */
#include "server/config/output_settings.h"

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

int output_settings_read(struct output_settings *settings, const struct settings *section,
			 struct error *error)
{
	const char *gamma = settings_text(section, "gamma");

	*settings = (struct output_settings){
		.quarter_turns = settings_word(section, "rotate"),
		.background = settings_color(section, "background"),
		.dither = settings_bool(section, "dither") ? DITHER_ON : DITHER_OFF,
		.has_gamma = gamma != NULL,
	};
	if (settings_is(section, "dither", "auto"))
		settings->dither = DITHER_IF_MONO;
	if (settings_is(section, "dither", "photos"))
		settings->dither = DITHER_PHOTOS;
	settings_pair(section, "pan", &settings->pan_x, &settings->pan_y);
	settings_pair(section, "size-mm", &settings->width_mm, &settings->height_mm);
	if (!gamma || read_gamma(&settings->gamma, gamma))
		return 0;
	error_format(error,
		     "'gamma' cannot be '%.80s'. It takes an exponent from 0.1 to 10, such as 1.2, "
		     "or three with blanks between them for red, green and blue.",
		     gamma);
	settings_blame(section, "gamma", error);
	return -EINVAL;
}

void output_settings_merge(struct output_settings *settings, const struct output_settings *before,
			   const struct output_settings *after)
{
	settings->width_mm = after->width_mm;
	settings->height_mm = after->height_mm;
	if (before->quarter_turns != after->quarter_turns)
		settings->quarter_turns = after->quarter_turns;
	if (before->pan_x != after->pan_x || before->pan_y != after->pan_y) {
		settings->pan_x = after->pan_x;
		settings->pan_y = after->pan_y;
	}
	if (before->background != after->background)
		settings->background = after->background;
	if (before->dither != after->dither)
		settings->dither = after->dither;
	if (memcmp(&before->gamma, &after->gamma, sizeof(after->gamma)) != 0) {
		settings->has_gamma = after->has_gamma;
		settings->gamma = after->gamma;
	}
}
