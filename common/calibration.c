/* The mathematics and the text forms of a touch calibration. */
#include "common/calibration.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

#define COEFFICIENT_MAX 1000
#define MISS_LIMIT 0.04
#define MAX_NUMBERS 10
#define SEPARATORS " \t\n,"

struct position calibration_apply(const struct calibration *calibration, struct position raw)
{
	const double *m = calibration->m;

	return (struct position){ m[0] * raw.x + m[1] * raw.y + m[2],
				  m[3] * raw.x + m[4] * raw.y + m[5] };
}

struct position position_transform(struct position point, enum transform transform, double width,
				   double height)
{
	double x = transform & TRANSFORM_MIRROR ? width - point.x : point.x, y = point.y;

	switch (transform & TRANSFORM_270) {
	case TRANSFORM_90:
		return (struct position){ height - y, x };
	case TRANSFORM_180:
		return (struct position){ width - x, height - y };
	case TRANSFORM_270:
		return (struct position){ y, width - x };
	default:
		return (struct position){ x, y };
	}
}

struct calibration calibration_transform(const struct calibration *calibration,
					 enum transform transform)
{
	const double *m = calibration->m;
	/* The first two columns are directions, which the size of the square does not affect. */
	struct position x = position_transform((struct position){ m[0], m[3] }, transform, 0, 0);
	struct position y = position_transform((struct position){ m[1], m[4] }, transform, 0, 0);
	struct position at = position_transform((struct position){ m[2], m[5] }, transform, 1, 1);

	return (struct calibration){ { x.x, y.x, at.x, x.y, y.y, at.y } };
}

static double determinant(const struct calibration *calibration)
{
	return calibration->m[0] * calibration->m[4] - calibration->m[1] * calibration->m[3];
}

static int refuse_flat(struct error *error)
{
	return error_set(error, -EINVAL,
			 "this calibration maps every touch onto one line. "
			 "Make a new one with 'displayctl calibrate'.");
}

int calibration_check(const struct calibration *calibration, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(calibration->m); i++)
		if (!isfinite(calibration->m[i]) || fabs(calibration->m[i]) > COEFFICIENT_MAX)
			return error_set(
				error, -EINVAL,
				"the numbers of a calibration matrix must be from -%d to %d, "
				"because it works on coordinates from 0 to 1.",
				COEFFICIENT_MAX, COEFFICIENT_MAX);
	return fabs(determinant(calibration)) < 1e-6 ? refuse_flat(error) : 0;
}

/* Fits raw coordinates to screen pixels. False if the raw points span no area. */
static bool solve(const struct calibration_sample *samples, size_t count, struct calibration *fit)
{
	struct position raw = { 0 }, target = { 0 }, along_x = { 0 }, along_y = { 0 };
	double xx = 0, xy = 0, yy = 0, n = (double)count, area, *m = fit->m;

	for (size_t i = 0; i < count; i++) {
		raw.x += samples[i].raw.x / n;
		raw.y += samples[i].raw.y / n;
		target.x += samples[i].target.x / n;
		target.y += samples[i].target.y / n;
	}
	for (size_t i = 0; i < count; i++) {
		double x = samples[i].raw.x - raw.x, y = samples[i].raw.y - raw.y;

		xx += x * x;
		xy += x * y;
		yy += y * y;
		along_x.x += x * samples[i].target.x;
		along_x.y += x * samples[i].target.y;
		along_y.x += y * samples[i].target.x;
		along_y.y += y * samples[i].target.y;
	}
	area = xx * yy - xy * xy;
	if (!(area > 1e-9 && area > 0.05 * xx * yy))
		return false;
	m[0] = (along_x.x * yy - along_y.x * xy) / area;
	m[1] = (along_y.x * xx - along_x.x * xy) / area;
	m[2] = target.x - m[0] * raw.x - m[1] * raw.y;
	m[3] = (along_x.y * yy - along_y.y * xy) / area;
	m[4] = (along_y.y * xx - along_x.y * xy) / area;
	m[5] = target.y - m[3] * raw.x - m[4] * raw.y;
	return true;
}

int calibration_fit(const struct calibration_sample *samples, size_t count, int32_t width,
		    int32_t height, enum transform to_glass, struct calibration *calibration,
		    double *worst, struct error *error)
{
	double limit = MISS_LIMIT * MAX(width, height);
	struct calibration fit;

	*worst = 0;
	if (count < 4 || !solve(samples, count, &fit))
		return error_set(
			error, -EINVAL,
			"the touches lie on one spot or one line. Touch each target; if "
			"this happens again, one axis of the touch panel is not connected.");
	for (size_t i = 0; i < count; i++) {
		struct position at = calibration_apply(&fit, samples[i].raw);

		*worst = MAX(*worst, fabs(at.x - samples[i].target.x));
		*worst = MAX(*worst, fabs(at.y - samples[i].target.y));
	}
	if (*worst > limit)
		return error_set(
			error, -EINVAL,
			"the touches do not agree: one is %.0f pixels off, and %.0f is the "
			"limit. Try again, and touch the centre of each target.",
			*worst, limit);
	for (size_t i = 0; i < ARRAY_SIZE(fit.m); i++)
		fit.m[i] /= i < 3 ? width : height;
	*calibration = calibration_transform(&fit, to_glass);
	return calibration_check(calibration, error);
}

