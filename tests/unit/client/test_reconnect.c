/* After kill -9 and a restart, all is back, and the client has done nothing but dispatch. */
#include "tests/unit/client/live.h"

static void begin(void)
{
	live_begin(DISPLAY_CONNECT_RECONNECT);
	count_events();
}

static void lose_daemon(void)
{
	daemon_kill();
	await_event(DISPLAY_EVENT_DISCONNECTED, event_counts[DISPLAY_EVENT_DISCONNECTED] + 1);
}

/* Returns the error of the event. */
static int regain_daemon(const char *config)
{
	daemon_start(config);
	await_event(DISPLAY_EVENT_RECONNECTED, event_counts[DISPLAY_EVENT_RECONNECTED] + 1);
	return last_events[DISPLAY_EVENT_RECONNECTED].error;
}

static void restart(void)
{
	lose_daemon();
	ck_assert_int_eq(regain_daemon(NULL), 0);
}

static struct display_buffer *capture_all(void)
{
	struct display_buffer *picture = make_buffer(SIDE, SIDE, 0);

	OK(display_capture(display, NULL, picture));
	return picture;
}

static void add_indexed_layer(void)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_C8, 4, 4 };
	struct display_buffer *buffer;
	struct display_layer *layer;

	OK(display_buffer_create(display, &info, &buffer));
	for (uint8_t i = 0; i < 16; i++)
		((uint8_t *)display_buffer_get_data(buffer, 0))[i] = i;
	layer = make_layer(buffer, 1, 1);
	display_buffer_destroy(buffer);
	OK(display_layer_set_palette(layer, 5, (uint32_t[]){ 0xffff8000 }, 1));
	display_layer_set_key(layer, 6);
	display_layer_set_transform(layer, DISPLAY_TRANSFORM_MIRROR_90);
	COMMIT();
	OK(display_layer_set_palette(layer, 9, (uint32_t[]){ 0xff0080ff }, 1));
	display_layer_set_crop(layer, &(struct display_rect){ 1, 0, 3, 4 });
	display_layer_set_opacity(layer, 200);
}

START_TEST(every_property_comes_back_time_after_time)
{
	struct display_buffer *before;

	make_layer(make_buffer(8, 8, RED), 0, 0);
	make_layer(make_buffer(8, 8, GREEN), 4, 4);
	display_layer_set_z(make_layer(make_buffer(8, 8, BLUE), 8, 8), -1);
	display_layer_set_visible(make_layer(make_buffer(8, 8, BLUE), 0, 0), false);
	display_layer_set_size(make_layer(make_buffer(2, 2, RED), 20, 20), 9, 5,
			       DISPLAY_FIT_STRETCH);
	add_indexed_layer();
	COMMIT();
	before = capture_all();
	ck_assert_uint_ne(pixel_of(before, 28, 24), 0);
	for (int i = 0; i < 2; i++) {
		restart();
		ck_assert_mem_eq(display_buffer_get_data(capture_all(), 0),
				 display_buffer_get_data(before, 0),
				 SIDE * SIDE * sizeof(uint32_t));
	}
}

START_TEST(copied_layers_come_back_though_their_buffer_has_moved_on)
{
	struct display_layer *layers[] = { make_layer(NULL, 0, 0), make_layer(NULL, 8, 0) };
	struct display_buffer *scratch = make_buffer(4, 4, 0);

	for (int i = 0; i < 3; i++) {
		fill(scratch, (struct display_rect){ 0, 0, 4, 4 }, RED >> 8 * i);
		display_layer_copy_buffer(layers[i % 2], scratch);
		if (i == 2)
			display_layer_add_roi(layers[0], &(struct display_rect){ 0, 0, 1, 1 });
		COMMIT();
		OK(display_buffer_wait(scratch, PATIENCE_MS));
	}
	display_buffer_destroy(scratch);
	restart();
	ASSERT_PIXEL(0, 0, BLUE);
	ASSERT_PIXEL(1, 0, RED);
	ASSERT_PIXEL(8, 0, GREEN);
	ck_assert_int_eq(status_integer(DISPLAY_RECORD_CLIENT, "buffers"), 0);
}

