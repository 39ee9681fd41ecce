/* Turns the words of a command line into values. */
#include <string.h>

#include "client/displayctl/command.h"
#include "common/image.h"
#include "common/text.h"

const char *option_text_at(const struct call *call, const char *name, int index)
{
	for (int i = 0; i < call->n_given; i++)
		if (strcmp(call->given[i].name, name) == 0 && index-- == 0)
			return call->given[i].value;
	return NULL;
}

const char *option_text(const struct call *call, const char *name)
{
	for (int i = call->n_given - 1; i >= 0; i--)
		if (strcmp(call->given[i].name, name) == 0)
			return call->given[i].value;
	return NULL;
}

bool parse_integer(const struct call *call, const char *what, const char *text, int32_t min,
		   int32_t max, int32_t *value)
{
	int64_t number;

	if (!text_to_integer(text, &number) || number < min || number > max) {
		complain_of_usage(call, "%s must be a whole number from %d to %d, not '%s'", what,
				  min, max, text);
		return false;
	}
	*value = (int32_t)number;
	return true;
}

bool parse_point(const struct call *call, const char *what, const char *text, int32_t *x,
		 int32_t *y)
{
	if (text_to_pair(text, ',', x, y))
		return true;
	complain_of_usage(call, "%s must be X,Y, such as 10,20, not '%s'", what, text);
	return false;
}

bool parse_color(const struct call *call, const char *what, const char *text, uint32_t *rgb)
{
	if (text_to_color(text, rgb))
		return true;
	complain_of_usage(call, "%s must be a colour RRGGBB, such as ff00ff, not '%s'", what, text);
	return false;
}

bool parse_choice(const struct call *call, const char *what, const char *text, const char *choices,
		  int *index)
{
	const char *choice = choices;

	for (int i = 0; *choice; i++) {
		size_t length = strcspn(choice, "|");

		if (strlen(text) == length && strncasecmp(choice, text, length) == 0) {
			*index = i;
			return true;
		}
		choice += length + (choice[length] == '|');
	}
	complain_of_usage(call, "%s must be one of %s, not '%s'", what, choices, text);
	return false;
}

bool option_integer(const struct call *call, const char *name, int32_t min, int32_t max,
		    int32_t *value)
{
	const char *text = option_text(call, name);

	return !text || parse_integer(call, name, text, min, max, value);
}

bool option_real(const struct call *call, const char *name, double min, double max, double *value)
{
	const char *text = option_text(call, name);

	if (!text || (text_to_real(text, value) && *value >= min && *value <= max))
		return true;
	complain_of_usage(call, "%s must be a number from %g to %g, not '%s'", name, min, max,
			  text);
	return false;
}

bool option_point(const struct call *call, const char *name, int32_t *x, int32_t *y)
{
	const char *text = option_text(call, name);

	return !text || parse_point(call, name, text, x, y);
}

bool option_size(const struct call *call, const char *name, int32_t *width, int32_t *height)
{
	const char *text = option_text(call, name);

	if (!text || (text_to_pair(text, 'x', width, height) && MIN(*width, *height) > 0 &&
		      MAX(*width, *height) <= IMAGE_MAX_SIDE))
		return true;
	complain_of_usage(call, "%s must be WxH, such as 240x320, with sides of 1 to %d, not '%s'",
			  name, IMAGE_MAX_SIDE, text);
	return false;
}

bool option_choice(const struct call *call, const char *name, const char *choices, int *index)
{
	const char *text = option_text(call, name);

	return !text || parse_choice(call, name, text, choices, index);
}

bool option_transform(const struct call *call, enum display_transform *transform)
{
	int quarter_turns = 0;

	if (!option_choice(call, "rotate", "0|90|180|270", &quarter_turns))
		return false;
	*transform = quarter_turns + (option_given(call, "mirror") ? DISPLAY_TRANSFORM_MIRROR : 0);
	return true;
}
