/* The picture of an output's first frame. It is a PPM, so that the daemon needs no decoder. */
#pragma once

#include "common/error.h"
#include "common/image.h"

#define SPLASH_MAX_SIZE ((size_t)32 << 20)

/* @image is to be given to image_finish(). */
int splash_load(const char *path, struct image *image, struct error *error);
