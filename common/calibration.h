/* Touch calibration: fitting it to measured points, and reading and writing it as text. */
#pragma once

#include "common/error.h"
#include "common/rect.h"

#define CALIBRATION_TEXT_SIZE 96

struct position {
	double x, y;
};

/*
 * x' = m[0] x + m[1] y + m[2] and y' = m[3] x + m[4] y + m[5], as in libinput. Unless stated
 * otherwise, it takes raw coordinates to the unrotated glass, both from 0 to 1.
 */
struct calibration {
	double m[6];
};

#define CALIBRATION_IDENTITY ((struct calibration){ { 1, 0, 0, 0, 1, 0 } })

struct position calibration_apply(const struct calibration *calibration, struct position raw);

/* Where @point of a @width x @height picture lies once that picture is transformed. */
struct position position_transform(struct position point, enum transform transform, double width,
				   double height);

/* @calibration, followed by @transform of the unit square. */
struct calibration calibration_transform(const struct calibration *calibration,
					 enum transform transform);

/* -EINVAL for numbers that are not finite, are huge, or map every touch onto one line. */
int calibration_check(const struct calibration *calibration, struct error *error);

struct calibration_sample {
	/* As RawTouch gave it. */
	struct position raw;
	/* The target's centre in pixels, on the screen as clients see it. */
	struct position target;
};

/*
 * The least-squares fit of @count samples, at least 4. @width and @height are those of
 * OutputInfo, and @to_glass is the `transform` of the input's status record. @worst receives
 * the largest miss on either axis, in pixels. -EINVAL if the touches lie on one line, or one
 * is off by more than 4 % of the screen's longer side.
 */
int calibration_fit(const struct calibration_sample *samples, size_t count, int32_t width,
		    int32_t height, enum transform to_glass, struct calibration *calibration,
		    double *worst, struct error *error);

/* Six numbers with spaces between them, whatever the locale. Returns @text. */
const char *calibration_format(const struct calibration *calibration,
			       char text[CALIBRATION_TEXT_SIZE]);

/* A calibration as a user gave it. */
struct calibration_source {
	/* For a pointercal, it takes the device's own units to pixels. */
	struct calibration matrix;
	bool is_pointercal;
	/* The screen that a pointercal was made on; 0 if it does not say. */
	int32_t width, height;
};

/*
 * Reads six numbers (a libinput matrix) or the seven to ten of tslib's pointercal. They may be
 * the value in a udev rule, an xorg.conf option or a `calibration =` line, among # comments.
 */
int calibration_parse(const char *text, struct calibration_source *source, struct error *error);