const char *calibration_format(const struct calibration *calibration,
			       char text[CALIBRATION_TEXT_SIZE])
{
	int length = 0;

	for (size_t i = 0; i < ARRAY_SIZE(calibration->m); i++) {
		double value = calibration->m[i];
		long millionths = (long)(MIN(fabs(value), COEFFICIENT_MAX) * 1e6 + 0.5);

		length += snprintf(text + length, CALIBRATION_TEXT_SIZE - length, "%s%s%ld.%06ld",
				   i ? " " : "", value < 0 && millionths ? "-" : "",
				   millionths / 1000000, millionths % 1000000);
		while (text[length - 1] == '0')
			length--;
		length -= text[length - 1] == '.';
		text[length] = '\0';
	}
	return text;
}

/* Like text_to_real(), and also takes an exponent, which tools print for small numbers. */
static bool read_number(const char *text, size_t length, double *value)
{
	char word[48], *mark;
	int64_t exponent = 0;

	if (length >= sizeof(word))
		return false;
	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	mark = strpbrk(word, "eE");
	if (mark) {
		*mark = '\0';
		if (!text_to_integer(mark + 1, &exponent) || exponent < -40 || exponent > 40)
			return false;
	}
	if (!text_to_real(word, value))
		return false;
	for (; exponent != 0; exponent += exponent < 0 ? 1 : -1)
		*value *= exponent < 0 ? 0.1 : 10;
	return true;
}

/* Blanks out comments, and returns what follows the name of the matrix if there is one. */
static char *find_numbers(char *text)
{
	static const char *const names[] = { "CALIBRATION_MATRIX", "CalibrationMatrix",
					     "TransformationMatrix", "calibration" };

	for (char *mark = strpbrk(text, "#;"); mark; mark = strpbrk(mark, "#;"))
		memset(mark, ' ', strcspn(mark, "\n"));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		char *at = strcasestr(text, names[i]);

		if (at) {
			at += strlen(names[i]);
			at += strspn(at, "}\"'=: \t");
			at[strcspn(at, "\"'\n")] = '\0';
			return at;
		}
	}
	return text;
}

/* As in "1,1 0 0": some numbers have only blanks between them, and others only a comma. */
static bool has_decimal_comma(const char *text)
{
	bool has_bare_comma = false, has_bare_blank = false;

	for (text += strspn(text, SEPARATORS); *text;) {
		size_t length;

		text += strcspn(text, SEPARATORS);
		length = strspn(text, SEPARATORS);
		has_bare_comma |= length == 1 && *text == ',';
		has_bare_blank |= length > 0 && text[length] && !memchr(text, ',', length);
		text += length;
	}
	return has_bare_comma && has_bare_blank;
}

static int read_numbers(const char *at, double numbers[MAX_NUMBERS], struct error *error)
{
	int count = 0;

	if (has_decimal_comma(at))
		return error_set(
			error, -EINVAL,
			"write the numbers of the calibration with a decimal point, not a comma.");
	for (at += strspn(at, SEPARATORS); *at; at += strspn(at, SEPARATORS)) {
		size_t length = strcspn(at, SEPARATORS);

		if (count == MAX_NUMBERS)
			return count + 1;
		if (!read_number(at, length, &numbers[count++]))
			return error_set(
				error, -EINVAL,
				"'%.*s' in the calibration is not a number. Give the six "
				"numbers of a libinput matrix, or those of a pointercal file.",
				(int)MIN(length, 40), at);
		at += length;
	}
	return count;
}

static int read_pointercal(const double *numbers, int count, struct calibration_source *source,
			   struct error *error)
{
	for (int i = 0; i < count; i++)
		if (fabs(numbers[i]) > INT32_MAX || numbers[i] != (int32_t)numbers[i])
			return error_set(
				error, -EINVAL,
				"%d numbers make a pointercal, which holds only 32-bit whole "
				"numbers. A libinput matrix has six, with a decimal point.",
				count);
	if (numbers[6] == 0)
		return error_set(
			error, -EINVAL,
			"the seventh number of a pointercal is its divisor, and cannot be 0.");
	source->is_pointercal = true;
	for (size_t i = 0; i < ARRAY_SIZE(source->matrix.m); i++)
		source->matrix.m[i] = numbers[i] / numbers[6];
	if (count >= 9 && numbers[7] > 0 && numbers[8] > 0) {
		source->width = (int32_t)numbers[7];
		source->height = (int32_t)numbers[8];
	}
	return determinant(&source->matrix) == 0 ? refuse_flat(error) : 0;
}

int calibration_parse(const char *text, struct calibration_source *source, struct error *error)
{
	double numbers[MAX_NUMBERS] = { 0 };
	char *copy = strdup(text);
	int count;

	if (!copy)
		return error_no_memory(error);
	count = read_numbers(find_numbers(copy), numbers, error);
	free(copy);
	if (count < 0)
		return count;
	*source = (struct calibration_source){ 0 };
	/* X11 writes the matrix with its third row. */
	if (count == 6 || (count == 9 && numbers[6] == 0 && numbers[7] == 0 && numbers[8] == 1)) {
		memcpy(source->matrix.m, numbers, sizeof(source->matrix.m));
		return calibration_check(&source->matrix, error);
	}
	if (count == 7 || count == 9 || count == 10)
		return read_pointercal(numbers, count, source, error);
	return error_set(
		error, -EINVAL,
		"a calibration has 6 numbers (libinput) or 7, 9 or 10 (pointercal), and this "
		"has %s%d. Make a new one with 'displayctl calibrate'.",
		count > MAX_NUMBERS ? "more than " : "", MIN(count, MAX_NUMBERS));
}
