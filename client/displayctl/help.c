/* The bash completion reads this text, so its layout is an interface. */
#include "client/displayctl/help.h"

#include <stdio.h>
#include <string.h>

const struct command_option common_options[] = {
	{ "output", "NAME", "The output to use (default: the first)" },
	{ "socket", "PATH", "The daemon's socket (default: $DISPLAYD_SOCKET)" },
	{ "help", NULL, "Show this help" },
	{ 0 },
};

static void print_options(const struct command_option *option)
{
	for (; option && option->name; option++) {
		char form[128];

		snprintf(form, sizeof(form), "--%s %s", option->name,
			 option->value ? option->value : "");
		printf("  %-22s  %s\n", form, option->help);
	}
}

static void print_usage(const struct command *command)
{
	const char *form = command->usage ? command->usage : "";
	const char *lead = "Usage:";

	do {
		int length = (int)strcspn(form, "\n");

		printf("%6s displayctl %s%s%.*s\n", lead, command->name, length ? " " : "", length,
		       form);
		form += length + (form[length] == '\n');
		lead = "";
	} while (*form);
}

static void print_command(const struct command *command)
{
	const char *details = command->details;

	print_usage(command);
	printf("\n%s.\n", command->summary);
	if (details && *details)
		printf("\n%s%s", details, details[strlen(details) - 1] == '\n' ? "" : "\n");
	puts("\nOptions:");
	print_options(command->options);
	print_options(common_options);
}

static void print_overview(void)
{
	puts("Usage: displayctl COMMAND [ARGUMENT]...\n\n"
	     "Show pictures, text and video through displayd, and control its "
	     "panels.\n\nCommands:");
	for (const struct command *const *command = commands; *command; command++)
		printf("  %-10s  %s\n", (*command)->name, (*command)->summary);
	puts("\nOptions:");
	print_options(common_options);
	print_options(
		(const struct command_option[]){ { "version", NULL, "Show the version" }, { 0 } });
	puts("\n'displayctl COMMAND --help' explains a command. The exit code is 0 on success,\n"
	     "1 on failure, and 2 on wrong usage.");
}

void help_print(const struct command *command)
{
	if (command)
		print_command(command);
	else
		print_overview();
}
