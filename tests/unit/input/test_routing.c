/* Hit testing against what the compositor really draws, and waking on the virtual clock. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/input/sink.h"
#include "tests/support/random.h"
#include "tests/support/test_main.h"
#include "tests/unit/server/rig.h"

#define N_SEEDS 60
#define N_LAYERS 4
#define WIDTH 44
#define HEIGHT 36
/* A pixel's red is 8 x, its green 8 y, and its blue 32 times its layer's id. */
#define MAX_SIDE 24
#define LEVEL 8

static Displayd__Touch last_touch;
static int n_touches, n_keys, n_steps;

static void note_input(struct peer *peer, const Displayd__Event *event)
{
	if (event->body_case == DISPLAYD__EVENT__BODY_TOUCH) {
		last_touch = *event->touch;
		n_touches++;
	}
	n_keys += event->body_case == DISPLAYD__EVENT__BODY_KEY;
	n_steps += event->body_case == DISPLAYD__EVENT__BODY_STEP;
}

static struct peer *start(struct rig *rig, const char *config)
{
	struct peer *peer;

	rig_start(rig, config);
	peer = peer_connect(rig);
	peer->on_event = note_input;
	n_touches = n_keys = n_steps = 0;
	return peer;
}

static void inject(struct peer *peer, const char *input, Displayd__InjectedEvent *events,
		   size_t count)
{
	Displayd__InjectInput inject = DISPLAYD__INJECT_INPUT__INIT;
	Displayd__InjectedEvent *pointers[] = { &events[0], &events[count - 1] };

	inject.input = (char *)input;
	inject.events = pointers;
	inject.n_events = count;
	peer_call(peer, REQUEST(INJECT_INPUT, inject_input, &inject), NULL, 0);
}

static Displayd__InjectedEvent touch_event(Displayd__InjectedTouch *touch, enum touch_phase phase,
					   uint32_t id, struct position at)
{
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;

	displayd__injected_touch__init(touch);
	PROTO_SET(*touch, phase, (Displayd__TouchPhase)phase);
	PROTO_SET(*touch, id, id);
	PROTO_SET(*touch, x, at.x);
	PROTO_SET(*touch, y, at.y);
	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_TOUCH;
	event.touch = touch;
	return event;
}

static void inject_touch(struct peer *peer, enum touch_phase phase, uint32_t id)
{
	Displayd__InjectedTouch touch;
	Displayd__InjectedEvent event = touch_event(&touch, phase, id, (struct position){ 1, 1 });

	inject(peer, NULL, &event, 1);
}

static void inject_key(struct peer *peer, bool pressed)
{
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;
	Displayd__InjectedKey key = DISPLAYD__INJECTED_KEY__INIT;

	PROTO_SET(key, code, 28);
	PROTO_SET(key, pressed, pressed);
	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_KEY;
	event.key = &key;
	inject(peer, NULL, &event, 1);
}

static void inject_step(struct peer *peer)
{
	Displayd__InjectedEvent event = DISPLAYD__INJECTED_EVENT__INIT;

	event.body_case = DISPLAYD__INJECTED_EVENT__BODY_STEPS;
	event.steps = 1;
	inject(peer, NULL, &event, 1);
}

static uint32_t *pixel_at(const struct image *image, int32_t x, int32_t y)
{
	return (uint32_t *)(void *)image_pixel(image, x, y);
}

struct test_layer {
	struct rect region;
	bool is_scaled;
};

static struct rect random_part(uint64_t *random, int32_t width, int32_t height)
{
	int32_t x = random_between(random, 0, width / 2), y = random_between(random, 0, height / 2);

	return (struct rect){ x, y, random_between(random, 2, width - x),
			      random_between(random, 2, height - y) };
}

