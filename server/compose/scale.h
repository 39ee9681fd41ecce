/* Filtered scaling of one plane: FORMAT_GREY, or any format of four bytes. */
#pragma once

#include "server/compose/kernels/kernels.h"
#include "server/compose/scratch.h"

/* A window's edges are given in these parts of a pixel. */
#define SUBPIXELS 256

/* All zeros to begin with, but for `kernels`. */
struct scaler {
	const struct kernels *kernels;
	struct scratch taps[2], strips[2];
};

void scaler_finish(struct scaler *scaler);

static inline struct rect whole_window(const struct image *image)
{
	return (struct rect){ 0, 0, image->width * SUBPIXELS, image->height * SUBPIXELS };
}

/* Fills @to with @window of @from, whose edge pixels extend outwards. 0 or -ENOMEM. */
int scale(struct scaler *scaler, const struct image *from, struct rect window,
	  const struct image *to);

/* The same for only an `area` of `to`, which is not empty. Its pixels get the same values. */
struct scaling {
	const struct image *from;
	struct rect window;
	const struct image *to;
	struct rect area;
};

int scale_area(struct scaler *scaler, const struct scaling *scaling);
/* The pixels of `from` that scale_area() reads. */
struct rect scale_source_area(const struct scaling *scaling);
