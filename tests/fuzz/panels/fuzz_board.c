/* Any bytes as a board file. */
#include <stdlib.h>

#include "common/text.h"
#include "panels/board/board.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct board_lines config, cmdline;
	struct error error = { "" };
	struct board *board;
	char *text;

	if (text_decode(data, size, &text, NULL) < 0)
		return 0;
	if (board_parse("fuzzed", text, &board, &error) == 0)
		board_boot_lines(board, &config, &cmdline);
	else if (!error.text[0])
		abort();
	board_destroy(board);
	free(text);
	return 0;
}
