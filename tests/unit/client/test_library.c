/* The public API against the real daemon. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/random.h"
#include "tests/unit/client/live.h"

static const struct display_buffer_info whole_screen = { sizeof(whole_screen), 0,
							 DISPLAY_FORMAT_XRGB8888, SIDE, SIDE };

static void begin(void)
{
	live_begin(0);
}

START_TEST(the_handshake_describes_daemon_and_outputs)
{
	const struct display_output_info *output = display_get_output(display, 0);

	ck_assert_str_eq(output->name, "main");
	ck_assert_int_eq(output->width, SIDE);
	ck_assert_ptr_eq(display_get_output_at(display, 0), output);
	ck_assert_ptr_null(display_get_output_at(display, 1));
	ck_assert_ptr_null(display_get_output_named(display, "sub"));
	ck_assert_ptr_nonnull(strstr(display_get_error(display), "has 'main'"));
	ck_assert(display_has_capability(display, "layers") &&
		  !display_has_capability(display, "3d"));
	ck_assert(display_has_format(display, DISPLAY_FORMAT_C8) &&
		  !display_has_format(display, 1));
	ck_assert(display_is_administrator(display));
	ck_assert_int_eq(display_connect(display, NULL), -EBUSY);
}

START_TEST(nothing_shows_before_the_commit_and_all_after)
{
	struct display_feedback feedback = { sizeof(feedback) };
	struct display_buffer *red = make_buffer(4, 4, RED);
	struct display_layer *layer = make_layer(red, 0, 0);

	make_layer(make_buffer(4, 4, GREEN), 8, 0);
	display_buffer_destroy(red);
	OK(display_sync(display));
	ASSERT_PIXEL(0, 0, 0);
	OK(display_commit_and_wait(display, &feedback));
	ck_assert(feedback.outcome == DISPLAY_OUTCOME_PRESENTED && feedback.time > 0);
	ASSERT_PIXEL(0, 0, RED);
	ASSERT_PIXEL(8, 0, GREEN);
	ck_assert_int_eq(status_integer(DISPLAY_RECORD_CLIENT, "buffers"), 1);
	display_layer_destroy(layer);
	OK(display_sync(display));
	ASSERT_PIXEL(0, 0, 0);
}

START_TEST(a_refused_commit_changes_nothing_and_is_reported_once)
{
	struct display_buffer *buffer = make_buffer(4, 4, RED);
	struct display_layer *layer = make_layer(buffer, 0, 0);

	display_layer_set_opacity(layer, 256);
	display_layer_request_frame(layer);
	OK(display_commit(display, NULL));
	ck_assert_int_eq(display_sync(display), -EINVAL);
	ck_assert_ptr_nonnull(strstr(display_get_error(display), "opacity"));
	OK(display_sync(display));
	OK(display_layer_wait_frame(layer, PATIENCE_MS, NULL));
	OK(display_buffer_wait(buffer, PATIENCE_MS));
	COMMIT();
	ASSERT_PIXEL(0, 0, 0);
}

START_TEST(callbacks_tell_of_commit_release_and_frame)
{
	struct display_buffer *first = make_buffer(4, 4, RED);
	struct display_layer *layer = make_layer(first, 0, 0);
	uint64_t number;

	count_events();
	COMMIT();
	ck_assert_int_eq(display_buffer_wait(first, 0), -ETIMEDOUT);
	display_layer_set_buffer(layer, make_buffer(4, 4, GREEN));
	display_layer_request_frame(layer);
	OK(display_commit(display, &number));
	await_event(DISPLAY_EVENT_COMMIT, 1);
	await_event(DISPLAY_EVENT_FRAME, 1);
	await_event(DISPLAY_EVENT_BUFFER_RELEASED, 1);
	ck_assert_uint_eq(last_events[DISPLAY_EVENT_COMMIT].commit, number);
	ck_assert_ptr_eq(last_events[DISPLAY_EVENT_FRAME].layer, layer);
	ck_assert_ptr_eq(last_events[DISPLAY_EVENT_BUFFER_RELEASED].buffer, first);
}

START_TEST(copy_on_commit_takes_only_the_rois_cut_to_the_buffer)
{
	struct display_buffer *buffer = make_buffer(8, 8, RED);
	struct display_layer *layer = make_layer(NULL, 0, 0);

	display_layer_copy_buffer(layer, buffer);
	COMMIT();
	OK(display_buffer_wait(buffer, PATIENCE_MS));
	fill(buffer, (struct display_rect){ 0, 0, 8, 8 }, GREEN);
	display_layer_copy_buffer(layer, buffer);
	display_layer_add_roi(layer, &(struct display_rect){ 8, 8, 4, 4 });
	COMMIT();
	ASSERT_PIXEL(7, 7, RED);
	display_layer_copy_buffer(layer, buffer);
	display_layer_add_roi(layer, &(struct display_rect){ 6, -5, INT32_MAX, INT32_MAX });
	COMMIT();
	ASSERT_PIXEL(7, 7, GREEN);
	ASSERT_PIXEL(5, 7, RED);
}

START_TEST(after_a_refusal_the_next_commit_makes_up_for_the_lost_rois)
{
	struct display_buffer *buffer = make_buffer(8, 8, RED);
	struct display_layer *layer = make_layer(NULL, 0, 0);

	for (int32_t x = 0; x < 3; x++) {
		OK(display_buffer_wait(buffer, PATIENCE_MS));
		fill(buffer, (struct display_rect){ x, 0, 1, 1 }, GREEN);
		display_layer_copy_buffer(layer, buffer);
		display_layer_add_roi(layer, &(struct display_rect){ x, 0, 1, 1 });
		display_layer_set_opacity(layer, x == 1 ? 999 : 255);
		ck_assert_int_eq(display_commit_and_wait(display, NULL), x == 1 ? -EINVAL : 0);
	}
	ASSERT_PIXEL(1, 0, GREEN);
}

START_TEST(scattered_palette_entries_arrive)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_C8, 3, 1 };
	uint32_t red = 0xffff0000, green = 0xff00ff00;
	struct display_buffer *buffer;
	struct display_layer *layer;

	OK(display_buffer_create(display, &info, &buffer));
	memcpy(display_buffer_get_data(buffer, 0), (uint8_t[]){ 1, 2, 255 }, 3);
	layer = make_layer(buffer, 0, 0);
	for (uint32_t index = 1; index < 256; index += 2)
		OK(display_layer_set_palette(layer, index, index == 1 ? &red : &green, 1));
	ck_assert_int_eq(display_layer_set_palette(layer, 256, &red, 1), -EINVAL);
	COMMIT();
	ASSERT_PIXEL(0, 0, RED);
	ASSERT_PIXEL(1, 0, 0x020202);
	ASSERT_PIXEL(2, 0, GREEN);
}

START_TEST(an_imported_memfd_must_be_sealed)
{
	struct display_buffer_info info = { sizeof(info), 0,	DISPLAY_FORMAT_XRGB8888, 1, 1,
					    { 4 },	  { 8 } };
	int fd = memfd_create("pixels", MFD_ALLOW_SEALING);
	struct display_buffer *buffer;

	ck_assert_int_eq(write(fd, (uint32_t[]){ 0, 0, BLUE }, 12), 12);
	ck_assert_int_eq(display_buffer_import(display, &info, &fd, 1, &buffer), -EINVAL);
	ck_assert_int_eq(fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK), 0);
	OK(display_buffer_import(display, &info, &fd, 1, &buffer));
	close(fd);
	ck_assert_ptr_null(display_buffer_get_data(buffer, 0));
	make_layer(buffer, 0, 0);
	COMMIT();
	ASSERT_PIXEL(0, 0, BLUE);
}

static struct display_rect random_rect(uint64_t *random)
{
	int32_t x = random_between(random, 0, SIDE - 1), y = random_between(random, 0, SIDE - 1);

	return (struct display_rect){ x, y, random_between(random, 1, SIDE - x),
				      random_between(random, 1, SIDE - y) };
}

/* The client draws only what changes, and the model is drawn in the same way. */
START_TEST(a_swapchain_keeps_its_buffers_up_to_date)
{
	struct display_buffer *model = make_buffer(SIDE, SIDE, 0), *buffer;
	struct display_layer *layer = make_layer(NULL, 0, 0);
	struct display_swapchain *swapchain;
	uint64_t random = 1;

	OK(display_swapchain_create(layer, &whole_screen, &swapchain));
	ck_assert_int_eq(display_swapchain_present(swapchain, NULL), -EBUSY);
	count_events();
	for (int frame = 0; frame < 60; frame++) {
		struct display_rect rect = random_rect(&random);

		ck_assert_int_eq(display_swapchain_acquire(swapchain, PATIENCE_MS, &buffer),
				 frame > 0);
		ck_assert_mem_eq(display_buffer_get_data(buffer, 0),
				 display_buffer_get_data(model, 0), SIDE * SIDE * sizeof(uint32_t));
		fill(buffer, rect, frame);
		fill(model, rect, frame);
		if (frame % 7)
			display_layer_add_roi(layer, &rect);
		display_layer_set_opacity(layer, frame % 11 == 10 ? 999 : 255);
		OK(display_swapchain_present(swapchain, NULL));
	}
	OK(display_sync(display));
	ASSERT_PIXEL(SIDE / 2, SIDE / 2, pixel_of(model, SIDE / 2, SIDE / 2));
}

