/* Finds a Raspberry Pi's boot files, and plans the changes to them. */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/setup/edits.h"
#include "client/displayctl/setup/setup.h"
#include "common/text.h"
#include "panels/library.h"

#define OWN_OVERLAY "dtoverlay=displayd-"
#define NAME_SIZE 512

struct boot {
	struct setup *setup;
	/* Under the root, without a last slash. */
	const char *folder;
	/* What config.txt says of the other files' names. */
	char os_prefix[128], cmdline[128];
	/* The core clock is set in a place or under a filter where setup does not change it. */
	bool has_own_clock;
};

bool setup_copy(struct setup *setup, const char *from, const char *to, const char *purpose)
{
	struct change *change;
	char *data;
	size_t size;

	if (file_read(from, PANEL_MAX_FILE_SIZE, &data, &size, &setup->error) < 0)
		return false;
	change = changes_open(&setup->changes, to, CHANGE_OPAQUE, purpose, &setup->error);
	if (change)
		fwrite(data, 1, size, change->out);
	free(data);
	return change;
}

/* Since Bookworm, /boot/config.txt only says that the file has moved. */
static bool is_placeholder(const struct changes *changes, const char *path)
{
	char joined[PATH_MAX + NAME_SIZE], *text;
	bool has_moved;

	snprintf(joined, sizeof(joined), "%s%s", changes->root, path);
	if (text_read(joined, BOOT_CONFIG_MAX_SIZE, &text, NULL) < 0)
		return false;
	has_moved = strstr(text, "has moved to /boot/firmware/config.txt") && !strchr(text, '=');
	free(text);
	return has_moved;
}

/* The last of these is for a --root that is the boot partition itself. */
static const char *find_folder(const struct changes *changes)
{
	static const char *const folders[] = { "/boot/firmware", "/boot", "" };
	char path[NAME_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(folders) - !changes->root[0]; i++) {
		snprintf(path, sizeof(path), "%s/config.txt", folders[i]);
		if (changes_path_exists(changes, path) && !is_placeholder(changes, path))
			return folders[i];
	}
	return NULL;
}

static void note_settings(struct boot *boot, const struct boot_config *config, bool is_included)
{
	for (size_t i = 0; i < config->text.count; i++) {
		const struct boot_line *line = &config->lines[i];

		if (boot_line_is_unconditional(line) && boot_line_is(line, "os_prefix"))
			snprintf(boot->os_prefix, sizeof(boot->os_prefix), "%s", line->value);
		if (boot_line_is_unconditional(line) && boot_line_is(line, "cmdline"))
			snprintf(boot->cmdline, sizeof(boot->cmdline), "%s", line->value);
		boot->has_own_clock |=
			is_included && !line->is_disabled &&
			(strstr(line->key, "core_freq") || strstr(line->key, "gpu_freq"));
	}
}

/* Opens the files that @config includes, each once. */
static bool open_includes(struct boot *boot, const struct boot_config *config)
{
	struct changes *changes = &boot->setup->changes;
	char path[NAME_SIZE];

	for (size_t i = 0; i < config->text.count; i++) {
		snprintf(path, sizeof(path), "%s/%.256s", boot->folder, config->lines[i].value);
		if (boot_line_is(&config->lines[i], "include") && *config->lines[i].value &&
		    changes_path_exists(changes, path) && !changes_have(changes, path) &&
		    !changes_open(
			    changes, path, CHANGE_TEXT,
			    "config.txt includes it. Turn off the overlays that are in the way.",
			    &boot->setup->error))
			return false;
	}
	return true;
}

static bool parse(struct boot *boot, const struct change *change, struct boot_config *config,
		  bool is_included)
{
	if (boot_config_parse(config, change->text, change->text_size) < 0) {
		error_format(&boot->setup->error, "out of memory.");
		return false;
	}
	note_settings(boot, config, is_included);
	return open_includes(boot, config);
}

