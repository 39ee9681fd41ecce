/* PNG files, as they are stored: gamma and colour profiles are left alone. */
#pragma once

#include <stdio.h>

#include "common/error.h"
#include "common/image.h"

/* Makes an ABGR8888 @image with straight alpha, for image_finish(). 0 or a negative errno. */
int png_file_read(FILE *file, struct image *image, struct error *error);

/* Writes a BGR888 @image. 0 or a negative errno. */
int png_file_write(FILE *file, const struct image *image, struct error *error);
