/* When frames happen, on the virtual clock. */
#include <stdio.h>

#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/unit/server/rig.h"

#define PERIOD (NS_PER_S / 60)

static const char *const outputs[] = { "[output]\n", "[output]\nbackend=sim\npanel=st7789\n" };

static struct rig rig;
static struct peer *peer;
static uint32_t layer;

static uint32_t show_buffer(uint32_t buffer, int32_t x, bool wants_frame)
{
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT;
	Displayd__Point position = DISPLAYD__POINT__INIT;

	PROTO_SET(change, layer, layer);
	PROTO_SET(change, buffer, buffer);
	PROTO_SET(position, x, x);
	change.position = &position;
	return peer_commit(peer, &change, 1, wants_frame);
}

static uint32_t move_layer(bool wants_frame)
{
	return show_buffer(1, (int32_t)(peer->last_serial % 100), wants_frame);
}

static void start(const char *config)
{
	uint64_t random = 1;

	rig_start(&rig, config);
	peer = peer_connect(&rig);
	layer = peer_create_layer(peer, 0);
	peer_create_buffer(peer, FORMAT_RGB565, 16, 16);
	random_fill(&random, peer->buffers[1].image.planes[0], peer->buffers[1].size);
	peer_wait(peer, move_layer(false));
}

static void stop(void)
{
	peer_close(peer);
	rig_stop(&rig);
}

static int64_t time_a_commit(void)
{
	int64_t began = clock_now();
	const struct peer_answer *answer = peer_wait(peer, move_layer(false));

	ck_assert_int_eq(answer->outcome, DISPLAYD__OUTCOME__OUTCOME_PRESENTED);
	return answer->time - began;
}

START_TEST(a_still_picture_causes_no_wakeups)
{
	uint64_t before;

	start(outputs[0]);
	virtual_run_for(NS_PER_S);
	before = virtual_wakeups();
	virtual_run_for(3600 * NS_PER_S);
	ck_assert_uint_eq(virtual_wakeups(), before);
	stop();
}
END_TEST

/* In round 1 another layer has not changed yet, and in round 2 the commit asks for no batch. */
START_TEST(a_batched_commit_of_every_layer_is_composed_at_once)
{
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT, *changes = &change;
	Displayd__Commit commit = DISPLAYD__COMMIT__INIT;
	uint32_t first_output = 0;

	start(outputs[0]);
	if (_i == 1) {
		layer = peer_create_layer(peer, 0);
		peer_wait(peer, move_layer(false));
	}
	PROTO_SET(change, layer, layer);
	PROTO_SET(change, z, 1);
	PROTO_SET(commit, batch_events, _i != 2);
	commit.changes = &changes;
	commit.want_frame = &first_output;
	commit.n_changes = commit.n_want_frame = 1;
	peer_send(peer, REQUEST(COMMIT, commit, &commit), NULL, 0);
	virtual_run_for(NS_PER_MS);
	ck_assert_int_eq(rig_output(&rig, 0)->repaint.n_in_flight, _i == 0);
	stop();
}
END_TEST

START_TEST(a_commit_shortly_before_the_vblank_still_makes_it)
{
	start(outputs[0]);
	for (int64_t lead = 2 * NS_PER_MS; lead < PERIOD; lead += NS_PER_MS) {
		virtual_run_for(PERIOD - lead);
		ck_assert_int_eq(time_a_commit(), lead);
	}
	stop();
}
END_TEST

START_TEST(an_earlier_commit_in_the_same_period_is_superseded)
{
	uint32_t first;

	start(outputs[0]);
	first = move_layer(false);
	virtual_run_for(PERIOD - 2 * NS_PER_MS);
	ck_assert_int_eq(time_a_commit(), 2 * NS_PER_MS);
	ck_assert_int_eq(peer_wait(peer, first)->outcome, DISPLAYD__OUTCOME__OUTCOME_SUPERSEDED);
	stop();
}
END_TEST

static void draw_again(struct peer *drawer)
{
	move_layer(true);
}

START_TEST(frame_callbacks_come_once_a_period)
{
	double hertz;

	start(outputs[_i]);
	peer->on_frame = draw_again;
	move_layer(true);
	virtual_run_for(10 * NS_PER_S);
	hertz = rig_output(&rig, 0)->info.refresh_hz;
	ck_assert_double_eq_tol(peer->n_frames / 10.0, hertz, hertz / 100);
	stop();
}
END_TEST

static struct {
	struct loop_source *timer;
	int64_t draw_time, committed_at[RIG_MAX_SERIALS];
	uint64_t random;
} animation;

static void finish_drawing(void *data)
{
	random_fill(&animation.random, peer->buffers[2].image.planes[0], peer->buffers[2].size);
	animation.committed_at[show_buffer(2, 0, true)] = clock_now();
}

static void begin_drawing(struct peer *drawer)
{
	loop_arm(animation.timer, clock_now() + animation.draw_time);
}