static Displayd__Rect rect_message(struct rect rect)
{
	Displayd__Rect message = DISPLAYD__RECT__INIT;

	PROTO_SET(message, x, rect.x);
	PROTO_SET(message, y, rect.y);
	PROTO_SET(message, width, rect.width);
	PROTO_SET(message, height, rect.height);
	return message;
}

static struct test_layer add_random_layer(struct peer *peer, uint64_t *random)
{
	int32_t width = random_between(random, 8, MAX_SIDE),
		height = random_between(random, 8, MAX_SIDE);
	uint32_t buffer = peer_create_buffer(peer, FORMAT_XRGB8888, width, height);
	struct test_layer layer = { random_part(random, width, height), random_one_in(random, 2) };
	Displayd__Rect crop = rect_message(random_part(random, width, height));
	Displayd__Rect part = rect_message(layer.region), *parts = &part;
	Displayd__InputRegion region = DISPLAYD__INPUT_REGION__INIT;
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT;
	Displayd__Point position = DISPLAYD__POINT__INIT;
	Displayd__Size size = DISPLAYD__SIZE__INIT;

	PROTO_SET(change, layer, peer_create_layer(peer, 0));
	for (int32_t y = 0; y < height; y++)
		for (int32_t x = 0; x < width; x++)
			*pixel_at(&peer->buffers[buffer].image, x, y) =
				(uint32_t)(LEVEL * x << 16 | LEVEL * y << 8) | 32 * change.layer;
	PROTO_SET(position, x, random_between(random, -10, 30));
	PROTO_SET(position, y, random_between(random, -10, 30));
	PROTO_SET(size, width, random_between(random, 12, 50));
	PROTO_SET(size, height, random_between(random, 12, 50));
	PROTO_SET(change, buffer, buffer);
	PROTO_SET(change, z, random_between(random, -1, 1));
	PROTO_SET(change, visible, !random_one_in(random, 8));
	PROTO_SET(change, transform, random_between(random, 0, 7));
	PROTO_SET(change, fit, random_between(random, 0, 3));
	change.position = &position;
	change.size = layer.is_scaled ? &size : NULL;
	change.crop = random_one_in(random, 2) ? &crop : NULL;
	change.input_region = &region;
	if (layer.is_scaled || random_one_in(random, 3)) {
		PROTO_SET(region, whole, !random_one_in(random, 5));
		layer.region = (struct rect){ 0, 0, region.whole ? width : 0, height };
	} else {
		region.rects = &parts;
		region.n_rects = 1;
	}
	require(!peer_wait(peer, peer_commit(peer, &change, 1, false))->is_error, "%s",
		peer->last_error.text);
	return layer;
}

/* Taps the centre of a pixel of the glass, and compares what it hits with that pixel's colour. */
static bool check_pixel(struct peer *peer, const struct test_layer *layers, uint32_t color,
			int32_t x, int32_t y)
{
	struct position raw = { (x + 0.5) / WIDTH, (y + 0.5) / HEIGHT };
	struct position drawn = { (double)(color >> 16 & 255) / LEVEL,
				  (double)(color >> 8 & 255) / LEVEL };
	uint32_t id = ((color & 255) + 16) / 32;
	bool takes_it =
		id && rect_contains(layers[id].region,
				    (struct rect){ (int32_t)drawn.x, (int32_t)drawn.y, 1, 1 });
	/* The scaler blends neighbours, and rounds its steps. */
	double tolerance = layers[id].is_scaled ? 1 : 1e-6;
	Displayd__InjectedTouch down, up;
	Displayd__InjectedEvent events[] = { touch_event(&down, TOUCH_DOWN, 0, raw),
					     touch_event(&up, TOUCH_UP, 0, raw) };

	n_touches = 0;
	inject(peer, "glass", events, 2);
	require(n_touches == 2 * takes_it, "%d events at %d,%d, which shows %06x", n_touches, x, y,
		color);
	require(!takes_it ||
			(last_touch.layer == id && fabs(last_touch.x - 0.5 - drawn.x) < tolerance &&
			 fabs(last_touch.y - 0.5 - drawn.y) < tolerance),
		"%d,%d shows %.2f,%.2f of layer %u, and the touch went to %.2f,%.2f of layer %u", x,
		y, drawn.x, drawn.y, id, last_touch.x, last_touch.y, last_touch.layer);
	return takes_it;
}

