/* What input a layer takes. */
#pragma once

#include "common/rect.h"

/* In the pixels of the layer's source. */
struct input_region {
	bool is_whole;
	struct rect *rects;
	size_t count;
};

struct layer_input {
	struct input_region region;
	bool wants_keys;
	/* For a commit that is being checked, so that applying it cannot fail. */
	struct rect *new_rects;
};
