/* Writes log messages to standard error. */
#include "common/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

#include "common/utf8.h"

static _Atomic enum log_level threshold = LOG_LEVEL_INFO;
static log_handler *custom_handler;

void log_set_level(enum log_level most_verbose)
{
	threshold = most_verbose;
}

void log_set_handler(log_handler *handler)
{
	custom_handler = handler;
}

void log_message(enum log_level level, const char *format, ...)
{
	static const char *const labels[] = {
		[LOG_LEVEL_ERROR] = "error: ",
		[LOG_LEVEL_WARNING] = "warning: ",
		[LOG_LEVEL_INFO] = "",
		[LOG_LEVEL_DEBUG] = "debug: ",
	};
	int saved_errno = errno;
	char message[1024];
	va_list arguments;

	if (level > threshold)
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	utf8_make_printable(message);
	if (custom_handler)
		custom_handler(level, message);
	else
		fprintf(stderr, "%s: %s%s\n", program_invocation_short_name, labels[level],
			message);
	errno = saved_errno;
}