START_TEST(an_animation_is_told_to_draw_just_in_time)
{
	static const struct {
		const char *keys;
		int32_t width, height;
		int64_t draw_ms, most_ms;
		double least_fps;
	} cases[] = {
		{ "panel=st7789\nspi-hz=62500000\nsim-te=no\nsim-miso=no", 48, 24, 0, 3, 45.5 },
		{ "panel=st7789\nspi-hz=62500000\nsim-te=no\nsim-miso=no", 48, 24, 9, 3, 45.5 },
		{ "panel=st7789\nsync=none", 48, 24, 2, 3, 59 },
		{ "panel=st7789", 48, 24, 2, 3, 59 },
		{ "panel=st7789", 240, 320, 12, 36, 29.5 },
		{ "panel=ili9488\nspi-hz=32000000", 320, 480, 30, 125, 8.4 },
	};
	uint32_t first, last;
	char config[128];

	snprintf(config, sizeof(config), "[output]\nbackend=sim\n%s\n", cases[_i].keys);
	start(config);
	peer_create_buffer(peer, FORMAT_RGB565, cases[_i].width, cases[_i].height);
	animation.timer = loop_add_timer(rig.loop, finish_drawing, NULL);
	animation.draw_time = cases[_i].draw_ms * NS_PER_MS;
	peer->on_frame = begin_drawing;
	finish_drawing(NULL);
	virtual_run_for(NS_PER_S);
	first = peer->last_serial;
	virtual_run_for(NS_PER_S);
	last = peer->last_serial;
	for (uint32_t serial = first; serial <= last; serial++) {
		const struct peer_answer *answer = peer_wait(peer, serial);

		ck_assert_int_eq(answer->outcome, DISPLAYD__OUTCOME__OUTCOME_PRESENTED);
		ck_assert_int_le(answer->time - animation.committed_at[serial],
				 cases[_i].most_ms * NS_PER_MS);
	}
	ck_assert_double_ge((last - first) * 1e9 /
				    (double)(peer->answers[last].time - peer->answers[first].time),
			    cases[_i].least_fps);
	loop_remove(animation.timer);
	stop();
}
END_TEST

START_TEST(a_client_that_outruns_the_panel_is_superseded_and_not_queued)
{
	int presented = 0;
	uint32_t first;

	start(_i ? "[output]\nbackend=sim\npanel=st7789\nrefresh=40\n"
		 : "[output]\nbackend=sim\npanel=st7789\nrefresh=40\nsim-te=no\nsim-miso=no\n");
	first = peer->last_serial + 1;
	for (int i = 0; i < 120; i++) {
		animation.committed_at[move_layer(false)] = clock_now();
		virtual_run_for(PERIOD);
	}
	for (uint32_t serial = first + 60; serial < first + 120; serial++) {
		const struct peer_answer *answer = peer_wait(peer, serial);

		presented += answer->outcome == DISPLAYD__OUTCOME__OUTCOME_PRESENTED;
		ck_assert_int_le(answer->time - animation.committed_at[serial], 26 * NS_PER_MS);
	}
	ck_assert_int_ge(presented, 39);
	ck_assert_int_le(presented, 42);
	stop();
}
END_TEST

START_TEST(a_loop_that_wakes_late_keeps_the_frame_rate)
{
	uint64_t before;

	start(outputs[0]);
	virtual_set_timer_lateness(3 * NS_PER_MS);
	before = rig_output(&rig, 0)->repaint.sequence;
	for (int i = 0; i < 120; i++) {
		move_layer(false);
		virtual_run_for(PERIOD / 2);
	}
	ck_assert_uint_ge(rig_output(&rig, 0)->repaint.sequence - before, 57);
	virtual_set_timer_lateness(0);
	stop();
}
END_TEST

static void couple(struct peer_ring *ring)
{
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT;

	peer_create_ring(peer, ring, false);
	PROTO_SET(change, layer, peer_create_layer(peer, 0));
	PROTO_SET(change, stream, ring->id);
	PROTO_SET(change, z, -1);
	peer_wait(peer, peer_commit(peer, &change, 1, false));
}

START_TEST(a_commit_rides_on_the_streams_next_frame)
{
	struct peer_ring ring;
	uint64_t frames;
	uint32_t serial;

	start(outputs[_i]);
	couple(&ring);
	ck_assert(peer_push_frame(peer, &ring, 1));
	virtual_run_for(40 * NS_PER_MS);
	frames = rig_output(&rig, 0)->repaint.sequence;
	serial = move_layer(false);
	virtual_run_for(15 * NS_PER_MS);
	ck_assert_int_eq(rig_output(&rig, 0)->state, STATE_HW_CMD_QUEUE);
	ck_assert(peer_push_frame(peer, &ring, 99));
	peer_wait(peer, serial);
	virtual_run_for(NS_PER_S);
	ck_assert_uint_eq(rig_output(&rig, 0)->repaint.sequence, frames + 1);
	ck_assert_int_eq(rig_output(&rig, 0)->state, STATE_HW_UPDATE);
	peer_finish_ring(&ring);
	stop();
}
END_TEST