START_TEST(a_capture_takes_chosen_layers_over_a_chosen_background)
{
	struct display_layer *chosen = make_layer(make_buffer(2, 2, RED), 4, 4);
	struct display_buffer *target = make_buffer(8, 8, 0x123456);
	struct display_selection selection = { sizeof(selection),
					       DISPLAY_SELECTION_BACKGROUND,
					       .background = 0xff000000 | BLUE,
					       .roi = { 4, 4, 3, 3 },
					       .x = 1,
					       .y = 2,
					       .layers = &chosen,
					       .n_layers = 1 };

	make_layer(make_buffer(SIDE, SIDE, GREEN), 0, 0);
	COMMIT();
	OK(display_capture(display, &selection, target));
	ck_assert_uint_eq(pixel_of(target, 0, 2), 0x123456);
	ck_assert_uint_eq(pixel_of(target, 1, 2), RED);
	ck_assert_uint_eq(pixel_of(target, 3, 4), BLUE);
}

START_TEST(a_recording_gives_each_frame_with_its_damage)
{
	struct display_rect changed = { 5, 6, 2, 3 };
	struct display_buffer *buffer = make_buffer(SIDE, SIDE, BLUE);
	const struct display_recorded_frame *frame;
	struct display_recording *recording;

	OK(display_recording_create(display, NULL, &buffer, 1, &recording));
	OK(display_recording_acquire(recording, PATIENCE_MS, &frame));
	ck_assert_uint_eq(pixel_of(frame->buffer, 5, 6), 0);
	OK(display_recording_release(recording, frame));
	ck_assert_int_eq(display_recording_release(recording, frame), -EINVAL);
	make_layer(make_buffer(2, 3, RED), 5, 6);
	COMMIT();
	OK(display_recording_acquire(recording, PATIENCE_MS, &frame));
	ck_assert_uint_eq(pixel_of(frame->buffer, 5, 6), RED);
	ck_assert_uint_eq(frame->n_damage, 1);
	ck_assert(memcmp(frame->damage, &changed, sizeof(changed)) == 0);
	display_recording_destroy(recording);
}

