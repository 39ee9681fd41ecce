/* Shows calibration targets one after another, and collects a raw touch for each. */
#pragma once

#include "client/displayctl/command.h"
#include "common/calibration.h"

#define N_TARGETS 5

/* Waits up to @timeout_s for each touch of section @input. Returns an exit code. */
int targets_collect(struct call *call, const char *input, int32_t timeout_s,
		    struct calibration_sample samples[N_TARGETS]);
