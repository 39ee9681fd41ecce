/* Filtered scaling of one plane: FORMAT_GREY, or any format of four bytes. */
#pragma once

#include "server/compose/scratch.h"

/* All zeros to begin with. */
struct scaler {
	struct scratch halves[2];
};

void scaler_finish(struct scaler *scaler);

/* 0 or -ENOMEM. */
int scale(struct scaler *scaler, const struct image *from, const struct image *to);
