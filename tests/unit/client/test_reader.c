/* What the library makes of a daemon that is slow, newer than it, or wrong. */
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "client/lib/layer.h"
#include "tests/support/test_main.h"
#include "tests/unit/client/script.h"

static struct script script;
static int counts[32];

static void count_event(void *data, const struct display_event *event)
{
	counts[event->type]++;
}

static void begin(void)
{
	memset(counts, 0, sizeof(counts));
	script_begin(&script, false);
	display_set_event_handler(script.display, count_event, NULL);
}

static void end(void)
{
	script_end(&script);
}

static bool is_readable(void)
{
	return poll(&(struct pollfd){ display_get_fd(script.display), POLLIN }, 1, 0) == 1;
}

static void refuse_next(uint32_t code, char *text, bool is_fatal)
{
	Displayd__Error error = DISPLAYD__ERROR__INIT;

	WIRE_SET(error, code, code);
	WIRE_SET(error, fatal, is_fatal);
	error.message = text;
	script_reply(&script, script.display->connection.last_number + 1,
		     REPLY(ERROR, error, &error));
}

static void release(struct display_buffer *buffer, uint32_t attach_count)
{
	Displayd__BufferReleased released = DISPLAYD__BUFFER_RELEASED__INIT;

	WIRE_SET(released, buffer, buffer->id);
	WIRE_SET(released, attach_count, attach_count);
	script_send(&script, EVENT(BUFFER_RELEASED, buffer_released, &released));
}

static void announce_state(void)
{
	Displayd__StateChanged changed = DISPLAYD__STATE_CHANGED__INIT;

	WIRE_SET(changed, output, SCRIPT_OUTPUT);
	script_send(&script, EVENT(STATE_CHANGED, state_changed, &changed));
}

static struct display_buffer *commit_a_buffer(struct display_layer *layer, int times)
{
	struct display_buffer *buffer = script_make_buffer(&script);

	while (times--) {
		display_layer_copy_buffer(layer, buffer);
		ck_assert_int_eq(display_commit(script.display, NULL), 0);
	}
	return buffer;
}

START_TEST(error_codes_become_errnos)
{
	static const int errnos[] = { EIO,    EINVAL, EINVAL,	  ENOENT, EEXIST, EPERM,
				      EDQUOT, ENOMEM, EOPNOTSUPP, EBUSY,  ENODEV, EIO };

	for (uint32_t code = 0; code < ARRAY_SIZE(errnos); code++) {
		refuse_next(code, "no\033[2J", false);
		ck_assert_int_eq(display_sync(script.display), -errnos[code]);
		ck_assert_str_eq(display_get_error(script.display), "no?[2J");
	}
}

START_TEST(a_fatal_error_ends_the_connection_with_its_cause)
{
	refuse_next(DISPLAYD__ERROR_CODE__ERROR_CODE_LIMIT, "too many events", true);
	shutdown(script.socket, SHUT_RDWR);
	ck_assert_int_eq(display_sync(script.display), -ENOTCONN);
	ck_assert_str_eq(display_get_error(script.display), "too many events");
	ck_assert(is_readable());
	ck_assert_int_eq(display_dispatch(script.display, DISPLAY_FOREVER), -ENOTCONN);
	ck_assert_int_eq(counts[DISPLAY_EVENT_DISCONNECTED], 1);
	ck_assert_int_eq(display_commit(script.display, NULL), -ENOTCONN);
}

START_TEST(an_unknown_event_is_ignored_and_a_malformed_one_is_not)
{
	ck_assert_int_eq(send(script.socket, "\xfa\x07\x01\x00", 4, 0), 4);
	ck_assert_int_eq(display_dispatch(script.display, 0), 0);
	ck_assert_int_eq(send(script.socket, "\x0a\x7f", 2, 0), 2);
	ck_assert_int_eq(display_dispatch(script.display, 0), -ENOTCONN);
	ck_assert_ptr_nonnull(strstr(display_get_error(script.display), "malformed"));
}

START_TEST(a_late_answer_is_not_taken_for_the_next)
{
	ck_assert_int_eq(display_sync(script.display), -ETIMEDOUT);
	script_reply(&script, script.display->connection.last_number,
		     (Displayd__Reply)DISPLAYD__REPLY__INIT);
	refuse_next(DISPLAYD__ERROR_CODE__ERROR_CODE_BUSY, "busy", false);
	ck_assert_int_eq(display_sync(script.display), -EBUSY);
}

START_TEST(serials_wrap_past_zero)
{
	uint64_t number;

	script.display->connection.last_number = UINT32_MAX;
	ck_assert_int_eq(display_commit(script.display, &number), 0);
	ck_assert_uint_eq(number, UINT64_C(0x100000001));
	script_reply(&script, 1, (Displayd__Reply)DISPLAYD__REPLY__INIT);
	ck_assert_int_eq(display_dispatch(script.display, 0), 1);
	ck_assert_int_eq(counts[DISPLAY_EVENT_COMMIT], 1);
}

