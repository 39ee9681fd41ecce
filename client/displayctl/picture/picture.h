/* Loads a picture file at the size at which it will be shown. */
#pragma once

#include <display-client.h>

#include "client/displayctl/byte_input.h"
#include "client/displayctl/picture/scaler.h"
#include "common/error.h"

enum picture_type {
	PICTURE_PNG,
	PICTURE_JPEG,
	PICTURE_GIF,
	PICTURE_BMP,
	PICTURE_WEBP
};

/* The first four are the choices of --fit, in their order. */
enum picture_fit {
	PICTURE_FIT_CONTAIN,
	PICTURE_FIT_FILL,
	PICTURE_FIT_STRETCH,
	/* Unscaled, and cut to the box. */
	PICTURE_FIT_NONE,
	/* As PICTURE_FIT_CONTAIN if it is too large for the box, and otherwise unscaled. */
	PICTURE_FIT_SHRINK,
	/* Unscaled and whole, whatever the box. */
	PICTURE_FIT_WHOLE,
};

/* Starts as zeros, with the first group set. */
struct picture {
	struct input *input;
	enum picture_fit fit;
	/* On the canvas. */
	struct rect box;
	/* Otherwise an unscaled picture starts at the box's top-left corner. */
	bool is_always_centred;
	/* The user's. After loading, it includes the photo's own orientation. */
	enum transform transform;
	/* 0xRRGGBB or DISPLAY_NO_KEY. After loading, it is DISPLAY_NO_KEY if it was applied. */
	int32_t key;

	enum picture_type type;
	/* The result, before `transform`, and its place on the canvas after that. */
	struct image image;
	bool is_premultiplied;
	struct rect bounds;

	/* While decoding: the part of the file's picture that is used, and its size when scaled. */
	struct rect crop;
	int32_t width, height;
	struct scaler scaler;
};

/* Sets `type` from the first bytes. */
int picture_identify(struct picture *picture, struct error *error);
int picture_load(struct picture *picture, struct error *error);
void picture_finish(struct picture *picture);
