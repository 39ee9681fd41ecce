/* Restarting the daemon over a panel that is still lit. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/log.h"
#include "tests/unit/dbi/fixture.h"

static char folder[64], state_folder[80];
static int n_take_overs;

static void make_folder(void)
{
	snprintf(folder, sizeof(folder), "/tmp/displayd-test-XXXXXX");
	ck_assert_ptr_nonnull(mkdtemp(folder));
	snprintf(state_folder, sizeof(state_folder), "%s/state", folder);
	log_set_level(LOG_LEVEL_INFO);
}

static void remove_folder(void)
{
	char pattern[96];
	glob_t found;

	snprintf(pattern, sizeof(pattern), "%s/*", state_folder);
	if (glob(pattern, 0, NULL, &found) == 0) {
		for (size_t i = 0; i < found.gl_pathc; i++)
			unlink(found.gl_pathv[i]);
		globfree(&found);
	}
	rmdir(state_folder);
	rmdir(folder);
}

static void count_take_overs(const char *message)
{
	n_take_overs += strstr(message, "taking over") != NULL;
}

/* Starts over a lit panel, with @more in its file. Returns whether it was taken over. */
static bool restart(const char *name, const char *more, const char *keys)
{
	stop();
	n_take_overs = 0;
	watch.read_log = count_take_overs;
	rig.name = name;
	rig.state_folder = state_folder;
	start("panel=%s sim-running=yes %s", panel_like("st7789", more), keys);
	expect_picture(&rig);
	ck_assert_int_eq(n_take_overs, rig_report(&rig).resets == 0);
	return n_take_overs;
}

START_TEST(a_changed_panel_file_is_initialised_again)
{
	static const char *const before = "[init]\ncommand = 11\ndelay = 120\ncommand = BB 20";
	static const char *const after = "[init]\ncommand = 11\ndelay = 120\ncommand = BB 35";
	static const char *const keys[] = { "", "take-over=yes sim-miso=no" };
	uint8_t vcom = 0;

	ck_assert(restart("main", before, keys[_i]));
	ck_assert(restart("main", before, keys[_i]));
	ck_assert(!restart("main", after, keys[_i]));
	ck_assert_uint_eq(sim_panel_get_register(rig.sim, 0xbb, &vcom, 1), 1);
	ck_assert_uint_eq(vcom, 0x35);
	ck_assert(restart("main", after, keys[_i]));
	ck_assert(!restart("main", before, keys[_i]));
}
END_TEST

START_TEST(each_module_has_its_own_record)
{
	ck_assert(restart("main", "description = one", ""));
	ck_assert(restart("../sub", "description = two", ""));
	ck_assert(restart("main", "description = one", ""));
	ck_assert(!restart("../sub", "description = one", ""));
}
END_TEST

START_TEST(a_folder_that_cannot_be_made_costs_only_the_record)
{
	snprintf(state_folder, sizeof(state_folder), "%s/missing/state", folder);
	ck_assert(restart("main", "", ""));
	ck_assert_int_eq(watch.n_warnings, 1);
	ck_assert_ptr_nonnull(strstr(watch.warning, state_folder));
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_checked_fixture(tests, make_folder, remove_folder);
	tcase_add_loop_test(tests, a_changed_panel_file_is_initialised_again, 0, 2);
	tcase_add_test(tests, each_module_has_its_own_record);
	tcase_add_test(tests, a_folder_that_cannot_be_made_costs_only_the_record);
}
