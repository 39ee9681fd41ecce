/* The setup command: shows or makes the changes that take a machine to a working board. */
#include "client/displayctl/setup/setup.h"

#include <shadow.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/displayctl/command.h"
#include "client/displayctl/setup/edits.h"
#include "common/text.h"
#include "common/utf8.h"
#include "panels/library.h"

/* Where a package has its config. This build's own folder may differ. */
#define USUAL_CONFIG_FOLDER "/etc/displayd"
#define NAME_SIZE 512
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._+-"

static bool is_plain_name(const char *name)
{
	return *name && !name[strspn(name, NAME_CHARACTERS)];
}

static const char *config_folder(const struct changes *changes)
{
	if (!changes->root[0] || changes_path_exists(changes, DISPLAYD_SYSCONFDIR "/displayd.conf"))
		return DISPLAYD_SYSCONFDIR;
	return USUAL_CONFIG_FOLDER;
}

/* An image's own boards come before those of the machine that it is mounted on. */
static bool load_board(struct setup *setup, const char *name)
{
	char path[PATH_MAX + NAME_SIZE];

	snprintf(path, sizeof(path), "%s%s/boards/%.128s.board", setup->changes.root,
		 config_folder(&setup->changes), name);
	if (board_load(is_plain_name(name) && access(path, F_OK) == 0 ? path : name, &setup->board,
		       &setup->error) < 0)
		return false;
	if (setup->board->path && is_plain_name(setup->board->name))
		return true;
	error_format(
		&setup->error,
		"setup needs a board file whose name has only letters, digits, dots and dashes. "
		"Rename it, as in my-hat.board.");
	return false;
}

static bool is_shipped(const struct board *board)
{
	char folder[PATH_MAX], real[PATH_MAX];

	library_shipped_folder(LIBRARY_BOARDS, folder);
	return realpath(folder, real) && strncmp(board->path, real, strlen(real)) == 0 &&
	       board->path + strlen(real) + 1 == text_base_name(board->path);
}

/* The service cannot read a home folder, so a user's board goes beside its config. */
static bool plan_own_board(struct setup *setup)
{
	const struct board *board = setup->board;
	const char *folder = config_folder(&setup->changes);
	const char *panel = settings_text(board->output, "panel");
	size_t beside = text_base_name(board->path) - board->path;
	char path[PATH_MAX + NAME_SIZE];

	snprintf(path, sizeof(path), "%s/boards/%s.board", folder, board->name);
	if (!setup_copy(setup, board->path, path, "A copy of your board file, for the service."))
		return false;
	if (strncmp(panel, board->path, beside) != 0)
		return true;
	snprintf(path, sizeof(path), "%s/boards/%s", folder, panel + beside);
	return setup_copy(setup, panel, path, "A copy of the board's panel file, for the service.");
}

static bool plan_daemon_config(struct setup *setup, const char *output)
{
	struct text_lines lines;
	struct change *change;
	char path[NAME_SIZE];

	snprintf(path, sizeof(path), "%s/displayd.conf", config_folder(&setup->changes));
	change = changes_open(&setup->changes, path, CHANGE_TEXT,
			      "Name the board, and turn off the keys that would override it.",
			      &setup->error);
	if (!change)
		return false;
	if (text_lines_split(&lines, change->text, change->text_size) < 0) {
		error_format(&setup->error, "out of memory.");
		return false;
	}
	edit_daemon_config(&lines, setup->board->name, output, change->out);
	text_lines_finish(&lines);
	return is_shipped(setup->board) || plan_own_board(setup);
}

static bool plan_system(struct setup *setup, const struct call *call)
{
	const struct changes *changes = &setup->changes;

	if (changes->root[0] && changes_path_exists(changes, "/config.txt") &&
	    !changes_path_exists(changes, "/etc")) {
		fputs("This folder is only the boot partition. Run setup on the device too, to\n"
		      "change the daemon's config.\n",
		      setup->notes);
		return true;
	}
	return plan_daemon_config(setup, option_text(call, "output")) &&
	       setup_user(setup, option_text(call, "user"));
}

static bool run_systemctl(const char *verb)
{
	char *const arguments[] = { "systemctl", "--quiet", (char *)verb, "displayd.service",
				    NULL };
	int status;
	pid_t child;

	fflush(stdout);
	return posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ) == 0 &&
	       waitpid(child, &status, 0) == child && WIFEXITED(status) && !WEXITSTATUS(status);
}