START_TEST(a_recording_that_outgrows_its_buffers_ends_and_says_why)
{
	struct display_buffer *buffer;
	const struct display_recorded_frame *frame;
	struct display_recording *recording;

	display_destroy(display);
	daemon_kill();
	daemon_start("[output main]\nsize = 4x8\n");
	display = live_connect(0);
	buffer = make_buffer(4, 8, 0);
	OK(display_recording_create(display, NULL, &buffer, 1, &recording));
	OK(display_recording_acquire(recording, PATIENCE_MS, &frame));
	OK(display_output_set_rotation(display, 0, 90));
	count_events();
	OK(display_recording_release(recording, frame));
	OK(display_sync(display));
	ck_assert_int_eq(display_recording_acquire(recording, 0, &frame), -EPIPE);
	ck_assert_ptr_nonnull(strstr(display_get_error(display), "8x4 pixels"));
	await_event(DISPLAY_EVENT_RECORDED, 1);
}

START_TEST(a_wait_for_the_buffer_on_screen_fails_instead_of_hanging)
{
	struct display_buffer *first = make_buffer(4, 4, RED), *second = make_buffer(4, 4, GREEN);
	struct display_layer *layer = make_layer(first, 0, 0);

	OK(display_commit(display, NULL));
	display_layer_set_buffer(layer, second);
	ck_assert_int_eq(display_buffer_wait(first, DISPLAY_FOREVER), -EDEADLK);
	OK(display_commit(display, NULL));
	OK(display_buffer_wait(first, DISPLAY_FOREVER));
	display_layer_set_buffer(layer, first);
	display_layer_set_opacity(layer, 999);
	OK(display_commit(display, NULL));
	OK(display_buffer_wait(first, DISPLAY_FOREVER));
	display_layer_copy_buffer(layer, second);
	OK(display_commit(display, NULL));
	OK(display_buffer_wait(second, DISPLAY_FOREVER));
}

START_TEST(calls_before_connecting_all_say_so)
{
	struct display *fresh = display_create();
	struct display_layer *layer;

	ck_assert_int_eq(display_layer_create(fresh, NULL, &layer), -ENOTCONN);
	ck_assert_int_eq(display_output_reinit(fresh, 0), -ENOTCONN);
	ck_assert_int_eq(display_remove_kept_layer(fresh, 0, "a", DISPLAY_OWN_UID), -ENOTCONN);
	ck_assert_int_eq(display_capture(fresh, NULL, make_buffer(1, 1, 0)), -ENOTCONN);
	ck_assert_ptr_nonnull(strstr(display_get_error(fresh), "display_connect()"));
	display_destroy(fresh);
}

