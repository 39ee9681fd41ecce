#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/ini_file.h"
#include "common/text.h"
#include "tests/support/test_main.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
	const char *bytes;
	size_t size;
	/* NULL if it is not text. */
	const char *text;
} files[] = {
	{ BYTES(""), "" },
	{ BYTES("a\r\nb\rc\r\r\nd"), "a\nb\nc\nd\n" },
	{ BYTES("\xef\xbb\xbfx\xc2\xa0=\xe2\x80\x8b 1\n\x1a"), "x = 1\n" },
	{ BYTES("\xff\xfex\0\xe9\0\r\0\n\0"), "x\xc3\xa9\n" },
	{ BYTES("\xfe\xff\0x\xd8\x3d\xde\x00"), "x\xf0\x9f\x98\x80\n" },
	{ BYTES("w\0x\0y\0z\0"), "wxyz\n" },
	{ BYTES("\0w\0x\0y\0z"), "wxyz\n" },
	{ BYTES("\xff\xfe\0\0x\0\0\0"), "x\n" },
	{ BYTES("\0\0\0x\0\0\0y"), "xy\n" },
	{ BYTES("caf\xe9\n"), "caf\xe9\n" },
	{ BYTES("one line\n\0and more"), NULL },
	{ BYTES("\x89PNG\r\n\x1a\n"), NULL },
	{ BYTES("\xff\xfex\0y"), NULL },
	{ BYTES("\xff\xfe\x3d\xd8x\0"), NULL },
};

START_TEST(a_file_reads_like_a_clean_one)
{
	char *text;
	int result = text_decode(files[_i].bytes, files[_i].size, &text, NULL);

	ck_assert_int_eq(result, files[_i].text ? 0 : -EILSEQ);
	ck_assert_pstr_eq(text, files[_i].text);
	free(text);
}

START_TEST(an_endless_file_ends_at_the_limit)
{
	struct error error;
	char *data;
	size_t size;

	ck_assert_int_eq(file_read("/dev/zero", 100000, &data, &size, &error), -EFBIG);
	ck_assert_ptr_nonnull(strstr(error.text, "limit of 100000 bytes"));
	ck_assert_int_eq(file_read("/", 100, &data, &size, &error), -EISDIR);
}

static void log_entry(void *out, const struct ini_entry *entry)
{
	fprintf(out, "%d[%s]%s=%s|", entry->line, entry->section, entry->key ? entry->key : "",
		entry->value);
}

static void log_fault(void *out, int line, const char *message)
{
	fprintf(out, "%d!|", line);
}

static char *parse(const char *text)
{
	char *log;
	size_t size;
	FILE *out = open_memstream(&log, &size);

	ini_file_parse(text, &(struct ini_visitor){ log_entry, log_fault, out });
	fclose(out);
	return log;
}

static const char *const inis[][2] = {
	{ "a=1\n\n  [ s t ] ; note\n\t b : 2 \n", "1[]a=1|3[s t]=|4[s t]b=2|" },
	{ "# a=1\n ; b=2\nc = 3 # d\ne = 4 ;f\ng = a#b;c\n", "3[]c=3|4[]e=4|5[]g=a#b;c|" },
	{ "a = #102030 # dark\nb = # none\nc =\n", "1[]a=#102030|2[]b=|3[]c=|" },
	{ "a = \"x ; y\" ; z\nb = 'q'\nc = \"r\" s\n", "1[]a=x ; y|2[]b=q|3[]c=\"r\" s|" },
	{ "chip = gpiochip0:4\nurl: a=b\n", "1[]chip=gpiochip0:4|2[]url=a=b|" },
	{ "[s\nwords\n= 1\n[s] a = 1\nb = 2\n", "1!|2!|3!|4!|5[]b=2|" },
	{ "[a-name-that-is-much-longer-than-the-limit-of-48-letters]\n", "1!|" },
	{ "[s ;t]\na ;b = 1\n\fc = 2\n", "1!|2!|3[]c=2|" },
};

START_TEST(ini_lines_are_visited_in_order)
{
	char *log = parse(inis[_i][0]);

	ck_assert_str_eq(log, inis[_i][1]);
	free(log);
}

START_TEST(a_long_line_is_whole_or_refused)
{
	static char text[INI_LINE_MAX + 3] = "k=";

	memset(text + 2, 'v', INI_LINE_MAX - 2);
	char *log = parse(text);

	ck_assert_uint_eq(strlen(log), strlen("1[]|") + INI_LINE_MAX);
	free(log);
	text[INI_LINE_MAX] = 'v';
	log = parse(text);
	ck_assert_str_eq(log, "1!|");
	free(log);
	text[INI_LINE_MAX] = '\0';
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_file_reads_like_a_clean_one, 0, ARRAY_SIZE(files));
	tcase_add_test(tests, an_endless_file_ends_at_the_limit);
	tcase_add_loop_test(tests, ini_lines_are_visited_in_order, 0, ARRAY_SIZE(inis));
	tcase_add_test(tests, a_long_line_is_whole_or_refused);
}
