/* displayctl panel import. */
#pragma once

#include "client/displayctl/command.h"

int run_import(struct call *call);