START_TEST(a_forked_child_may_destroy_its_copy)
{
	struct display_layer *layer = make_layer(make_buffer(4, 4, RED), 0, 0);
	pid_t child;

	COMMIT();
	child = fork();
	if (child == 0) {
		display_destroy(display);
		_exit(0);
	}
	ck_assert_int_eq(waitpid(child, NULL, 0), child);
	count_events();
	display_layer_set_position(layer, 8, 0);
	OK(display_commit(display, NULL));
	await_event(DISPLAY_EVENT_COMMIT, 1);
	ASSERT_PIXEL(8, 0, RED);
}

START_TEST(a_ring_shows_every_frame_if_asked)
{
	struct display_buffer *slots[] = { make_buffer(4, 4, 0), make_buffer(4, 4, 0) };
	struct display_layer *layer = make_layer(NULL, 0, 0);
	struct display_stream *stream;

	ck_assert_int_eq(display_stream_create_ring(display, slots, 1, 0, &stream), -EINVAL);
	OK(display_stream_create_ring(display, slots, 2, DISPLAY_STREAM_EVERY_FRAME, &stream));
	ck_assert_int_eq(display_stream_get_info(stream)->width, 4);
	ck_assert_int_eq(display_stream_acquire(stream, 1u << 2, 0), -EINVAL);
	display_layer_set_stream(layer, stream);
	COMMIT();
	for (uint32_t frame = 1; frame <= 20; frame++) {
		int slot = display_stream_acquire(stream, DISPLAY_ANY_SLOT, PATIENCE_MS);

		OK(slot);
		fill(slots[slot], (struct display_rect){ 0, 0, 4, 4 }, frame);
		OK(display_stream_submit(stream, slot, 0));
	}
	OK(display_stream_drain(stream, PATIENCE_MS));
	await_pixel(0, 0, 20);
	ck_assert_int_eq(status_integer(DISPLAY_RECORD_LAYER, "dropped"), 0);
	display_stream_destroy(stream);
	ASSERT_PIXEL(0, 0, 0);
}

START_TEST(status_comes_whole_however_many_pages_it_takes)
{
	struct display_status *status;

	for (int i = 0; i < 500; i++)
		make_layer(NULL, i, 0);
	COMMIT();
	OK(display_status_create(display, DISPLAY_RECORD_LAYER, &status));
	ck_assert_uint_eq(display_status_get_count(status), 500);
	ck_assert_ptr_null(display_status_get_field_at(status, 500, 0));
	ck_assert_ptr_null(display_status_get_field_named(status, 0, "colour"));
	display_status_destroy(status);
}

START_TEST(without_reconnecting_every_wait_ends_with_the_daemon)
{
	struct display_buffer *buffer = make_buffer(4, 4, RED);

	make_layer(buffer, 0, 0);
	COMMIT();
	daemon_kill();
	ck_assert_int_eq(display_buffer_wait(buffer, DISPLAY_FOREVER), -ENOTCONN);
	ck_assert_int_eq(display_commit_and_wait(display, NULL), -ENOTCONN);
	ck_assert_int_eq(display_dispatch(display, DISPLAY_FOREVER), -ENOTCONN);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, live_end);
	tcase_add_test(tests, the_handshake_describes_daemon_and_outputs);
	tcase_add_test(tests, nothing_shows_before_the_commit_and_all_after);
	tcase_add_test(tests, a_refused_commit_changes_nothing_and_is_reported_once);
	tcase_add_test(tests, callbacks_tell_of_commit_release_and_frame);
	tcase_add_test(tests, copy_on_commit_takes_only_the_rois_cut_to_the_buffer);
	tcase_add_test(tests, after_a_refusal_the_next_commit_makes_up_for_the_lost_rois);
	tcase_add_test(tests, scattered_palette_entries_arrive);
	tcase_add_test(tests, an_imported_memfd_must_be_sealed);
	tcase_add_test(tests, a_swapchain_keeps_its_buffers_up_to_date);
	tcase_add_test(tests, a_capture_takes_chosen_layers_over_a_chosen_background);
	tcase_add_test(tests, a_recording_gives_each_frame_with_its_damage);
	tcase_add_test(tests, a_recording_that_outgrows_its_buffers_ends_and_says_why);
	tcase_add_test(tests, a_wait_for_the_buffer_on_screen_fails_instead_of_hanging);
	tcase_add_test(tests, calls_before_connecting_all_say_so);
	tcase_add_test(tests, a_forked_child_may_destroy_its_copy);
	tcase_add_test(tests, a_ring_shows_every_frame_if_asked);
	tcase_add_test(tests, status_comes_whole_however_many_pages_it_takes);
	tcase_add_test(tests, without_reconnecting_every_wait_ends_with_the_daemon);
}
