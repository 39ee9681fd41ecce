/*
 * Seeded runs of commits, captures, power changes and faults, on two simulated panels that
 * share a bus and a reset line. Each run goes on from where the last one ended.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "backends/dbi/dbi.h"
#include "backends/sim/sim_bus.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/unit/server/painter.h"

#define N_WORLDS 50
#define N_SEQUENCES 200
#define HEALTH_CHECK_MS 200
#define RGB565_BITS 0xf8fcf8

struct world {
	struct rig rig;
	struct painter painter;
	struct peer *peer;
	uint32_t snapshot;
	uint64_t random;
	int sequence;
};

/* Small glasses keep 10,000 runs quick. Returns a descriptor that holds the file. */
static int write_panel(const char *base, const char *size)
{
	int fd = memfd_create("panel", 0);

	dprintf(fd, "[panel]\nversion=1\nextends=%s\nsize=%s\noffset=5,9\n", base, size);
	return fd;
}

static void start(struct world *world)
{
	int panels[] = { write_panel("ili9341", "32x40"), write_panel("st7789", "24x16") };
	char *config = NULL;
	size_t size;
	FILE *text = open_memstream(&config, &size);

	for (int i = 0; i < 2; i++) {
		fprintf(text, "[output %d]\nbackend=sim\nsim-bus=shared\npanel=/proc/self/fd/%d\n",
			i, panels[i]);
		fprintf(text, "health-check-ms=%d\nrotate=%d\n", HEALTH_CHECK_MS,
			90 * random_between(&world->random, 0, 3));
		fprintf(text, "spi-hz=%d\n", random_between(&world->random, 4, 60) * 1000000);
		fprintf(text, "sim-te=%d\n", !random_one_in(&world->random, 4));
		fprintf(text, "sim-supply=%d\n", random_one_in(&world->random, 2));
	}
	fclose(text);
	rig_start(&world->rig, config);
	free(config);
	close(panels[0]);
	close(panels[1]);
	world->peer = peer_connect(&world->rig);
	painter_init(&world->painter, world->peer, &world->random, 2, 30);
	world->snapshot = peer_create_buffer(world->peer, FORMAT_RGB565, 40, 40);
}

static struct sim_panel *panel_of(struct world *world, uint32_t output)
{
	return sim_bus_panel(dbi_backend_bus(rig_output(&world->rig, output)->backend));
}

static void inject_fault(struct world *world, uint32_t output)
{
	static const enum sim_fault faults[] = { SIM_FAULT_RESET_GLITCH, SIM_FAULT_POWER_LOSS,
						 SIM_FAULT_TE_STUCK, SIM_FAULT_BUS_ERROR };
	enum sim_fault fault = faults[random_next(&world->random) % ARRAY_SIZE(faults)];
	int64_t delay = random_between(&world->random, 0, 20000) * NS_PER_US;

	sim_panel_inject(panel_of(world, output), fault, clock_now() + delay,
			 random_between(&world->random, 1, 300) * NS_PER_MS);
}

static void act(struct world *world)
{
	uint32_t output = (uint32_t)random_between(&world->random, 1, 2);
	int choice = random_between(&world->random, 0, 9);

	if (choice < 5)
		painter_commit(&world->painter);
	else if (choice == 5)
		peer_capture(world->peer, output, world->snapshot, false);
	else if (choice == 6)
		peer_set_power(world->peer, output,
			       random_between(&world->random, POWER_SCREEN_OFF, POWER_OFF));
	else if (choice == 7)
		peer_set_power(world->peer, output, POWER_ON);
	else
		inject_fault(world, output);
	virtual_run_for(
		(int64_t)random_between(&world->random, 0, 1 << random_next(&world->random) % 19) *
		NS_PER_US);
}

/* By the panels' own word: the daemon may not have noticed a fault yet. */
static bool is_at_rest(struct world *world)
{
	for (uint32_t output = 1; output <= 2; output++) {
		struct sim_report report;

		sim_panel_report(panel_of(world, output), clock_now(), &report);
		require(report.violations == 0, "sequence %d, output %u: %s", world->sequence,
			output, report.last_violation);
		if (!report.lit || rig_output(&world->rig, output)->state != STATE_STANDBY)
			return false;
	}
	return world->peer->n_unanswered == 0;
}

static void come_to_rest(struct world *world)
{
	int64_t limit = clock_now() + 120 * NS_PER_S;

	for (uint32_t output = 1; output <= 2; output++) {
		sim_panel_heal(panel_of(world, output), clock_now());
		peer_set_power(world->peer, output, POWER_ON);
	}
	do {
		virtual_run_for(HEALTH_CHECK_MS * NS_PER_MS);
		require(clock_now() < limit, "sequence %d ends in %s and %s, with %u unanswered",
			world->sequence, state_name(rig_output(&world->rig, 1)->state),
			state_name(rig_output(&world->rig, 2)->state), world->peer->n_unanswered);
	} while (!is_at_rest(world));
}

/* Only what the layers show may still be held. */
static void check_buffers(const struct world *world)
{
	for (int i = 0; i < PAINTER_LAYERS; i++) {
		const struct painter_layer *layer = &world->painter.layers[i];

		require(peer_owns(world->peer, layer->buffers[!layer->front]),
			"sequence %d leaves a replaced buffer held", world->sequence);
	}
}

static uint64_t count_recoveries(struct world *world)
{
	struct backend *backend = rig_output(&world->rig, 1)->backend;
	struct backend_stats stats;

	backend->ops->get_stats(backend, &stats);
	return stats.recoveries;
}

START_TEST(every_sequence_ends_with_the_scene_on_the_glass)
{
	struct world world = { .random = (uint64_t)_i };

	start(&world);
	for (; world.sequence < N_SEQUENCES; world.sequence++) {
		for (int n = random_between(&world.random, 2, 14); n > 0; n--)
			act(&world);
		come_to_rest(&world);
		require(!world.peer->last_error.text[0], "%s", world.peer->last_error.text);
		check_buffers(&world);
		for (uint32_t output = 1; output <= 2; output++)
			peer_check_glass(world.peer, rig_output(&world.rig, output), RGB565_BITS);
	}
	peer_wait(world.peer, painter_clear(&world.painter));
	ck_assert(painter_owns_all_buffers(&world.painter));
	ck_assert_uint_gt(count_recoveries(&world), 0);
	ck_assert(world.peer->states_seen & 1U << STATE_SLEEP);
	peer_close(world.peer);
	rig_stop(&world.rig);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, every_sequence_ends_with_the_scene_on_the_glass, 0, N_WORLDS);
}
