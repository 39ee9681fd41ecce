/* Any bytes as each file that setup edits. A second edit must change nothing. */
#include <stdlib.h>
#include <string.h>

#include "client/displayctl/setup/edits.h"

#define BOARD \
	"[board]\nversion = 1\n[output]\nbackend = spidev\npanel = auto\n[boot]\n" \
	"config = dtoverlay=ads7846,cs=1\nconfig = dtoverlay=anyspi,spi0-0,dev=spidev\n" \
	"config = enable_x=1\ncmdline = quiet\nreplaces = vendor\n"

enum file {
	CONFIG_TXT,
	CMDLINE_TXT,
	DAEMON_CONFIG,
	GROUP,
	N_FILES,
};

struct bytes {
	char *data;
	size_t size;
};

static struct bytes edit(enum file file, const struct board *board, const char *data, size_t size)
{
	static const struct board_lines old_inputs = { { "touch" }, 1 };
	struct output_section sections[2];
	struct boot_needs needs = { 0 };
	struct boot_config config;
	struct bytes result;
	FILE *out = open_memstream(&result.data, &result.size);

	if (!out || boot_config_parse(&config, data, size) < 0)
		abort();
	boot_needs_add(&needs, board);
	daemon_config_outputs(&config.text, "hat", NULL, sections, ARRAY_SIZE(sections));
	if (file == CONFIG_TXT)
		edit_config_txt(&config, board, &needs, CONFIG_TXT_WHOLE, out);
	else if (file == CMDLINE_TXT)
		edit_cmdline(&config.text, &needs.cmdline, out);
	else if (file == DAEMON_CONFIG)
		edit_daemon_config(&config.text, "hat", NULL, &old_inputs, out);
	else
		edit_group(&config.text, "display", "pi", out);
	boot_config_finish(&config);
	fclose(out);
	return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct board *board;

	if (!board && board_parse("hat", BOARD, &board, NULL) < 0)
		abort();
	for (enum file file = 0; file < N_FILES; file++) {
		struct bytes once = edit(file, board, (const char *)data, size);
		struct bytes twice = edit(file, board, once.data, once.size);

		if (once.size != twice.size || memcmp(once.data, twice.data, once.size) != 0)
			abort();
		free(once.data);
		free(twice.data);
	}
	return 0;
}
