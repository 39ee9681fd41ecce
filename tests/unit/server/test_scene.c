/* After any run of commits, the picture that was updated piece by piece equals a full repaint. */
#include <stdio.h>

#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/unit/server/painter.h"

#define N_SEEDS 40
#define N_ROUNDS 120

static void start_with_odd_output(struct rig *rig, uint64_t *random)
{
	int32_t width = random_between(random, 20, 70), height = random_between(random, 20, 70);
	int32_t turns = random_between(random, 0, 3), pan = random_between(random, -9, 9);
	char config[128];

	snprintf(config, sizeof(config),
		 "[output]\nsize=%dx%d\nrotate=%d\npan=%d,%d\nbackground=123456\n", width, height,
		 90 * turns, pan, -pan / 2);
	rig_start(rig, config);
}

START_TEST(incremental_updates_equal_a_full_repaint)
{
	uint64_t random = (uint64_t)_i;
	struct painter painters[2];
	struct rig rig;

	start_with_odd_output(&rig, &random);
	for (int i = 0; i < 2; i++)
		painter_init(&painters[i], peer_connect(&rig), &random, 1, 60);
	for (int round = 0; round < N_ROUNDS; round++) {
		for (int n = random_between(&random, 1, 4); n > 0; n--) {
			painter_commit(&painters[random_next(&random) % 2]);
			virtual_run_for(random_between(&random, 0, 12) * NS_PER_MS);
		}
		virtual_run_for(40 * NS_PER_MS);
		require(!painters[0].peer->last_error.text[0], "%s",
			painters[0].peer->last_error.text);
		require(painters[0].peer->n_unanswered + painters[1].peer->n_unanswered == 0,
			"a commit went unanswered");
		peer_check_glass(painters[0].peer, rig_output(&rig, 1), 0xffffff);
	}
	peer_close(painters[1].peer);
	virtual_run_for(40 * NS_PER_MS);
	peer_check_glass(painters[0].peer, rig_output(&rig, 1), 0xffffff);
	peer_wait(painters[0].peer, painter_clear(&painters[0]));
	ck_assert(painter_owns_all_buffers(&painters[0]));
	peer_close(painters[0].peer);
	rig_stop(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, incremental_updates_equal_a_full_repaint, 0, N_SEEDS);
}
