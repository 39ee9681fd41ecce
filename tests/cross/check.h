/*
 * As much of check's interface as the kernels' tests use, so that they build with only a C
 * library. Each test runs in a process of its own and prints "ok NAME" or "not ok NAME".
 */
#pragma once

#include <stdio.h>
#include <stdlib.h>

typedef struct {
	const char *prefix;
	int failed;
} TCase;

typedef struct TTest TTest;

void run_test(TCase *tests, void (*test)(void), const char *name);

#define START_TEST(name) static void name(void)
#define END_TEST
#define tcase_add_test(tests, name) run_test(tests, name, #name)

#define ck_abort_msg(...) (printf("# " __VA_ARGS__), puts(""), exit(1))
#define ck_assert_msg(condition, ...) ((condition) ? (void)0 : ck_abort_msg(__VA_ARGS__))
#define ck_assert(condition) ck_assert_msg(condition, "%s:%d: %s", __FILE__, __LINE__, #condition)
