/* The commands that list and show boards. Neither needs the daemon. */
#include <stdio.h>
#include <string.h>

#include "client/displayctl/board/daemon_check.h"
#include "client/displayctl/command.h"
#include "common/utf8.h"
#include "panels/board/board.h"
#include "panels/library.h"

#define VALUE_MAX 1024

/* The size that apps see, or "auto" if the panel is not known in advance. */
static void describe_size(const struct board *board, char *size, size_t capacity)
{
	struct panel *panel;

	snprintf(size, capacity, "auto");
	if (panel_load(settings_text(board->output, "panel"), &panel, NULL) < 0)
		return;
	bool is_turned = settings_has(board->output, "rotate")
				 ? settings_integer(board->output, "rotate") % 180
				 : panel->default_rotation % 2;

	snprintf(size, capacity, "%dx%d", is_turned ? panel->height : panel->width,
		 is_turned ? panel->width : panel->height);
	panel_destroy(panel);
}

static int run_list(void)
{
	char **names = library_list(LIBRARY_BOARDS);
	int code = names ? EXIT_SUCCESS : fail("out of memory");

	for (size_t i = 0; names && names[i]; i++) {
		struct board *board;
		struct error error;
		char size[32];

		if (board_load(names[i], &board, &error) < 0) {
			code = fail("%s", error.text);
			continue;
		}
		describe_size(board, size, sizeof(size));
		printf("%-23s %-8s %s\n", board->name, size, board->description);
		board_destroy(board);
	}
	panel_list_free(names);
	return code;
}

static void show_fact(const char *name, const char *value)
{
	char line[VALUE_MAX];

	snprintf(line, sizeof(line), "%-16s %s", name, value ? value : "");
	utf8_make_printable(line);
	if (value && *value)
		puts(line);
}

static void show_settings(const struct settings *settings)
{
	const char *key;

	for (size_t i = 0; (key = settings_key_at(settings, i)); i++)
		show_fact(key, settings_text(settings, key));
}

static void show_lines(const char *name, const struct board_lines *lines)
{
	for (size_t i = 0; i < lines->count; i++)
		show_fact(name, lines->list[i]);
}

static int run_show(const char *name)
{
	struct board_lines config, cmdline;
	struct board *board;
	struct error error;
	char size[32];

	if (board_load(name, &board, &error) < 0)
		return fail("%s", error.text);
	if (!daemon_accepts_board(board, NULL)) {
		board_destroy(board);
		return EXIT_FAILURE;
	}
	describe_size(board, size, sizeof(size));
	show_fact("name", board->name);
	show_fact("description", board->description);
	show_fact("file", board->path);
	show_fact("source", board->source);
	show_fact("size", size);
	puts("\nOutput");
	show_settings(board->output);
	for (size_t i = 0; i < board->n_inputs; i++) {
		printf("\nInput %s\n", board->inputs[i].name);
		show_settings(board->inputs[i].settings);
	}
	board_boot_lines(board, &config, &cmdline);
	if (config.count || cmdline.count || board->replaces.count)
		puts("\nRaspberry Pi boot settings");
	show_lines("config.txt", &config);
	show_lines("cmdline.txt", &cmdline);
	show_lines("replaces overlay", &board->replaces);
	board_destroy(board);
	return EXIT_SUCCESS;
}

static int run(struct call *call)
{
	int is_show;

	if (!parse_choice(call, "board", call->operands[0], "list|show", &is_show))
		return EXIT_USAGE;
	if (call->n_operands != 1 + is_show)
		return fail_usage(call, "board %s takes %s", call->operands[0],
				  is_show ? "one name or file" : "nothing more");
	return is_show ? run_show(call->operands[1]) : run_list();
}

const struct command board_command = {
	.name = "board",
	.usage = "list\nshow NAME|FILE",
	.summary = "List the known display boards, or show one's wiring",
	.details = "'displayctl setup NAME' sets this machine up for a board, and\n"
		   "'displayd --backend sim --board NAME' simulates it.",
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};
