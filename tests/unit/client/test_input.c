/* Input events from a scripted daemon: their order, a slow reader, and a lost connection. */
#include <linux/input-event-codes.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "client/lib/connection.h"
#include "client/lib/layer.h"
#include "client/lib/replay_log.h"
#include "tests/support/test_main.h"
#include "tests/unit/client/script.h"

#define DOWN DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_DOWN
#define MOTION DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_MOTION
#define UP DISPLAYD__TOUCH_PHASE__TOUCH_PHASE_UP

static struct script script;
static struct display_layer *layer;
static uint32_t layer_id;
/* The end of a text with one word for each event. */
static char heard[256];
static int counts[32], steps;

static void describe(void *data, const struct display_event *event)
{
	static const char *const phases[] = { "down", "motion", "up", "cancel" };
	char word[64] = "";

	counts[event->type]++;
	steps += event->steps;
	if (event->type >= DISPLAY_EVENT_TOUCH_DOWN && event->type <= DISPLAY_EVENT_TOUCH_CANCEL)
		snprintf(word, sizeof(word), "%s%u@%g ",
			 phases[event->type - DISPLAY_EVENT_TOUCH_DOWN], event->touch, event->x);
	else if (event->type == DISPLAY_EVENT_KEY)
		snprintf(word, sizeof(word), "%s:%u%s%s ", event->text, event->key,
			 event->pressed ? "+" : "-", event->cancelled ? "!" : "");
	else if (event->type == DISPLAY_EVENT_FOCUS)
		snprintf(word, sizeof(word), "focus%s ", event->focused ? "+" : "-");
	if (strlen(heard) > 128)
		memmove(heard, heard + 64, strlen(heard) - 63);
	memcpy(heard + strlen(heard), word, strlen(word) + 1);
}

static void begin(void)
{
	memset(counts, 0, sizeof(counts));
	heard[0] = '\0';
	steps = 0;
	script_begin(&script, false);
	layer = script_make_layer(&script);
	layer_id = layer->id;
	display_set_input_handler(script.display, describe, NULL);
}

static void end(void)
{
	script_end(&script);
}

/* The library reads it, as it does in any wait, but the app does not dispatch. */
static void deliver(const Displayd__Event *event)
{
	script_send(&script, event);
	connection_read(script.display);
}

static void touch(Displayd__TouchPhase phase, uint32_t id, double x)
{
	Displayd__Touch message = DISPLAYD__TOUCH__INIT;

	WIRE_SET(message, layer, layer_id);
	WIRE_SET(message, phase, phase);
	WIRE_SET(message, id, id);
	WIRE_SET(message, x, x);
	deliver(EVENT(TOUCH, touch, &message));
}

static void key(uint32_t code, bool pressed)
{
	Displayd__Key message = DISPLAYD__KEY__INIT;

	WIRE_SET(message, layer, layer_id);
	WIRE_SET(message, code, code);
	WIRE_SET(message, pressed, pressed);
	message.input = "hat";
	deliver(EVENT(KEY, key, &message));
}

static void step(int32_t count)
{
	Displayd__Step message = DISPLAYD__STEP__INIT;

	WIRE_SET(message, layer, layer_id);
	WIRE_SET(message, steps, count);
	deliver(EVENT(STEP, step, &message));
}

static void assert_heard_last(const char *words)
{
	ck_assert_uint_ge(strlen(heard), strlen(words));
	ck_assert_str_eq(heard + strlen(heard) - strlen(words), words);
}

START_TEST(a_reader_that_keeps_up_gets_every_motion)
{
	touch(DOWN, 0, 1.5);
	touch(MOTION, 0, 2);
	touch(MOTION, 0, 3);
	touch(UP, 0, 3);
	ck_assert_int_eq(display_dispatch(script.display, 0), 4);
	ck_assert_str_eq(heard, "down0@1.5 motion0@2 motion0@3 up0@3 ");
}

START_TEST(a_slow_reader_gets_motion_merged_and_steps_added)
{
	touch(DOWN, 0, 0);
	touch(DOWN, 1, 0);
	for (int i = 1; i <= 500; i++) {
		touch(MOTION, 0, i);
		touch(MOTION, 1, -i);
		step(2);
	}
	touch(UP, 0, 500);
	touch(DOWN, 0, 7);
	touch(MOTION, 0, 8);
	ck_assert_int_lt(display_dispatch(script.display, 0), 100);
	ck_assert_int_eq(steps, 1000);
	ck_assert(strstr(heard, "motion0@500 ") && strstr(heard, "motion1@-500 "));
	assert_heard_last("up0@500 down0@7 motion0@8 ");
}

START_TEST(other_events_cannot_push_a_press_out)
{
	Displayd__StateChanged changed = DISPLAYD__STATE_CHANGED__INIT;

	display_set_event_handler(script.display, describe, NULL);
	WIRE_SET(changed, output, SCRIPT_OUTPUT);
	for (int i = 0; i < 16400; i++)
		deliver(EVENT(STATE_CHANGED, state_changed, &changed));
	key(KEY_A, true);
	key(KEY_A, false);
	ck_assert_int_eq(display_dispatch(script.display, 0), -ENOBUFS);
	ck_assert_str_eq(heard, "hat:30+ hat:30- ");
}

