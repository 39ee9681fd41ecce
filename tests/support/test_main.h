/* Each unit test program defines add_tests(); main() is shared. */
#pragma once

#include <check.h>

void add_tests(TCase *tests);

/*
 * Every tcase_add_*() macro of Check ends in _tcase_add_test(). This one leaves a test out unless
 * PROGRAM.TEST contains one of the words in $DISPLAYD_TESTS, if that is set.
 */
void add_matching_test(TCase *tests, const TTest *test, int signal, int exit_value, int first,
		       int end);
#define _tcase_add_test add_matching_test
