/* Saves a capture as a PNG file. */
#pragma once

#include <stdio.h>

#include "common/error.h"
#include "common/image.h"

/* Writes a BGR888 @image. 0 or a negative errno. */
int png_file_write(FILE *file, const struct image *image, struct error *error);