START_TEST(a_stalled_stream_never_holds_a_commit_over_50_ms)
{
	struct peer_ring ring;
	uint64_t random = 2;

	start(outputs[_i]);
	couple(&ring);
	for (int i = 0; i < 100; i++) {
		ck_assert(peer_push_frame(peer, &ring, (uint8_t)(i * 8)));
		virtual_run_for(random_between(&random, 0, 400000) * NS_PER_US);
		ck_assert_int_le(time_a_commit(), 50 * NS_PER_MS);
	}
	peer_finish_ring(&ring);
	stop();
}
END_TEST

START_TEST(an_idle_output_sleeps_on_time_and_only_a_dozing_one_wakes_for_a_commit)
{
	start("[output]\nidle-timeout-s = 10\n");
	virtual_run_for(9 * NS_PER_S);
	time_a_commit();
	virtual_run_for(9900 * NS_PER_MS);
	ck_assert_int_eq(rig_output(&rig, 0)->state, STATE_STANDBY);
	virtual_run_for(200 * NS_PER_MS);
	ck_assert_int_eq(rig_output(&rig, 0)->state, STATE_SLEEP);
	time_a_commit();
	peer_wait(peer, peer_set_power(peer, 0, POWER_SLEEP));
	ck_assert_int_eq(peer_wait(peer, move_layer(false))->outcome,
			 DISPLAYD__OUTCOME__OUTCOME_NOT_SHOWN);
	stop();
}
END_TEST

START_TEST(an_animation_outlasts_a_sudden_stall_before_the_vblank)
{
	int64_t vblank;
	uint32_t serial;

	start(outputs[0]);
	vblank = clock_now() + PERIOD;
	serial = move_layer(true);
	virtual_run_for(PERIOD - 4 * NS_PER_MS);
	clock_wait_exactly(vblank + NS_PER_US);
	ck_assert_int_lt(peer_wait(peer, serial)->time, vblank + NS_PER_MS);
	stop();
}
END_TEST

static void take_ten_ms(void *data)
{
	*(int64_t *)data = clock_now();
	clock_wait_exactly(clock_now() + 10 * NS_PER_MS);
}

START_TEST(a_recording_gets_its_frame_while_tasks_rest)
{
	Displayd__StartRecording recording = DISPLAYD__START_RECORDING__INIT;
	const struct peer_buffer *second;
	uint32_t buffers[2];

	start(outputs[0]);
	for (int i = 0; i < 2; i++)
		buffers[i] = peer_create_buffer(peer, FORMAT_XRGB8888, 240, 320);
	PROTO_SET(recording, id, 1);
	recording.n_buffers = 2;
	recording.buffers = buffers;
	peer_call(peer, REQUEST(START_RECORDING, start_recording, &recording), NULL, 0);
	virtual_run_for(PERIOD);
	second = &peer->buffers[buffers[1]];
	*image_pixel(&second->image, 200, 200) = 99;
	rig.server->throttle.rest_until = clock_now() + NS_PER_S;
	time_a_commit();
	ck_assert_int_eq(*image_pixel(&second->image, 200, 200), 0);
	stop();
}
END_TEST

START_TEST(long_tasks_leave_the_loop_free_two_thirds_of_the_time)
{
	struct throttled_task tasks[2];
	int64_t began[2] = { 0 };

	start(outputs[0]);
	for (int i = 0; i < 2; i++) {
		throttled_task_init(&tasks[i], take_ten_ms, &began[i]);
		throttle_queue(&rig.server->throttle, &tasks[i]);
	}
	virtual_run_for(NS_PER_S);
	ck_assert_int_eq(began[1] - began[0], 30 * NS_PER_MS);
	stop();
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, long_tasks_leave_the_loop_free_two_thirds_of_the_time);
	tcase_add_test(tests, an_animation_outlasts_a_sudden_stall_before_the_vblank);
	tcase_add_test(tests, a_recording_gets_its_frame_while_tasks_rest);
	tcase_add_test(tests, a_still_picture_causes_no_wakeups);
	tcase_add_loop_test(tests, a_batched_commit_of_every_layer_is_composed_at_once, 0, 3);
	tcase_add_test(tests, a_commit_shortly_before_the_vblank_still_makes_it);
	tcase_add_test(tests, an_earlier_commit_in_the_same_period_is_superseded);
	tcase_add_loop_test(tests, frame_callbacks_come_once_a_period, 0, ARRAY_SIZE(outputs));
	tcase_add_loop_test(tests, an_animation_is_told_to_draw_just_in_time, 0, 6);
	tcase_add_loop_test(tests, a_client_that_outruns_the_panel_is_superseded_and_not_queued, 0,
			    2);
	tcase_add_test(tests, a_loop_that_wakes_late_keeps_the_frame_rate);
	tcase_add_loop_test(tests, a_commit_rides_on_the_streams_next_frame, 0,
			    ARRAY_SIZE(outputs));
	tcase_add_loop_test(tests, a_stalled_stream_never_holds_a_commit_over_50_ms, 0,
			    ARRAY_SIZE(outputs));
	tcase_add_test(tests,
		       an_idle_output_sleeps_on_time_and_only_a_dozing_one_wakes_for_a_commit);
}
