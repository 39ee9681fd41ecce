/* Error messages, connecting to the daemon and signal handling, for all commands. */
#include "client/displayctl/command.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/eventfd.h>

#include "common/clock.h"
#include "common/utf8.h"

#define CONNECT_RETRIES 25
#define CONNECT_PAUSE (20 * NS_PER_MS)

static volatile sig_atomic_t stopping;
static int stop_fd = -1;

static PRINTF_LIKE(1, 0) void print_complaint(const char *format, va_list arguments)
{
	char text[2048];

	vsnprintf(text, sizeof(text), format, arguments);
	utf8_make_printable(text);
	fflush(stdout);
	fprintf(stderr, "displayctl: %s\n", text);
}

void complain(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_complaint(format, arguments);
	va_end(arguments);
}

void complain_of_usage(const struct call *call, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_complaint(format, arguments);
	va_end(arguments);
	if (call->command)
		fprintf(stderr, "Try 'displayctl %s --help'.\n", call->command->name);
	else
		fputs("Try 'displayctl --help'.\n", stderr);
}

/* A script that has only just started displayd may get here before the socket is there. */
static bool connect_with_retries(struct call *call, const struct display_connect_options *options)
{
	for (int retries = CONNECT_RETRIES;; retries--) {
		int result;

		call->display = display_create();
		result = display_connect(call->display, options);
		if (retries == 0 || (result != -ENOENT && result != -ECONNREFUSED))
			return result == 0;
		display_destroy(call->display);
		clock_sleep_until(clock_now() + CONNECT_PAUSE);
	}
}

bool call_connect(struct call *call, uint32_t flags)
{
	const char *output = option_text(call, "output");
	char name[64];
	struct display_connect_options options = { .struct_size = sizeof(options),
						   .flags = flags,
						   .socket = option_text(call, "socket"),
						   .name = name };

	snprintf(name, sizeof(name), "displayctl %s", call->command->name);
	if (connect_with_retries(call, &options))
		call->output = output ? display_get_output_named(call->display, output)
				      : display_get_output(call->display, 0);
	if (!call->output)
		complain("%s", display_get_error(call->display));
	return call->output != NULL;
}

void call_output_option(const struct call *call, char text[COMMAND_OUTPUT_OPTION_SIZE])
{
	*text = '\0';
	if (option_given(call, "output"))
		snprintf(text, COMMAND_OUTPUT_OPTION_SIZE, " --output %s", call->output->name);
}

static void note_stop(int signal_number)
{
	int saved_errno = errno;

	stopping = true;
	eventfd_write(stop_fd, 1);
	errno = saved_errno;
}

int stop_catch_signals(void)
{
	struct sigaction action = { .sa_handler = note_stop };

	if (stop_fd < 0)
		stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	return stop_fd;
}

bool stop_requested(void)
{
	return stopping;
}

int call_dispatch(struct call *call, int timeout_ms)
{
	struct pollfd fds[] = { { display_get_fd(call->display), POLLIN }, { stop_fd, POLLIN } };
	int result;

	poll(fds, ARRAY_SIZE(fds), timeout_ms);
	result = display_dispatch(call->display, 0);
	return result == -EINTR ? 0 : result;
}

int milliseconds_until(int64_t time)
{
	int64_t left = time - clock_now();

	if (time == TIME_NEVER)
		return DISPLAY_FOREVER;
	return (int)CLAMP(DIV_ROUND_UP(left, NS_PER_MS), 0, INT32_MAX);
}

int call_dispatch_until(struct call *call, int64_t time)
{
	int result = 0;

	while (result >= 0 && !stop_requested() && clock_now() < time)
		result = call_dispatch(call, milliseconds_until(time));
	return MIN(result, 0);
}
