/* Prints the doctor's findings, and counts them. */
#include "client/displayctl/bringup/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/bringup/redact.h"
#include "common/utf8.h"

static bool hides_details;

void findings_hide_details(void)
{
	hides_details = true;
}

static void print_line(const char *label, const char *format, va_list arguments)
{
	char text[1024], redacted[sizeof(text)];

	vsnprintf(text, sizeof(text), format, arguments);
	if (hides_details) {
		redact(text, redacted, sizeof(redacted));
		memcpy(text, redacted, strlen(redacted) + 1);
	}
	utf8_make_printable(text);
	printf("%s%s\n", label, text);
}

void findings_heading(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_line("", format, arguments);
	va_end(arguments);
}

void findings_add(struct findings *findings, enum verdict verdict, const char *format, ...)
{
	static const char *const labels[] = { "  ok     ", "  warn   ", "  FAULT  " };
	va_list arguments;

	findings->counts[verdict]++;
	va_start(arguments, format);
	print_line(labels[verdict], format, arguments);
	va_end(arguments);
}

void findings_fix(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_line("         fix: ", format, arguments);
	va_end(arguments);
}

void findings_explain(struct findings *findings, const char *subject, const char *message)
{
	const char *stop = strstr(message, ". ");
	int length = (int)(stop ? (size_t)(stop - message) : strlen(message));

	findings_add(findings, VERDICT_FAULT, "%s: %.*s", subject, length, message);
	if (stop)
		findings_fix("%s", stop + 2);
}
