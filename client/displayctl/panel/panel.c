/* The commands that work on panel files. None of them needs the daemon. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/command.h"
#include "client/displayctl/panel/import.h"
#include "client/displayctl/panel/show.h"
#include "common/text.h"
#include "panels/check.h"
#include "panels/export.h"

#define EXPORT_NAMES "mipi-dbi|device-tree"

struct tally {
	bool shows_warnings;
	int faults, warnings;
};

static void print_finding(void *data, const struct panel_finding *finding)
{
	const char *kind = finding->is_warning ? "warning: " : "";
	struct tally *tally = data;

	++*(finding->is_warning ? &tally->warnings : &tally->faults);
	if (finding->is_warning && !tally->shows_warnings)
		return;
	if (finding->line)
		complain("%s:%d: %s%s", finding->path, finding->line, kind, finding->message);
	else if (finding->path)
		complain("%s: %s%s", finding->path, kind, finding->message);
	else
		complain("%s%s", kind, finding->message);
}

static struct panel *open_panel(const char *name, struct tally *tally)
{
	return panel_check(name, NULL, &(struct panel_listener){ print_finding, tally });
}

static int run_list(struct call *call)
{
	char **names = panel_list();
	struct tally tally = { 0 };

	if (!names)
		return fail("out of memory");
	for (size_t i = 0; names[i]; i++) {
		struct panel *panel = open_panel(names[i], &tally);
		char size[32] = "template";

		if (!panel)
			continue;
		if (!panel->is_template)
			snprintf(size, sizeof(size), "%dx%d", panel->width, panel->height);
		printf("%-18s %-9s %s\n", panel->name, size, panel->description);
		panel_destroy(panel);
	}
	panel_list_free(names);
	return tally.faults ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_check(struct call *call)
{
	struct tally tally = { .shows_warnings = true };
	struct panel *panel = open_panel(call->operands[1], &tally);

	if (!panel)
		return EXIT_FAILURE;
	printf("%s is a valid %s", panel->name, panel->is_template ? "template" : "panel");
	if (tally.warnings)
		printf(", with %d warning%s", tally.warnings, tally.warnings > 1 ? "s" : "");
	putchar('\n');
	panel_destroy(panel);
	return EXIT_SUCCESS;
}

static int run_show(struct call *call)
{
	struct panel *panel = open_panel(call->operands[1], &(struct tally){ 0 });

	if (!panel)
		return EXIT_FAILURE;
	show_panel(panel);
	panel_destroy(panel);
	return EXIT_SUCCESS;
}

static int export_panel(const struct call *call, const struct panel *panel)
{
	int is_tree = panel->mode == PANEL_VIDEO_MODE;
	struct error error;

	if (!option_choice(call, "to", EXPORT_NAMES, &is_tree))
		return EXIT_USAGE;
	if (!is_tree && isatty(STDOUT_FILENO))
		return fail_usage(call, "firmware is binary; send it to a file with > NAME.bin");
	if ((is_tree ? panel_export_device_tree : panel_export_firmware)(panel, stdout, &error) < 0)
		return fail("%s", error.text);
	if (panel_export_caveat(panel))
		complain("note: %s", panel_export_caveat(panel));
	return EXIT_SUCCESS;
}

static int run_export(struct call *call)
{
	struct panel *panel;
	struct error error;

	if (panel_load(call->operands[1], &panel, &error) < 0)
		return fail("%s", error.text);
	int code = export_panel(call, panel);

	panel_destroy(panel);
	return code;
}

/* In the order of ACTION_NAMES. */
#define ACTION_NAMES "list|check|show|import|export"

static const struct action {
	int (*run)(struct call *call);
	bool takes_file;
} actions[] = {
	{ run_list },	      { run_check, true },  { run_show, true },
	{ run_import, true }, { run_export, true },
};

static int run(struct call *call)
{
	int index;

	if (!parse_choice(call, "panel", call->operands[0], ACTION_NAMES, &index))
		return EXIT_USAGE;
	const struct action *action = &actions[index];

	if (call->n_operands != 1 + action->takes_file)
		return fail_usage(call, "panel %s takes %s", call->operands[0],
				  action->takes_file ? "one file" : "nothing more");
	for (const struct command_option *option = call->command->options; option->name; option++) {
		bool is_for_export = strcmp(option->name, "to") == 0;

		if (option_given(call, option->name) &&
		    action->run != (is_for_export ? run_export : run_import))
			return fail_usage(call, "--%s is for panel %s", option->name,
					  is_for_export ? "export" : "import");
	}
	return action->run(call);
}

const struct command panel_command = {
	.name = "panel",
	.usage = "list\ncheck FILE\nshow NAME|FILE\nimport FILE\nexport NAME|FILE",
	.summary = "List, check, show, import and export panel files",
	.details =
		"import prints a panel file. It reads up to 2 MiB of C, C++ or Python source;\n"
		"panel-mipi-dbi text or firmware; an fbtft, Rockchip or Qualcomm device tree, as\n"
		"source or compiled; ESPHome YAML; or a Raspberry Pi's config.txt. It never runs\n"
		"the file. export prints firmware for a command-mode panel, and a device tree\n"
		"node for a video-mode panel.\n"
		"A FILE of - is standard input. displayd-panel(5) describes panel files.",
	.options =
		(const struct command_option[]){
			{ "size", "WxH", "import: the picture's size, as the sequence turns it" },
			{ "offset", "X,Y", "import: the address of its top-left pixel" },
			{ "gram", "WxH", "import: the size of the controller's memory" },
			{ "format", "FORMAT",
			  "import: the pixel format, such as rgb565 or rgb666" },
			{ "color-order", "rgb|bgr", "import: the module's colour order" },
			{ "extends", "NAME",
			  "import: whose dialect, ID, rates and controls to take" },
			{ "node", "NAME", "import: the device tree node or label to read" },
			{ "sequence", "NAME,...",
			  "import: the functions or tables to read, in order" },
			{ "header", "FILE", "import: a file that it includes; may be repeated" },
			{ "define", "NAME=VALUE", "import: set a macro or variable; also -D" },
			{ "from", "SOURCE", "import: the file's format, if it is not recognised" },
			{ "to", EXPORT_NAMES, "export: the form to write" },
			{ 0 },
		},
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};
