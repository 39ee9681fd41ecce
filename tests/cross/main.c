/* PROGRAM PREFIX KERNELS: runs the tests, once the fastest set is seen to be KERNELS. */
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/compose/kernels/kernels.h"
#include "tests/cross/check.h"

void add_tests(TCase *tests);

static const char *expected_kernels;

void run_test(TCase *tests, void (*test)(void), const char *name)
{
	int status = 1;
	pid_t child = fork();

	if (child == 0) {
		test();
		exit(0);
	}
	if (child > 0)
		waitpid(child, &status, 0);
	tests->failed += status != 0;
	printf("%s %s %s\n", status == 0 ? "ok" : "not ok", tests->prefix, name);
	fflush(stdout);
}

START_TEST(the_processors_kernels_are_picked)
{
	const char *name = kernels_supported(0)->name;

	ck_assert_msg(strcmp(name, expected_kernels) == 0, "picked %s", name);
}
END_TEST

int main(int argc, char **argv)
{
	TCase tests = { 0 };

	if (argc != 3)
		return 2;
	tests.prefix = argv[1];
	expected_kernels = argv[2];
	tcase_add_test(&tests, the_processors_kernels_are_picked);
	add_tests(&tests);
	return tests.failed > 0;
}
