/* displayd's command line. */
#pragma once

#include "server/config/config.h"

#define EXIT_USAGE 2

struct options {
	struct config_source config;
	const char *socket_path, *trace_path;
	bool only_check, is_verbose;
	char **assignments;
};

/* Returns -1 to go on, or the status to exit with. Needs options_finish() either way. */
int options_parse(struct options *options, int argc, char **argv);
void options_finish(struct options *options);