START_TEST(a_touch_lands_on_the_pixel_that_the_glass_shows)
{
	int n_hits = 0;

	for (uint64_t seed = _i; seed < N_SEEDS; seed += 4) {
		struct test_layer layers[N_LAYERS + 1] = { 0 };
		uint64_t random = seed;
		char config[160];
		struct peer *peer;
		struct rig rig;
		uint32_t glass;

		snprintf(
			config, sizeof(config),
			"[output]\nsize=%dx%d\nrotate=%d\npan=%d,%d\n[input glass]\ndevice=/none\n",
			WIDTH, HEIGHT, 90 * _i, (int)seed % 7 - 3, (int)seed % 11 - 5);
		peer = start(&rig, config);
		for (int id = 1; id <= N_LAYERS; id++)
			layers[id] = add_random_layer(peer, &random);
		glass = peer_create_buffer(peer, FORMAT_XRGB8888, WIDTH, HEIGHT);
		peer_wait(peer, peer_capture(peer, 0, glass, true));
		for (int32_t y = 0; y < HEIGHT; y++)
			for (int32_t x = (y + (int32_t)seed) % 3; x < WIDTH; x += 3)
				n_hits += check_pixel(peer, layers,
						      *pixel_at(&peer->buffers[glass].image, x, y),
						      x, y);
		peer_close(peer);
		rig_stop(&rig);
	}
	ck_assert_int_gt(n_hits, 1000);
}
END_TEST

static void add_button(struct peer *peer, enum transform transform)
{
	Displayd__InputRegion region = DISPLAYD__INPUT_REGION__INIT;
	Displayd__LayerChange change = DISPLAYD__LAYER_CHANGE__INIT;

	PROTO_SET(region, whole, true);
	PROTO_SET(change, layer, peer_create_layer(peer, 0));
	PROTO_SET(change, buffer, peer_create_buffer(peer, FORMAT_XRGB8888, 2, 2));
	PROTO_SET(change, transform, (Displayd__Transform)transform);
	PROTO_SET(change, wants_keys, true);
	change.input_region = &region;
	peer_wait(peer, peer_commit(peer, &change, 1, false));
}

START_TEST(a_touch_on_the_corner_of_a_pixel_stays_in_that_pixel)
{
	struct rect pixel = rect_transform((struct rect){ 1, 1, 1, 1 }, transform_invert(_i), 2, 2);
	struct rig rig;
	struct peer *peer = start(&rig, "[output]\n");

	add_button(peer, _i);
	inject_touch(peer, TOUCH_DOWN, 0);
	ck_assert_int_eq(n_touches, 1);
	ck_assert_int_eq((int)last_touch.x, pixel.x);
	ck_assert_int_eq((int)last_touch.y, pixel.y);
	peer_close(peer);
	rig_stop(&rig);
}
END_TEST

#define SLEEPY "[output]\nbackend=sim\npanel=st7789\nidle-timeout-s=10\n"

static bool is_asleep_after(struct rig *rig, int seconds)
{
	virtual_run_for(seconds * NS_PER_S);
	return rig_output(rig, 1)->state == STATE_SLEEP;
}

