/* Splits the command line, and runs the command that it names. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/help.h"
#include "common/text.h"

static int choose_command(struct call *call, const char *word)
{
	struct suggestion nearest = { .typed = word };

	for (const struct command *const *command = commands; *command; command++) {
		if (strcmp((*command)->name, word) == 0) {
			call->command = *command;
			return EXIT_SUCCESS;
		}
		suggestion_consider(&nearest, (*command)->name);
	}
	if (nearest.best)
		return fail_usage(call, "there is no command '%s'; the nearest is '%s'", word,
				  nearest.best);
	return fail_usage(call, "there is no command '%s'", word);
}

static const struct command_option *find_option(const struct command_option *option,
						struct suggestion *nearest)
{
	for (; option && option->name; option++) {
		if (strcmp(option->name, nearest->typed) == 0)
			return option;
		suggestion_consider(nearest, option->name);
	}
	return NULL;
}

/* Takes the option at **words, and moves *words on if the next word is its value. */
static int take_option(struct call *call, char ***words)
{
	char *word = **words, *value = strchr(word, '=');
	struct suggestion nearest = { .typed = word + strspn(word, "-") };
	const struct command_option *option;

	/* -D NAME=VALUE and -DNAME=VALUE are short for --define, as for a compiler. */
	if (strncmp(word, "-D", 2) == 0 && call->command &&
	    find_option(call->command->options, &(struct suggestion){ .typed = "define" })) {
		nearest.typed = "define";
		value = word[2] ? word + 2 : NULL;
	} else if (value) {
		*value++ = '\0';
	}
	option = find_option(common_options, &nearest);
	if (!option && call->command)
		option = find_option(call->command->options, &nearest);
	if (!option && nearest.best && call->command)
		return fail_usage(call, "there is no option '%s'; the nearest is '--%s'", word,
				  nearest.best);
	if (!option)
		return fail_usage(call, "there is no option '%s'%s", word,
				  call->command ? "" : " before the command");
	if (!option->value && value)
		return fail_usage(call, "%s takes no value", word);
	if (option->value && !value) {
		value = *++*words;
		if (!value)
			return fail_usage(call, "%s needs a value: %s", word, option->value);
	}
	if (call->n_given == CALL_MAX_OPTIONS)
		return fail_usage(call, "more than %d options", CALL_MAX_OPTIONS);
	call->given[call->n_given++] = (struct given_option){ option->name, value ? value : "" };
	return EXIT_SUCCESS;
}

static bool is_option(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

static bool asks_for_help(const struct call *call, const char *word)
{
	return strcmp(word, "-h") == 0 || (!call->command && strcmp(word, "help") == 0);
}

/* Gathers the operands at the front of @words. */
static int split_words(struct call *call, char **words, bool *help)
{
	bool options_ended = false;
	int result = EXIT_SUCCESS;

	call->operands = words;
	for (; result == EXIT_SUCCESS && *words; words++) {
		if (!options_ended && strcmp(*words, "--") == 0)
			options_ended = true;
		else if (!options_ended && asks_for_help(call, *words))
			*help = true;
		else if (!options_ended && is_option(*words))
			result = take_option(call, &words);
		else if (!call->command)
			result = choose_command(call, *words);
		else
			call->operands[call->n_operands++] = *words;
	}
	call->operands[call->n_operands] = NULL;
	return result;
}

static int run(struct call *call)
{
	const struct command *command = call->command;

	if (!command)
		return fail_usage(call, "name a command, such as 'status' or 'show'");
	if (call->n_operands < command->min_operands && strchr(command->usage, '\n'))
		return fail_usage(call, "'%s' needs more arguments", command->name);
	if (call->n_operands < command->min_operands)
		return fail_usage(call, "'%s' needs %s", command->name, command->usage);
	if (call->n_operands > command->max_operands)
		return fail_usage(call, "'%s' is one argument too many",
				  call->operands[command->max_operands]);
	return command->run(call);
}

static int interpret(struct call *call, char **words)
{
	bool help = false;
	int result = split_words(call, words, &help);

	if (result != EXIT_SUCCESS)
		return result;
	if (!help && !option_given(call, "help"))
		return run(call);
	help_print(call->command);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct call call = { 0 };
	int result = EXIT_SUCCESS;

	if (argc == 2 && strcmp(argv[1], "--version") == 0)
		puts("displayctl " DISPLAYD_VERSION);
	else
		result = interpret(&call, argv + (argc > 0));
	display_destroy(call.display);
	if ((fflush(stdout) != 0 || ferror(stdout)) && result == EXIT_SUCCESS)
		return fail("cannot write to standard output: %s", strerror(errno));
	return result;
}
