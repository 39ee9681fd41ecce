/* The command line of displayd-wayland. */
#include "client/wayland/options.h"

#include <getopt.h>
#include <stdio.h>

#include "common/image.h"
#include "common/log.h"
#include "common/text.h"

#define EXIT_USAGE 2

static const char usage[] =
	"Usage: displayd-wayland [OPTION]... [-- COMMAND [ARG]...]\n\n"
	"Run Wayland apps on an output of displayd. With a COMMAND, run it with WAYLAND_DISPLAY\n"
	"set, and exit with its status. Without one, print the Wayland socket's name and keep\n"
	"running.\n\n"
	"Options:\n"
	"  --output NAME           The output to use (default: the first)\n"
	"  --at X,Y                The top-left corner of the part to use (default: 0,0)\n"
	"  --size WxH              The size of the part to use (default: the rest)\n"
	"  --z Z                   The z of all windows among native layers (default: 0)\n"
	"  --layout NAME           The XKB keyboard layout, such as de (default: us)\n"
	"  --variant NAME          The layout's variant, such as nodeadkeys\n"
	"  --xkb-options LIST      XKB options, such as ctrl:nocaps\n"
	"  --wayland-display NAME  The Wayland socket (default: the first free wayland-N)\n"
	"  --socket PATH           The daemon's socket (default: $DISPLAYD_SOCKET, or the "
	"system's)\n"
	"  --version               Show the version\n"
	"  --help                  Show this help\n\n"
	"Example: displayd-wayland -- foot\n";

static int wrong_usage(const char *option, const char *wanted)
{
	if (option)
		log_error("%s takes %s, not '%s'", option, wanted, optarg);
	fputs("Try 'displayd-wayland --help'.\n", stderr);
	return EXIT_USAGE;
}

static bool read_pair(char separator, int32_t least, int32_t *first, int32_t *second)
{
	return text_to_pair(optarg, separator, first, second) && MIN(*first, *second) >= least &&
	       MAX(*first, *second) <= IMAGE_MAX_SIDE;
}

static int take_option(struct options *options, int option)
{
	struct server_options *server = &options->server;
	int64_t z;

	switch (option) {
	case 'a':
		if (!read_pair(',', 0, &server->x, &server->y))
			return wrong_usage("--at", "a position on the output, such as 0,20");
		break;
	case 'S':
		if (!read_pair('x', 1, &server->width, &server->height))
			return wrong_usage("--size", "a size in pixels, such as 320x220");
		break;
	case 'z':
		if (!text_to_integer(optarg, &z) || z < INT32_MIN || z > INT32_MAX)
			return wrong_usage("--z", "a whole number");
		server->z = (int32_t)z;
		break;
	case 'o':
		server->output = optarg;
		break;
	case 'l':
		server->layout = optarg;
		break;
	case 'v':
		server->variant = optarg;
		break;
	case 'x':
		server->xkb_options = optarg;
		break;
	case 'w':
		if (!*optarg)
			return wrong_usage("--wayland-display", "a name such as wayland-1");
		options->wayland_display = optarg;
		break;
	case 's':
		server->socket = optarg;
		break;
	case 'V':
		return puts("displayd-wayland " DISPLAYD_VERSION) < 0;
	case 'h':
		return fputs(usage, stdout) < 0;
	default:
		return wrong_usage(NULL, NULL);
	}
	return OPTIONS_OK;
}

int options_read(struct options *options, int argc, char **argv)
{
	static const struct option known[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "at", required_argument, NULL, 'a' },
		{ "size", required_argument, NULL, 'S' },
		{ "z", required_argument, NULL, 'z' },
		{ "layout", required_argument, NULL, 'l' },
		{ "variant", required_argument, NULL, 'v' },
		{ "xkb-options", required_argument, NULL, 'x' },
		{ "wayland-display", required_argument, NULL, 'w' },
		{ "socket", required_argument, NULL, 's' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int status = OPTIONS_OK, option;

	/* The + leaves the command's own options alone, even without a -- before it. */
	while (status == OPTIONS_OK && (option = getopt_long(argc, argv, "+h", known, NULL)) != -1)
		status = take_option(options, option);
	options->command = argv + optind;
	return status;
}