/* As in KlipperScreen/KlipperScreen#207 and, held for long, HASwitchPlate/openHASP#400. */
START_TEST(the_touch_or_key_that_wakes_is_swallowed_until_it_lifts)
{
	int held = _i ? 30 : 0;
	struct rig rig;
	struct peer *peer = start(&rig, SLEEPY);

	add_button(peer, TRANSFORM_NORMAL);
	ck_assert(is_asleep_after(&rig, 11));
	inject_touch(peer, TOUCH_DOWN, 0);
	ck_assert(!is_asleep_after(&rig, held));
	inject_touch(peer, TOUCH_DOWN, 1);
	inject_touch(peer, TOUCH_MOTION, 0);
	inject_touch(peer, TOUCH_UP, 0);
	inject_touch(peer, TOUCH_UP, 1);
	ck_assert(is_asleep_after(&rig, 11));
	inject_key(peer, true);
	ck_assert(!is_asleep_after(&rig, held));
	inject_key(peer, false);
	ck_assert(is_asleep_after(&rig, 11));
	inject_step(peer);
	ck_assert_int_eq(n_touches + n_keys + n_steps, 0);
	inject_touch(peer, TOUCH_DOWN, 0);
	inject_key(peer, true);
	inject_step(peer);
	ck_assert(n_touches == 1 && n_keys == 1 && n_steps == 1);
	peer_close(peer);
	rig_stop(&rig);
}
END_TEST

START_TEST(input_keeps_an_output_awake_and_costs_no_wake_up_afterwards)
{
	struct rig rig;
	struct peer *peer = start(&rig, SLEEPY "[input]\ndevice=/none\n");
	uint64_t wakeups;

	for (int i = 0; i < 3; i++) {
		inject_step(peer);
		ck_assert(!is_asleep_after(&rig, 9));
		inject_touch(peer, TOUCH_DOWN, 0);
		inject_touch(peer, TOUCH_UP, 0);
		ck_assert(!is_asleep_after(&rig, 9));
	}
	ck_assert(is_asleep_after(&rig, 2));
	wakeups = virtual_wakeups();
	ck_assert(is_asleep_after(&rig, 3600));
	ck_assert_uint_eq(virtual_wakeups(), wakeups);
	peer_close(peer);
	rig_stop(&rig);
}
END_TEST

START_TEST(an_output_stays_awake_while_it_is_calibrated)
{
	Displayd__GrabRawTouch grab = DISPLAYD__GRAB_RAW_TOUCH__INIT;
	struct rig rig;
	struct peer *peer = start(&rig, SLEEPY "[input touch]\ndevice=/none\n");

	grab.input = "touch";
	PROTO_SET(grab, grab, true);
	peer_call(peer, REQUEST(GRAB_RAW_TOUCH, grab_raw_touch, &grab), NULL, 0);
	ck_assert(!is_asleep_after(&rig, 35));
	peer_close(peer);
	ck_assert(is_asleep_after(&rig, 11));
	rig_stop(&rig);
}
END_TEST

START_TEST(an_output_that_was_told_to_sleep_takes_keys_but_no_touches)
{
	struct rig rig;
	struct peer *peer = start(&rig, SLEEPY);

	add_button(peer, TRANSFORM_NORMAL);
	peer_wait(peer, peer_set_power(peer, 0, POWER_SLEEP));
	inject_touch(peer, TOUCH_DOWN, 0);
	inject_key(peer, true);
	ck_assert(is_asleep_after(&rig, 1));
	ck_assert(n_touches == 0 && n_keys == 1);
	peer_close(peer);
	rig_stop(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_touch_lands_on_the_pixel_that_the_glass_shows, 0, 4);
	tcase_add_loop_test(tests, a_touch_on_the_corner_of_a_pixel_stays_in_that_pixel, 0,
			    N_TRANSFORMS);
	tcase_add_loop_test(tests, the_touch_or_key_that_wakes_is_swallowed_until_it_lifts, 0, 2);
	tcase_add_test(tests, input_keeps_an_output_awake_and_costs_no_wake_up_afterwards);
	tcase_add_test(tests, an_output_stays_awake_while_it_is_calibrated);
	tcase_add_test(tests, an_output_that_was_told_to_sleep_takes_keys_but_no_touches);
}
