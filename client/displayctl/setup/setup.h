/* What the parts of 'displayctl setup' share. Each part adds its files to the changes. */
#pragma once

#include "client/displayctl/setup/changes.h"
#include "client/displayctl/setup/edits.h"

struct setup {
	struct board *board;
	/* What this board and those of the config's other outputs need. */
	struct boot_needs needs;
	/* Under the root. */
	const char *config_folder;
	struct changes changes;
	/* Lines for the user about what setup cannot do itself. They are printed last. */
	FILE *notes;
	struct error error;
};

/* Only letters, digits, dots and the like, so that it can stand in a config file. */
bool setup_is_plain_name(const char *name);
/*
 * An image's own boards come before those of the machine that it is mounted on. A path from the
 * daemon's config lies under the root too. NULL after an error.
 */
struct board *setup_load_board(struct setup *setup, const char *name, bool is_from_config);

/* Each returns false after an error. */

/* Refuses a board that the daemon would refuse. */
bool setup_check_board(struct setup *setup);
/* The service cannot read a home folder, so a user's board and panel files go beside its config. */
bool setup_own_board(struct setup *setup);
/* config.txt, the files that it includes, cmdline.txt, and an overlay of displayd's own. */
bool setup_boot_files(struct setup *setup);
/* Adds @user to the group that may draw. With NULL, it looks for the obvious user. */
bool setup_user(struct setup *setup, const char *user);
/* Copies the file @from, on the running system, to @to under the root. */
bool setup_copy(struct setup *setup, const char *from, const char *to, const char *purpose);
