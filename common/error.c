/* Formats error messages. */
#include "common/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/utf8.h"

void error_format(struct error *error, const char *format, ...)
{
	int saved_errno = errno;
	va_list arguments;

	if (!error)
		return;
	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	utf8_make_printable(error->text);
	errno = saved_errno;
}

void error_prefix(struct error *error, const char *format, ...)
{
	struct error prefix, cause;
	va_list arguments;

	if (!error)
		return;
	cause = *error;
	va_start(arguments, format);
	vsnprintf(prefix.text, sizeof(prefix.text), format, arguments);
	va_end(arguments);
	error_format(error, "%s%s", prefix.text, cause.text);
}
