/* The orientation that a camera stored with a photo. */
#pragma once

#include <stddef.h>

#include "common/rect.h"

/* The transform that makes the photo upright. @data may start with "Exif\0\0". */
enum transform exif_orientation(const uint8_t *data, size_t size);
