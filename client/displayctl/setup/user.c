/* Plans to add the user to the group whose members may connect to the daemon. */
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/setup/edits.h"
#include "client/displayctl/setup/setup.h"

#define GROUP "display"
/* Debian and Raspberry Pi OS give this to the first user. */
#define FIRST_UID 1000
#define USER_SIZE 64
#define USER_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-@$"

/* Finds the user called @name, or the first user, in an image. */
static bool find_in_image(const char *passwd, const char *name, char user[USER_SIZE])
{
	const struct passwd *entry = NULL;
	FILE *file = fopen(passwd, "re");

	while (file && (entry = fgetpwent(file))) {
		if (name ? strcmp(entry->pw_name, name) == 0 : entry->pw_uid == FIRST_UID)
			break;
	}
	if (entry)
		snprintf(user, USER_SIZE, "%s", entry->pw_name);
	if (file)
		fclose(file);
	return entry;
}

/* Without a @name, it is whoever runs setup, perhaps through sudo. Root needs no group. */
static bool find_on_system(const char *name, char user[USER_SIZE])
{
	const char *caller = name ? name : getuid() == 0 ? getenv("SUDO_USER") : NULL;
	const struct passwd *entry = caller ? getpwnam(caller) : getpwuid(getuid());

	if (!entry || (!name && entry->pw_uid == 0))
		return false;
	snprintf(user, USER_SIZE, "%s", entry->pw_name);
	return true;
}

static bool plan_file(struct setup *setup, const char *path, enum change_kind kind,
		      const char *user, bool *has_group)
{
	char purpose[sizeof(setup->changes.list[0].purpose)];
	struct text_lines lines;
	struct change *change;

	snprintf(purpose, sizeof(purpose),
		 "Add %s to the group '" GROUP "', which may draw. This takes a new login.", user);
	change = changes_open(&setup->changes, path, kind, purpose, &setup->error);
	if (!change)
		return false;
	if (text_lines_split(&lines, change->text, change->text_size) < 0) {
		error_format(&setup->error, "out of memory.");
		return false;
	}
	*has_group |= edit_group(&lines, GROUP, user, change->out);
	text_lines_finish(&lines);
	return true;
}

bool setup_user(struct setup *setup, const char *name)
{
	const char *root = setup->changes.root;
	char user[USER_SIZE], passwd[PATH_MAX], shadow[PATH_MAX + 16];
	bool has_group = false, is_found;

	if (*root && changes_resolve(&setup->changes, "/etc/passwd", passwd, &setup->error) < 0)
		return false;
	is_found = *root ? find_in_image(passwd, name, user) : find_on_system(name, user);
	if (name && !is_found) {
		error_format(&setup->error,
			     "there is no user '%.80s'. Give --user an existing one.", name);
		return false;
	}
	if (!is_found || user[strspn(user, USER_CHARACTERS)]) {
		fputs("Only root and the group '" GROUP
		      "' may draw. To add a user, give --user NAME.\n",
		      setup->notes);
		return true;
	}
	/* Only root can read it, and others should still see the rest of the plan. */
	snprintf(shadow, sizeof(shadow), "%s/etc/gshadow", root);
	if (!plan_file(setup, "/etc/group", CHANGE_TEXT, user, &has_group) ||
	    (access(shadow, R_OK) == 0 &&
	     !plan_file(setup, "/etc/gshadow", CHANGE_OPAQUE, user, &has_group)))
		return false;
	if (!has_group)
		fprintf(setup->notes,
			"There is no group '" GROUP
			"' for %s to join yet. Install displayd, or run\n"
			"systemd-sysusers, and then run this again.\n",
			user);
	return true;
}
