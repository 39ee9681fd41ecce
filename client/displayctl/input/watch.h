/* input watch: prints the input events of a transparent layer as JSON. */
#pragma once

#include "client/displayctl/command.h"

int input_watch(struct call *call);
