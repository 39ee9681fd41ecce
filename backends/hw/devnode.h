/* Opening device nodes, with error messages that name the fix. */
#pragma once

#include "common/error.h"

/*
 * Opens a device node for reading and writing. Returns the descriptor, or a negative
 * errno with advice, which is @if_missing when there is no such device.
 */
int devnode_open(const char *path, const char *if_missing, struct error *error);
