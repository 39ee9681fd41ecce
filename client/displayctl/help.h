/* The text of --help, and the options that every command takes. */
#pragma once

#include "client/displayctl/command.h"

/* The options that every command takes. */
extern const struct command_option common_options[];

/* Prints the help of @command, or with NULL the list of commands. */
void help_print(const struct command *command);
