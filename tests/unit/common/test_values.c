/* Values as people type them, and text that must stay harmless. */
#include <string.h>

#include "common/text.h"
#include "common/utf8.h"
#include "tests/support/test_main.h"

START_TEST(a_number_is_taken_whole_or_not_at_all)
{
	static const char *const bad[] = { "", "12px", "1.5", "0x", "--1", "9223372036854775808" };
	int64_t value;
	double real;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		ck_assert_msg(!text_to_integer(bad[i], &value), "took '%s'", bad[i]);
	ck_assert(text_to_integer("010", &value) && value == 10);
	ck_assert(text_to_integer("0X1f", &value) && value == 31);
	ck_assert(text_to_real("2.5", &real) && real == 2.5);
	ck_assert(!text_to_real("2,5", &real) && !text_to_real("nan", &real));
}
END_TEST

START_TEST(a_size_that_starts_with_zero_is_not_hex)
{
	int32_t first, second;

	ck_assert(text_to_pair("0x320", 'x', &first, &second) && first == 0 && second == 320);
	ck_assert(text_to_pair("240 X 320", 'x', &first, &second) && first == 240);
	ck_assert(!text_to_pair("240x", 'x', &first, &second));
}
END_TEST

START_TEST(control_characters_and_broken_utf8_are_defused)
{
	static const char *const cases[][2] = {
		{ "Gr\xc3\xbc\xc3\x9f \xf0\x9f\x98\x80", "Gr\xc3\xbc\xc3\x9f \xf0\x9f\x98\x80" },
		{ "a\x1b[2J\n", "a?[2J?" },
		{ "\xc2\x9b", "??" },
		{ "\xc0\xaf", "??" },
		{ "\xed\xa0\x80", "???" },
		{ "\xe2\x82", "??" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[32];

		memcpy(text, cases[i][0], strlen(cases[i][0]) + 1);
		ck_assert_int_eq(utf8_is_printable(text), i == 0);
		utf8_make_printable(text);
		ck_assert_str_eq(text, cases[i][1]);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_number_is_taken_whole_or_not_at_all);
	tcase_add_test(tests, a_size_that_starts_with_zero_is_not_hex);
	tcase_add_test(tests, control_characters_and_broken_utf8_are_defused);
}