START_TEST(what_was_refused_destroyed_or_only_staged_does_not_come_back)
{
	struct display_layer *layer = make_layer(make_buffer(4, 4, RED), 0, 0);
	struct display_layer *doomed = make_layer(make_buffer(4, 4, GREEN), 8, 0);

	COMMIT();
	display_layer_set_position(layer, 16, 0);
	display_layer_set_opacity(doomed, 999);
	ck_assert_int_eq(display_commit_and_wait(display, NULL), -EINVAL);
	display_layer_destroy(doomed);
	display_layer_set_position(layer, 24, 0);
	restart();
	ASSERT_PIXEL(0, 0, RED);
	ASSERT_PIXEL(8, 0, 0);
	COMMIT();
	ASSERT_PIXEL(24, 0, RED);
}

START_TEST(commits_made_meanwhile_are_kept_and_buffers_released)
{
	struct display_buffer *old = make_buffer(4, 4, RED), *new = make_buffer(4, 4, GREEN);
	struct display_feedback feedback = { sizeof(feedback) };
	struct display_layer *layer = make_layer(old, 0, 0);

	COMMIT();
	daemon_kill();
	display_layer_set_buffer(layer, new);
	display_layer_request_frame(layer);
	OK(display_commit_and_wait(display, &feedback));
	ck_assert_int_eq(feedback.outcome, DISPLAY_OUTCOME_NOT_SHOWN);
	OK(display_buffer_wait(old, 0));
	ck_assert_int_eq(display_buffer_wait(new, 0), -ETIMEDOUT);
	daemon_start(NULL);
	OK(display_layer_wait_frame(layer, PATIENCE_MS, NULL));
	ASSERT_PIXEL(0, 0, GREEN);
	display_layer_set_buffer(layer, old);
	OK(display_commit(display, NULL));
	OK(display_buffer_wait(new, PATIENCE_MS));
}

START_TEST(a_bad_commit_made_meanwhile_loses_only_itself)
{
	struct display_layer *layer = make_layer(make_buffer(4, 4, RED), 0, 0);

	COMMIT();
	lose_daemon();
	display_layer_set_opacity(layer, 999);
	COMMIT();
	ck_assert_int_eq(regain_daemon(NULL), -EINVAL);
	ASSERT_PIXEL(0, 0, RED);
	restart();
}

START_TEST(a_ring_comes_back_with_its_last_frame_and_goes_on)
{
	struct display_buffer *slots[] = { make_buffer(4, 4, RED), make_buffer(4, 4, GREEN) };
	struct display_stream *stream;

	OK(display_stream_create_ring(display, slots, 2, 0, &stream));
	display_layer_set_stream(make_layer(NULL, 0, 0), stream);
	COMMIT();
	OK(display_stream_submit(stream, display_stream_acquire(stream, 1u << 0, 0), 0));
	await_pixel(0, 0, RED);
	restart();
	await_pixel(0, 0, RED);
	OK(display_stream_submit(stream, display_stream_acquire(stream, 1u << 1, 0), 0));
	await_pixel(0, 0, GREEN);
}

START_TEST(a_recording_and_a_watch_go_on_and_a_held_frame_is_left_alone)
{
	struct display_buffer *buffer = make_buffer(SIDE, SIDE, 0);
	const struct display_recorded_frame *frame;
	struct display_recording *recording;

	OK(display_watch_states(display, true));
	OK(display_recording_create(display, NULL, &buffer, 1, &recording));
	OK(display_recording_acquire(recording, PATIENCE_MS, &frame));
	make_layer(make_buffer(4, 4, RED), 0, 0);
	COMMIT();
	lose_daemon();
	event_counts[DISPLAY_EVENT_STATE_CHANGED] = 0;
	ck_assert_int_eq(regain_daemon(NULL), 0);
	await_event(DISPLAY_EVENT_STATE_CHANGED, 1);
	COMMIT();
	ck_assert_uint_eq(pixel_of(buffer, 0, 0), 0);
	OK(display_recording_release(recording, frame));
	OK(display_recording_acquire(recording, PATIENCE_MS, &frame));
	ck_assert_uint_eq(pixel_of(buffer, 0, 0), RED);
}

