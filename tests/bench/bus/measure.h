/* What the bus benchmarks share. Each ends the program if the simulated panel goes wrong. */
#pragma once

#include "tests/unit/dbi/rig.h"

/* Runs until every change is on the glass. */
void measure_settle(struct rig *rig);
/* Compares the glass with the picture, and stops the rig. */
void measure_finish(struct rig *rig);
/* Calls @draw whenever a frame can be taken, for @duration. Returns frames a second. */
double measure_frame_rate(struct rig *rig, void (*draw)(struct rig *rig), int64_t duration);

/* Commits a new 32x32 square at a random place and time. Returns ms until its last byte. */
double measure_small_update(struct rig *rig, int64_t least_pause);
