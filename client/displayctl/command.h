/*
 * What a displayctl command is, and what all of them share. A command NAME
 * defines `const struct command NAME_command`, and is listed in a meson.build.
 */
#pragma once

#include <display-client.h>
#include <stdlib.h>

#include "common/util.h"

/* A command returns this, EXIT_SUCCESS or EXIT_FAILURE. */
#define EXIT_USAGE 2
#define CALL_MAX_OPTIONS 64

struct command_option {
	/* Without its dashes. */
	const char *name;
	/* What its value looks like in --help, such as "X,Y" or "fit|fill"; NULL for a flag. */
	const char *value;
	const char *help;
};

struct call;

struct command {
	const char *name;
	/* Its operands, such as "FILE"; one form a line; NULL if it takes none. */
	const char *usage;
	/* One line for the list of commands, with no full stop. */
	const char *summary;
	/* Optional: more lines for its --help. */
	const char *details;
	/* Optional; ends with an empty entry. --output, --socket and --help are always there. */
	const struct command_option *options;
	int min_operands, max_operands;
	int (*run)(struct call *call);
};

/* One run of a command. */
struct call {
	const struct command *command;
	/* The words after the command's that are not options. "-" and "-5" are operands. */
	char **operands;
	int n_operands;
	/* Set by call_connect(), and destroyed after the command returns. */
	struct display *display;
	const struct display_output_info *output;

	struct given_option {
		const char *name, *value;
	} given[CALL_MAX_OPTIONS];
	int n_given;
};

/* In the order of --help, and ending with NULL. */
extern const struct command *const commands[];

/* Print "displayctl: ..." and a newline to standard error, made harmless for a terminal. */
void complain(const char *format, ...) PRINTF_LIKE(1, 2);
void complain_of_usage(const struct call *call, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same, evaluating to the exit code: `return fail("...")`. */
#define fail(...) (complain(__VA_ARGS__), EXIT_FAILURE)
#define fail_usage(call, ...) (complain_of_usage(call, __VA_ARGS__), EXIT_USAGE)

/* The exit code for a library call's @result. Prints the cause if that is negative. */
static inline int call_result(const struct call *call, int result)
{
	return result < 0 ? fail("%s", display_get_error(call->display)) : EXIT_SUCCESS;
}

/* Connects with DISPLAY_CONNECT_* @flags and finds the output. If false, it has said why. */
bool call_connect(struct call *call, uint32_t flags);

#define COMMAND_OUTPUT_OPTION_SIZE 160

/* For a command that a message suggests: " --output NAME" if the user gave that, or else "". */
void call_output_option(const struct call *call, char text[COMMAND_OUTPUT_OPTION_SIZE]);

/* Connects, calls a display_output_*() @function for the output, and gives the exit code. */
#define CALL_OUTPUT(call, function, ...) \
	(call_connect(call, 0) \
		 ? call_result(call, function((call)->display, (call)->output->id, __VA_ARGS__)) \
		 : EXIT_FAILURE)

/* The last value given for an option, "" for a flag, or NULL. */
const char *option_text(const struct call *call, const char *name);
/* The same for each time that it was given, from 0. */
const char *option_text_at(const struct call *call, const char *name, int index);

static inline bool option_given(const struct call *call, const char *name)
{
	return option_text(call, name) != NULL;
}

/*
 * These leave the result alone if the option is absent. After false they have
 * said why, and the command returns EXIT_USAGE. @choices is like "fit|fill|none".
 */
bool option_integer(const struct call *call, const char *name, int32_t min, int32_t max,
		    int32_t *value);
bool option_real(const struct call *call, const char *name, double min, double max, double *value);
bool option_point(const struct call *call, const char *name, int32_t *x, int32_t *y);
bool option_size(const struct call *call, const char *name, int32_t *width, int32_t *height);
bool option_choice(const struct call *call, const char *name, const char *choices, int *index);
/* From the options "rotate" and "mirror". */
bool option_transform(const struct call *call, enum display_transform *transform);

/* The same for any @text, which messages call @what. */
bool parse_integer(const struct call *call, const char *what, const char *text, int32_t min,
		   int32_t max, int32_t *value);
bool parse_point(const struct call *call, const char *what, const char *text, int32_t *x,
		 int32_t *y);
bool parse_color(const struct call *call, const char *what, const char *text, uint32_t *rgb);
bool parse_choice(const struct call *call, const char *what, const char *text, const char *choices,
		  int *index);

/*
 * For a command that runs until it is told to stop. From this call on, SIGINT and
 * SIGTERM only make stop_requested() true and the returned descriptor readable.
 */
int stop_catch_signals(void);
bool stop_requested(void);

/* Waits for the daemon, a stop or the timeout. As display_dispatch(), but never -EINTR. */
int call_dispatch(struct call *call, int timeout_ms);
/* Dispatches until a time of clock_now(), or a stop. 0 or a negative errno. */
int call_dispatch_until(struct call *call, int64_t time);
/* A timeout that ends no sooner than @time, which may be TIME_NEVER. */
int milliseconds_until(int64_t time);