static int start_daemon(const struct setup *setup, bool needs_reboot)
{
	bool has_systemd = access("/run/systemd/system", F_OK) == 0;

	if (setup->changes.root[0]) {
		puts("Done. Boot the image, and run 'displayctl pattern' there.");
		return EXIT_SUCCESS;
	}
	if (has_systemd &&
	    (!run_systemctl("enable") || (!needs_reboot && !run_systemctl("reload-or-restart"))))
		return fail("the files are changed, but the service did not take them. "
			    "'journalctl -u displayd' says why.");
	printf("Done. %s 'displayctl pattern' to see a test picture.\n",
	       needs_reboot  ? "Reboot, and then run"
	       : has_systemd ? "Run"
			     : "Restart displayd, and then run");
	return EXIT_SUCCESS;
}

static int apply(struct setup *setup, size_t n_boot_files)
{
	struct changes *changes = &setup->changes;
	bool needs_reboot = false;

	if (changes_apply(changes, &setup->error) < 0)
		return fail("%s", setup->error.text);
	for (size_t i = 0; i < changes->count; i++) {
		char *backup = changes->list[i].backup;

		needs_reboot |= i < n_boot_files && change_differs(&changes->list[i]);
		utf8_make_printable(backup);
		if (*backup)
			printf("Backup: %s\n", backup);
	}
	return start_daemon(setup, needs_reboot);
}

static int plan_and_finish(struct setup *setup, const struct call *call, char *const *notes)
{
	size_t n_boot_files;
	int count;

	if (!load_board(setup, call->operands[0]) || !setup_boot_files(setup))
		return fail("%s", setup->error.text);
	n_boot_files = setup->changes.count;
	if (!plan_system(setup, call))
		return fail("%s", setup->error.text);
	count = changes_close(&setup->changes);
	if (count < 0 || fflush(setup->notes) != 0)
		return fail("out of memory");
	changes_show(&setup->changes);
	printf("%s%s", *notes, **notes ? "\n" : "");
	if (count && option_given(call, "apply"))
		return apply(setup, n_boot_files);
	if (count)
		puts("Nothing was changed yet. To make these changes, run this with sudo and "
		     "--apply.");
	else
		printf("Nothing to change: the files are set up for %s.\n", setup->board->name);
	return EXIT_SUCCESS;
}

static bool set_root(struct changes *changes, const char *folder)
{
	struct stat status;

	if (!realpath(folder, changes->root) || stat(changes->root, &status) < 0 ||
	    !S_ISDIR(status.st_mode))
		return false;
	if (strcmp(changes->root, "/") == 0)
		changes->root[0] = '\0';
	return true;
}

static int run(struct call *call)
{
	const char *root = option_text(call, "root"), *output = option_text(call, "output");
	struct setup *setup;
	char *notes = NULL;
	bool is_locked;
	size_t size;
	int code;

	if (output && (!is_plain_name(output) || strlen(output) > 40))
		return fail_usage(call, "--output takes up to 40 letters, digits, dots and dashes");
	setup = calloc(1, sizeof(*setup));
	if (!setup)
		return fail("out of memory");
	setup->notes = open_memstream(&notes, &size);
	if (!setup->notes) {
		code = fail("out of memory");
	} else if (root && !set_root(&setup->changes, root)) {
		code = fail(
			"there is no folder %s. Give --root the folder where the image is mounted.",
			root);
	} else {
		/* Other programs that change groups take the same lock. */
		is_locked =
			option_given(call, "apply") && !setup->changes.root[0] && lckpwdf() == 0;
		code = plan_and_finish(setup, call, &notes);
		if (is_locked)
			ulckpwdf();
	}
	if (setup->notes)
		fclose(setup->notes);
	changes_finish(&setup->changes);
	board_destroy(setup->board);
	free(setup);
	free(notes);
	return code;
}

const struct command setup_command = {
	.name = "setup",
	.usage = "BOARD|FILE",
	.summary = "Set this machine up for a display board",
	.details =
		"Shows the changes that the board needs: to the daemon's config, to a Raspberry\n"
		"Pi's config.txt and cmdline.txt, and to your groups. 'displayctl board list'\n"
		"names the boards. --output chooses the config's section, or adds one.",
	.options =
		(const struct command_option[]){
			{ "apply", NULL, "Make the changes, and keep backups (needs root)" },
			{ "root", "DIR", "Work on the system image that is mounted there" },
			{ "user", "USER",
			  "Let this user draw (default: you, or an image's first)" },
			{ 0 },
		},
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
