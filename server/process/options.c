/* Parses displayd's command line. */
#include "server/process/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/backend.h"
#include "common/log.h"
#include "proto/framing.h"

static void print_help(void)
{
	printf("Usage: displayd [OPTION]...\n"
	       "Owns a device's LCD panels, and composes apps' layers onto them.\n"
	       "With no options, it serves one 240x320 output in memory.\n\n"
	       "  --config FILE      read outputs and limits from FILE\n"
	       "  --socket PATH      listen there; by default $DISPLAYD_SOCKET, or else\n"
	       "                     " PROTOCOL_DEFAULT_SOCKET "\n"
	       "  --board BOARD      the first output's board: one of 'displayctl board list',\n"
	       "                     or a file; the options below override it\n"
	       "  --backend NAME     its backend, one of\n"
	       "                    ");
	for (const struct backend_type *const *type = backend_types; *type; type++)
		printf(" %s", (*type)->name);
	printf("\n"
	       "  --panel PANEL      its panel: one of 'displayctl panel list', a file, or auto\n"
	       "  --set KEY=VALUE    any key of its config section, such as size=WxH, spi-hz=N,\n"
	       "                     rotate=DEG, refresh=auto|HZ, sync=MODE or device=PATH;\n"
	       "                     OUTPUT.KEY=VALUE for another output\n"
	       "  --trace FILE       log the bus traffic of the first DBI output\n"
	       "  --check            only check the settings\n"
	       "  --verbose          log refused requests and other details\n"
	       "  --version, --help\n\n"
	       "Example: displayd --backend sim --board pirate-audio --set rotate=90\n");
}

static int add_assignment(struct options *options, const char *prefix, const char *value)
{
	if (asprintf(&options->assignments[options->config.n_overrides], "%s%s", prefix, value) < 0)
		return EXIT_FAILURE;
	options->config.n_overrides++;
	return -1;
}

static int wrong_usage(const char *complaint, const char *argument)
{
	log_error("%s '%.200s'. 'displayd --help' lists the options.", complaint, argument);
	return EXIT_USAGE;
}

static int read_option(struct options *options, int letter, const char *argument)
{
	switch (letter) {
	case 'c':
		options->config.path = optarg;
		return -1;
	case 'S':
		options->socket_path = optarg;
		return -1;
	case 't':
		options->trace_path = optarg;
		return -1;
	case 'b':
		return add_assignment(options, "backend=", optarg);
	case 'B':
		return add_assignment(options, "board=", optarg);
	case 'p':
		return add_assignment(options, "panel=", optarg);
	case 's':
		return strchr(optarg, '=') ? add_assignment(options, "", optarg)
					   : wrong_usage("--set takes KEY=VALUE, and not", optarg);
	case 'k':
		options->only_check = true;
		return -1;
	case 'v':
		options->is_verbose = true;
		return -1;
	case 'V':
		puts("displayd " DISPLAYD_VERSION);
		return EXIT_SUCCESS;
	case 'h':
		print_help();
		return EXIT_SUCCESS;
	default:
		return wrong_usage(letter == ':' ? "a value must follow" : "unknown option",
				   argument);
	}
}

int options_parse(struct options *options, int argc, char **argv)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "socket", required_argument, NULL, 'S' },
		{ "backend", required_argument, NULL, 'b' },
		{ "board", required_argument, NULL, 'B' },
		{ "panel", required_argument, NULL, 'p' },
		{ "set", required_argument, NULL, 's' },
		{ "trace", required_argument, NULL, 't' },
		{ "check", no_argument, NULL, 'k' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int status = -1;

	*options = (struct options){ .assignments = calloc((size_t)argc, sizeof(char *)) };
	if (!options->assignments)
		return EXIT_FAILURE;
	options->config.overrides = (const char *const *)options->assignments;
	while (status < 0) {
		const char *argument = argv[optind];
		int letter = getopt_long(argc, argv, "+:h", known, NULL);

		if (letter < 0)
			return optind < argc ? wrong_usage("unexpected argument", argv[optind])
					     : -1;
		status = read_option(options, letter, argument);
	}
	return status;
}

void options_finish(struct options *options)
{
	for (size_t i = 0; i < options->config.n_overrides; i++)
		free(options->assignments[i]);
	free(options->assignments);
}
