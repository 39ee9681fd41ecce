/* Facts that the models of all DCS controllers share. */
#pragma once

#include "backends/sim/chip.h"
#include "common/clock.h"

/*
 * Waits: the ILI9341's descriptions of commands 01, 10 and 11, assumed for the others.
 * One dummy clock before an answer of several bytes: Linux drm_mipi_dbi.c.
 */
#define DCS_FACTS \
	.waits = { .after_reset = 5 * NS_PER_MS, \
		   .reset_to_wake = 120 * NS_PER_MS, \
		   .after_wake = 5 * NS_PER_MS, \
		   .wake_to_sleep = 120 * NS_PER_MS, \
		   .after_sleep = 5 * NS_PER_MS, \
		   .sleep_to_wake = 120 * NS_PER_MS }, \
	.dummy_bits = 1, .has_te = true
