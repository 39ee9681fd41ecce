/* Works out the Raspberry Pi boot settings that a board needs. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"
#include "panels/board/board.h"

#define USUAL_I2C_HZ 400000

/* The device's name without its folder; or "" if the board has another backend. */
static const char *device_of(const struct board *board, const char *backend, const char *usual)
{
	const char *device = settings_text(board->output, "device");

	if (!settings_is(board->output, "backend", backend))
		return "";
	return device ? text_base_name(device) : usual;
}

int board_spi0_chip_select(const struct board *board)
{
	const char *device = device_of(board, "spidev", "spidev0.0");

	return !strcmp(device, "spidev0.0") ? 0 : !strcmp(device, "spidev0.1") ? 1 : -1;
}

bool board_lines_have(const struct board_lines *lines, const char *line)
{
	for (size_t i = 0; i < lines->count; i++) {
		if (strcasecmp(lines->list[i], line) == 0)
			return true;
	}
	return false;
}

static void add_line(struct board_lines *lines, const char *line)
{
	if (!board_lines_have(lines, line))
		snprintf(lines->list[lines->count++], sizeof(lines->list[0]), "%s", line);
}

static bool sets_bufsiz(const struct board *board)
{
	for (size_t i = 0; i < board->cmdline.count; i++) {
		if (strstr(board->cmdline.list[i], "spidev.bufsiz=") == board->cmdline.list[i])
			return true;
	}
	return false;
}

void board_boot_lines(const struct board *board, struct board_lines *config,
		      struct board_lines *cmdline)
{
	config->count = cmdline->count = 0;
	if (board_spi0_chip_select(board) >= 0)
		add_line(config, "dtparam=spi=on");
	if (settings_is(board->output, "backend", "spidev") && !sets_bufsiz(board))
		add_line(cmdline, "spidev.bufsiz=65536");
	if (strcmp(device_of(board, "i2c", "i2c-1"), "i2c-1") == 0) {
		int64_t hz = settings_integer(board->output, "i2c-hz");
		char line[64];

		snprintf(line, sizeof(line), "dtparam=i2c_arm_baudrate=%" PRId64,
			 hz > 0 ? hz : USUAL_I2C_HZ);
		add_line(config, "dtparam=i2c_arm=on");
		add_line(config, line);
	}
	for (size_t i = 0; i < board->config.count; i++)
		add_line(config, board->config.list[i]);
	for (size_t i = 0; i < board->cmdline.count; i++)
		add_line(cmdline, board->cmdline.list[i]);
}
