/* The setup command: shows or makes the changes that take a machine to a working board. */
#include "client/displayctl/setup/setup.h"

#include <shadow.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/displayctl/command.h"
#include "common/utf8.h"

/* Where a package has its config. This build's own folder may differ. */
#define USUAL_CONFIG_FOLDER "/etc/displayd"
#define NAME_SIZE 512
/* The daemon's own limit. */
#define MAX_OUTPUTS 64

static const char *config_folder(const struct changes *changes)
{
	if (!changes->root[0] || changes_path_exists(changes, DISPLAYD_SYSCONFDIR "/displayd.conf"))
		return DISPLAYD_SYSCONFDIR;
	return USUAL_CONFIG_FOLDER;
}

static bool load_board(struct setup *setup, const char *name)
{
	setup->board = setup_load_board(setup, name, false);
	if (!setup->board)
		return false;
	if (setup->board->path && setup_is_plain_name(setup->board->name))
		return true;
	error_format(
		&setup->error,
		"setup needs a board file whose name has only letters, digits, dots and dashes. "
		"Rename it, as in my-hat.board.");
	return false;
}

static bool add_needs(struct setup *setup, const struct board *board)
{
	if (boot_needs_add(&setup->needs, board))
		return true;
	error_format(&setup->error,
		     "the config's boards need more than %zu boot settings together.",
		     ARRAY_SIZE(setup->needs.config.list));
	return false;
}

/* The block in config.txt is written anew, so it must also serve the other outputs' boards. */
static bool add_other_board(struct setup *setup, const struct output_section *section)
{
	struct board *board = setup_load_board(setup, section->board, true);
	bool ok = board && add_needs(setup, board);

	if (!board)
		error_prefix(&setup->error, "the board of [output %s]: ", section->name);
	board_destroy(board);
	return ok;
}

/* The config's sections for a replaced board's inputs would be wrong, or invalid, without it. */
static void list_old_inputs(struct setup *setup, const struct output_section *section,
			    bool is_first, struct board_lines *names)
{
	struct board *old = setup_load_board(setup, section->board, true);
	bool is_replaced = old && strcmp(old->name, setup->board->name) != 0;
	char path[NAME_SIZE];

	for (size_t i = 0; is_replaced && i < old->n_inputs; i++) {
		char *name = names->list[names->count++];

		snprintf(name, sizeof(names->list[0]), "%.48s%s%.48s",
			 is_first ? "" : section->name, is_first ? "" : "-", old->inputs[i].name);
		snprintf(path, sizeof(path), "%s/%s.calibration", setup->config_folder, name);
		if (changes_path_exists(&setup->changes, path))
			fprintf(setup->notes,
				"%s was made for the old board.\n"
				"Delete it, or run 'displayctl calibrate --save' again.\n",
				path);
	}
	board_destroy(old);
}

static bool plan_daemon_config(struct setup *setup, const char *output)
{
	struct output_section sections[MAX_OUTPUTS];
	struct board_lines old_inputs = { 0 };
	struct text_lines lines;
	struct change *change;
	char path[NAME_SIZE];
	bool ok = true;
	size_t count;

	snprintf(path, sizeof(path), "%s/displayd.conf", setup->config_folder);
	change = changes_open(&setup->changes, path, CHANGE_TEXT,
			      "Name the board, and turn off the keys that would override it.",
			      &setup->error);
	if (!change)
		return false;
	if (text_lines_split(&lines, change->text, change->text_size) < 0) {
		error_format(&setup->error, "out of memory.");
		return false;
	}
	count = daemon_config_outputs(&lines, setup->board->name, output, sections, MAX_OUTPUTS);
	for (size_t i = 0; ok && i < count; i++) {
		if (sections[i].is_chosen && sections[i].board[0])
			list_old_inputs(setup, &sections[i], i == 0, &old_inputs);
		if (sections[i].is_chosen)
			ok = add_needs(setup, setup->board);
		else if (sections[i].board[0])
			ok = add_other_board(setup, &sections[i]);
	}
	edit_daemon_config(&lines, setup->board->name, output, &old_inputs, change->out);
	text_lines_finish(&lines);
	return ok && setup_own_board(setup);
}

static bool plan_system(struct setup *setup, const struct call *call)
{
	const struct changes *changes = &setup->changes;

	if (changes->root[0] && changes_path_exists(changes, "/config.txt") &&
	    !changes_path_exists(changes, "/etc")) {
		fputs("This folder is only the boot partition. Run setup on the device too, to\n"
		      "change the daemon's config.\n",
		      setup->notes);
		return add_needs(setup, setup->board);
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

static int apply(struct setup *setup, size_t first_boot_file)
{
	struct changes *changes = &setup->changes;
	bool needs_reboot = false;

	if (changes_apply(changes, &setup->error) < 0)
		return fail("%s", setup->error.text);
	for (size_t i = 0; i < changes->count; i++) {
		char *backup = changes->list[i].backup;

		needs_reboot |= i >= first_boot_file && change_differs(&changes->list[i]);
		utf8_make_printable(backup);
		if (*backup)
			printf("Backup: %s\n", backup);
	}
	return start_daemon(setup, needs_reboot);
}

static int plan_and_finish(struct setup *setup, const struct call *call, char *const *notes)
{
	size_t first_boot_file;
	int count;

	setup->config_folder = config_folder(&setup->changes);
	if (!load_board(setup, call->operands[0]) || !plan_system(setup, call) ||
	    !setup_check_board(setup))
		return fail("%s", setup->error.text);
	first_boot_file = setup->changes.count;
	if (!setup_boot_files(setup))
		return fail("%s", setup->error.text);
	count = changes_close(&setup->changes);
	if (count < 0 || fflush(setup->notes) != 0)
		return fail("out of memory");
	changes_show(&setup->changes);
	printf("%s%s", *notes, **notes ? "\n" : "");
	if (count && option_given(call, "apply"))
		return apply(setup, first_boot_file);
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

	if (output && (!setup_is_plain_name(output) || strlen(output) > 40))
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