START_TEST(outputs_are_known_by_name_when_their_order_changes)
{
	const struct display_output_info *output = display_get_output(display, 0);

	make_layer(make_buffer(4, 4, RED), 0, 0);
	COMMIT();
	lose_daemon();
	ck_assert_int_eq(regain_daemon("[output sub]\nsize = 8x8\n[output main]\nsize = 9x9\n"), 0);
	ASSERT_PIXEL(0, 0, RED);
	ck_assert_uint_eq(screen_pixel("sub", 0, 0), 0);
	ck_assert_int_eq(output->width, 9);
	OK(display_output_set_background(display, output->id, BLUE));
	ASSERT_PIXEL(8, 8, BLUE);
}

START_TEST(a_layer_whose_output_is_missing_does_not_hold_back_the_others)
{
	struct display_layer *stranded = make_layer(make_buffer(4, 4, RED), 0, 0);

	COMMIT();
	lose_daemon();
	ck_assert_int_eq(regain_daemon("[output sub]\nsize = 8x8\n"), -ENOENT);
	ck_assert_int_eq(event_counts[DISPLAY_EVENT_OUTPUT_REMOVED], 1);
	display_layer_set_position(stranded, 8, 0);
	make_layer(make_buffer(4, 4, GREEN), 0, 0);
	COMMIT();
	ck_assert_uint_eq(screen_pixel("sub", 0, 0), GREEN);
	lose_daemon();
	regain_daemon(NULL);
	ASSERT_PIXEL(8, 0, RED);
}

START_TEST(a_buffer_that_the_new_daemon_does_not_show_is_released)
{
	struct display_buffer *buffer = make_buffer(4, 4, RED);

	make_layer(buffer, 0, 0);
	COMMIT();
	lose_daemon();
	ck_assert_int_eq(regain_daemon("[output sub]\nsize = 8x8\n"), -ENOENT);
	OK(display_buffer_wait(buffer, 0));
	lose_daemon();
	regain_daemon(NULL);
	ck_assert_int_eq(display_buffer_wait(buffer, 0), -ETIMEDOUT);
}

START_TEST(a_buffer_that_the_new_daemon_refuses_is_never_busy)
{
	struct display_buffer *small = make_buffer(4, 4, GREEN),
			      *large = make_buffer(1024, 512, RED);
	struct display_layer *layer = make_layer(large, 0, 0);

	COMMIT();
	lose_daemon();
	ck_assert_int_eq(
		regain_daemon("[limits]\nclient-mapped-mib = 1\n[output main]\nsize = 8x8\n"),
		-EDQUOT);
	OK(display_buffer_wait(large, 0));
	display_layer_set_buffer(layer, small);
	COMMIT();
	display_layer_set_buffer(layer, large);
	ck_assert_int_eq(display_commit_and_wait(display, NULL), -ENOENT);
	OK(display_buffer_wait(large, 0));
}

START_TEST(a_round_trip_finds_the_new_daemon_by_itself)
{
	make_layer(make_buffer(4, 4, RED), 0, 0);
	COMMIT();
	daemon_kill();
	daemon_start(NULL);
	ck_assert_uint_eq(pixel_of(capture_all(), 0, 0), RED);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, live_end);
	tcase_add_test(tests, every_property_comes_back_time_after_time);
	tcase_add_test(tests, copied_layers_come_back_though_their_buffer_has_moved_on);
	tcase_add_test(tests, what_was_refused_destroyed_or_only_staged_does_not_come_back);
	tcase_add_test(tests, commits_made_meanwhile_are_kept_and_buffers_released);
	tcase_add_test(tests, a_bad_commit_made_meanwhile_loses_only_itself);
	tcase_add_test(tests, a_ring_comes_back_with_its_last_frame_and_goes_on);
	tcase_add_test(tests, a_recording_and_a_watch_go_on_and_a_held_frame_is_left_alone);
	tcase_add_test(tests, outputs_are_known_by_name_when_their_order_changes);
	tcase_add_test(tests, a_layer_whose_output_is_missing_does_not_hold_back_the_others);
	tcase_add_test(tests, a_buffer_that_the_new_daemon_does_not_show_is_released);
	tcase_add_test(tests, a_buffer_that_the_new_daemon_refuses_is_never_busy);
	tcase_add_test(tests, a_round_trip_finds_the_new_daemon_by_itself);
}
