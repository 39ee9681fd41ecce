#include "tests/support/test_main.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#undef _tcase_add_test

static bool is_wanted(const char *test)
{
	const char *wanted = getenv("DISPLAYD_TESTS");
	char name[256], word[256];
	int length;

	if (!wanted || !*wanted)
		return true;
	snprintf(name, sizeof(name), "%s.%s", program_invocation_short_name, test);
	for (; sscanf(wanted, "%255s%n", word, &length) == 1; wanted += length)
		if (strcasestr(name, word))
			return true;
	return false;
}

void add_matching_test(TCase *tests, const TTest *test, int signal, int exit_value, int first,
		       int end)
{
	if (is_wanted(test->name))
		_tcase_add_test(tests, test, signal, exit_value, first, end);
}

int main(void)
{
	Suite *suite = suite_create(program_invocation_short_name);
	TCase *tests = tcase_create("all");
	SRunner *runner = srunner_create(suite);
	int failed;

	/* Only there to end a hang: no test measures time. */
	tcase_set_timeout(tests, 500);
	add_tests(tests);
	suite_add_tcase(suite, tests);
	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed > 0;
}
