/* The picture of an output's first frame. It is a PNG or a binary PPM file. */
#pragma once

#include "common/error.h"
#include "common/image.h"

/* Of the file, and of the decoded pixels. */
#define SPLASH_MAX_SIZE ((size_t)32 << 20)

/* @image is to be given to image_finish(). Its alpha, if any, is straight. */
int splash_load(const char *path, struct image *image, struct error *error);