START_TEST(at_the_limit_presses_are_dropped_whole_and_releases_are_kept)
{
	key(KEY_A, true);
	for (int i = 0; i < 33000; i++) {
		touch(DOWN, 0, 0);
		touch(UP, 0, 0);
	}
	key(KEY_A, false);
	ck_assert_int_eq(display_dispatch(script.display, 0), -ENOBUFS);
	ck_assert_int_eq(counts[DISPLAY_EVENT_TOUCH_DOWN], 64512 / 2);
	ck_assert_int_eq(counts[DISPLAY_EVENT_TOUCH_UP], 64512 / 2);
	assert_heard_last("up0@0 hat:30- ");
}

START_TEST(a_lost_daemon_cancels_all_that_is_down)
{
	Displayd__Focus focus = DISPLAYD__FOCUS__INIT;

	WIRE_SET(focus, layer, layer_id);
	WIRE_SET(focus, focused, true);
	deliver(EVENT(FOCUS, focus, &focus));
	key(KEY_A, true);
	key(KEY_B, true);
	key(KEY_B, false);
	touch(DOWN, 2, 1);
	touch(MOTION, 2, 5);
	shutdown(script.socket, SHUT_RDWR);
	ck_assert_int_eq(display_dispatch(script.display, 0), -ENOTCONN);
	assert_heard_last("motion2@5 cancel2@5 hat:30-! focus- ");
}

START_TEST(a_destroyed_layer_hears_no_more)
{
	touch(DOWN, 0, 1);
	key(KEY_A, true);
	display_layer_destroy(layer);
	touch(UP, 0, 1);
	shutdown(script.socket, SHUT_RDWR);
	display_dispatch(script.display, 0);
	ck_assert_str_eq(heard, "");
}

START_TEST(an_input_handler_leaves_refusals_to_sync)
{
	Displayd__Error error = DISPLAYD__ERROR__INIT;
	uint64_t number;

	ck_assert_int_eq(display_commit(script.display, &number), 0);
	script_reply(&script, number, REPLY(ERROR, error, &error));
	script_allow(&script);
	ck_assert_int_eq(display_sync(script.display), -EIO);
}

START_TEST(the_region_for_a_replay_is_a_copy_of_the_last_accepted_one)
{
	Displayd__Error error = DISPLAYD__ERROR__INIT;
	struct display_rect rect = { 0, 0, 1, 1 };
	uint64_t number;

	script_end(&script);
	script_begin(&script, true);
	layer = script_make_layer(&script);
	for (rect.x = 1; rect.x <= 3; rect.x++) {
		ck_assert_int_eq(display_layer_set_input_region(layer, &rect, 1), 0);
		ck_assert_int_eq(display_commit(script.display, &number), 0);
	}
	script_reply(&script, number, REPLY(ERROR, error, &error));
	connection_read(script.display);
	ck_assert_int_eq(layer->log->accepted.input_rects->rects[0].x, 2);
}

START_TEST(bad_arguments_are_refused_with_a_cause)
{
	static const struct display_rect rects[DISPLAY_MAX_INPUT_RECTS + 1];
	char name[DISPLAY_KEY_NAME_SIZE];

	ck_assert_int_eq(display_layer_set_input_region(layer, rects, ARRAY_SIZE(rects)), -EINVAL);
	ck_assert_int_eq(display_inject_touch(script.display, 0, DISPLAY_EVENT_KEY, 0, 0, 0),
			 -EINVAL);
	ck_assert_int_eq(display_key_from_name(NULL, "enter"), KEY_ENTER);
	ck_assert_str_eq(display_key_get_name(KEY_ENTER, name), "KEY_ENTER");
	ck_assert_int_eq(display_key_from_name(script.display, "KEY_ENTRE"), -EINVAL);
	ck_assert_ptr_nonnull(strstr(display_get_error(script.display), "KEY_ENTER"));
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, end);
	tcase_add_test(tests, a_reader_that_keeps_up_gets_every_motion);
	tcase_add_test(tests, a_slow_reader_gets_motion_merged_and_steps_added);
	tcase_add_test(tests, other_events_cannot_push_a_press_out);
	tcase_add_test(tests, at_the_limit_presses_are_dropped_whole_and_releases_are_kept);
	tcase_add_test(tests, a_lost_daemon_cancels_all_that_is_down);
	tcase_add_test(tests, a_destroyed_layer_hears_no_more);
	tcase_add_test(tests, an_input_handler_leaves_refusals_to_sync);
	tcase_add_test(tests, the_region_for_a_replay_is_a_copy_of_the_last_accepted_one);
	tcase_add_test(tests, bad_arguments_are_refused_with_a_cause);
}
