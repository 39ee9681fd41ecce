/* Asks the displayd program whether it accepts a user's board file. */
#pragma once

#include "panels/board/board.h"

bool board_is_shipped(const struct board *board);

/*
 * False if displayd refuses the board. It has then printed the file, the line and the cause.
 * @splash, unless NULL, is where the board's splash picture is on this machine.
 * A shipped board always passes. So does any board if displayd is not installed, with a warning.
 */
bool daemon_accepts_board(const struct board *board, const char *splash);