static bool plan_config_txt(struct boot *boot)
{
	struct setup *setup = boot->setup;
	struct changes *changes = &setup->changes;
	struct boot_config config = { 0 };
	char path[NAME_SIZE];
	struct change *change;
	bool ok;

	snprintf(path, sizeof(path), "%s/config.txt", boot->folder);
	change = changes_open(changes, path, CHANGE_TEXT,
			      "Turn on the board's bus, and turn off overlays that are in the way.",
			      &setup->error);
	ok = change && parse(boot, change, &config, false);
	/* The list grows while included files include others. */
	for (size_t i = ok ? change - changes->list + 1 : 0; ok && i < changes->count; i++) {
		struct boot_config included = { 0 };

		ok = parse(boot, &changes->list[i], &included, true);
		if (ok)
			edit_config_txt(&included, setup->board, &setup->needs, CONFIG_TXT_INCLUDED,
					changes->list[i].out);
		boot_config_finish(&included);
	}
	if (ok)
		edit_config_txt(&config, setup->board, &setup->needs,
				boot->has_own_clock ? CONFIG_TXT_WITHOUT_CLOCK : CONFIG_TXT_WHOLE,
				change->out);
	for (const char *const *model = boot_core_clock_models; ok && *model; model++)
		boot->has_own_clock |= boot_core_clock(&config, *model).is_uncertain;
	boot_config_finish(&config);
	return ok;
}

static void note_lines(FILE *notes, const struct board_lines *lines)
{
	for (size_t i = 0; i < lines->count; i++)
		fprintf(notes, "    %s\n", lines->list[i]);
}

static bool plan_cmdline(struct boot *boot, const struct board_lines *words)
{
	struct setup *setup = boot->setup;
	struct change *change;
	struct text_lines lines;
	char path[NAME_SIZE];

	snprintf(path, sizeof(path), "%s/%s%s", boot->folder, boot->os_prefix, boot->cmdline);
	/* A new file would replace the whole command line, and the machine would not boot. */
	if (!changes_path_exists(&setup->changes, path)) {
		fputs("There is no cmdline.txt. Add this to the kernel's command line:\n",
		      setup->notes);
		note_lines(setup->notes, words);
		return true;
	}
	change = changes_open(&setup->changes, path, CHANGE_TEXT,
			      "Set the kernel's options for the board's bus.", &setup->error);
	if (!change)
		return false;
	if (text_lines_split(&lines, change->text, change->text_size) < 0) {
		error_format(&setup->error, "out of memory.");
		return false;
	}
	if (!edit_cmdline(&lines, words, change->out)) {
		fputs("cmdline.txt is empty, or a quote in it is not closed, so it is not "
		      "changed.\n"
		      "Add this to the kernel's command line:\n",
		      setup->notes);
		note_lines(setup->notes, words);
	}
	text_lines_finish(&lines);
	return true;
}

static bool plan_overlay(struct boot *boot, const char *line)
{
	const char *name = strchr(line, '=') + 1;
	int length = strcspn(name, ",/");
	char folder[PATH_MAX], from[PATH_MAX + NAME_SIZE], to[NAME_SIZE];

	library_shipped_folder(LIBRARY_BOARDS, folder);
	snprintf(from, sizeof(from), "%s/%.*s.dtbo", dirname(folder), length, name);
	snprintf(to, sizeof(to), "%s/%soverlays/%.*s.dtbo", boot->folder, boot->os_prefix, length,
		 name);
	if (access(from, F_OK) == 0)
		return setup_copy(boot->setup, from, to,
				  "The overlay for the board's touch controller.");
	fprintf(boot->setup->notes,
		"This displayd was built without dtc, so it has no overlay %.*s.\n"
		"Touch will not work. Install device-tree-compiler, and build it again.\n",
		length, name);
	return true;
}

bool setup_boot_files(struct setup *setup)
{
	struct boot boot = { setup, find_folder(&setup->changes), .cmdline = "cmdline.txt" };
	const struct board_lines *config = &setup->needs.config, *cmdline = &setup->needs.cmdline;
	bool ok;

	if (!boot.folder && (config->count || cmdline->count)) {
		fputs("There is no config.txt in /boot/firmware or /boot, so no boot file is "
		      "changed.\n"
		      "On a Raspberry Pi, mount the boot partition there and run this again. On "
		      "another\n"
		      "machine, turn the bus on by its own means. These are the Pi's settings:\n",
		      setup->notes);
		note_lines(setup->notes, config);
		note_lines(setup->notes, cmdline);
	}
	if (!boot.folder)
		return true;
	ok = plan_config_txt(&boot) && (!cmdline->count || plan_cmdline(&boot, cmdline));
	for (size_t i = 0; ok && i < config->count; i++) {
		if (strncmp(config->list[i], OWN_OVERLAY, strlen(OWN_OVERLAY)) == 0)
			ok = plan_overlay(&boot, config->list[i]);
	}
	if (boot.has_own_clock && setup->needs.has_spi)
		fputs("Your own core clock settings are left as they are. For a steady SPI clock,\n"
		      "core_freq_min must equal core_freq.\n",
		      setup->notes);
	return ok;
}
