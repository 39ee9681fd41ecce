/* What the parts of 'displayctl setup' share. Each part adds its files to the changes. */
#pragma once

#include "client/displayctl/setup/changes.h"
#include "panels/board/board.h"

struct setup {
	struct board *board;
	struct changes changes;
	/* Lines for the user about what setup cannot do itself. They are printed last. */
	FILE *notes;
	struct error error;
};

/* Each returns false after an error. */

/* config.txt, the files that it includes, cmdline.txt, and an overlay of displayd's own. */
bool setup_boot_files(struct setup *setup);
/* Adds @user to the group that may draw. With NULL, it looks for the obvious user. */
bool setup_user(struct setup *setup, const char *user);
/* Copies the file @from, on the running system, to @to under the root. */
bool setup_copy(struct setup *setup, const char *from, const char *to, const char *purpose);
