/* Reads the daemon's status records of its [input NAME] sections. */
#pragma once

#include "client/displayctl/records.h"

/* Prints a message and returns false if the daemon is too old to have input. */
bool sections_check_support(const struct call *call);

/* Whether the section's devices include one that reports positions. */
bool section_has_touch(const struct display_status *status, size_t record);