START_TEST(a_release_that_crossed_a_commit_does_not_count)
{
	struct display_buffer *buffer = commit_a_buffer(script_make_layer(&script), 2);

	release(buffer, 1);
	ck_assert_int_eq(display_buffer_wait(buffer, 0), -ETIMEDOUT);
	release(buffer, 2);
	ck_assert_int_eq(display_buffer_wait(buffer, 0), 0);
}

START_TEST(events_read_in_a_round_trip_make_the_descriptor_readable)
{
	ck_assert(!is_readable());
	announce_state();
	script_allow(&script);
	ck_assert_int_eq(display_sync(script.display), 0);
	ck_assert_int_eq(counts[DISPLAY_EVENT_STATE_CHANGED], 0);
	ck_assert(is_readable());
	ck_assert_int_eq(display_dispatch(script.display, DISPLAY_FOREVER), 1);
	ck_assert(!is_readable());
}

START_TEST(no_event_comes_for_a_destroyed_object)
{
	struct display_buffer *buffer = commit_a_buffer(script_make_layer(&script), 1);

	release(buffer, 1);
	ck_assert_int_eq(display_buffer_wait(buffer, 0), 0);
	display_buffer_destroy(buffer);
	ck_assert_int_eq(display_dispatch(script.display, 0), 0);
}

START_TEST(the_queue_is_bounded_and_says_so_once)
{
	for (int i = 0; i < 16385; i++) {
		announce_state();
		if (i % 64 == 0)
			display_sync(script.display);
	}
	ck_assert_int_eq(display_dispatch(script.display, 0), -ENOBUFS);
	ck_assert_int_eq(counts[DISPLAY_EVENT_STATE_CHANGED], 16384);
	ck_assert_int_eq(display_dispatch(script.display, 0), 0);
}

static void dispatch_again(void *data, const struct display_event *event)
{
	*(int *)data = display_dispatch(script.display, 0);
}

START_TEST(a_handler_cannot_dispatch)
{
	int result = 0;

	display_set_event_handler(script.display, dispatch_again, &result);
	announce_state();
	ck_assert_int_eq(display_dispatch(script.display, 0), 1);
	ck_assert_int_eq(result, -EBUSY);
}

START_TEST(structs_may_grow_but_not_shrink)
{
	struct {
		struct display_layer_options known;
		uint64_t newer;
	} options = { { sizeof(options) } };
	struct display_layer *layer;

	script_allow(&script);
	ck_assert_int_eq(display_layer_create(script.display, &options.known, &layer), 0);
	options.newer = 1;
	ck_assert_int_eq(display_layer_create(script.display, &options.known, &layer), -EOPNOTSUPP);
	options.known.struct_size = 0;
	ck_assert_int_eq(display_layer_create(script.display, &options.known, &layer), -EINVAL);
	options.known = (struct display_layer_options){ sizeof(options.known), 1u << 31 };
	ck_assert_int_eq(display_layer_create(script.display, &options.known, &layer), -EINVAL);
	ck_assert_ptr_null(layer);
}

START_TEST(a_commit_beyond_the_daemons_limit_is_refused_here)
{
	struct display_layer *layer = script_make_layer(&script);
	uint32_t colors[256] = { 0 };

	script.display->connection.max_message_size = 512;
	display_layer_set_palette(layer, 0, colors, 256);
	ck_assert_int_eq(display_commit(script.display, NULL), -EDQUOT);
	ck_assert_int_eq(display_commit(script.display, NULL), 0);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, end);
	tcase_add_test(tests, error_codes_become_errnos);
	tcase_add_test(tests, a_fatal_error_ends_the_connection_with_its_cause);
	tcase_add_test(tests, an_unknown_event_is_ignored_and_a_malformed_one_is_not);
	tcase_add_test(tests, a_late_answer_is_not_taken_for_the_next);
	tcase_add_test(tests, serials_wrap_past_zero);
	tcase_add_test(tests, a_release_that_crossed_a_commit_does_not_count);
	tcase_add_test(tests, events_read_in_a_round_trip_make_the_descriptor_readable);
	tcase_add_test(tests, no_event_comes_for_a_destroyed_object);
	tcase_add_test(tests, the_queue_is_bounded_and_says_so_once);
	tcase_add_test(tests, a_handler_cannot_dispatch);
	tcase_add_test(tests, structs_may_grow_but_not_shrink);
	tcase_add_test(tests, a_commit_beyond_the_daemons_limit_is_refused_here);
}
