/* What drm and fbdev share, over a device that checks how it is used. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/random.h"
#include "tests/unit/drm/fixture.h"

#define PERIOD (NS_PER_S / 50)
#define LIT "backlight=@/light"

static struct fake {
	struct scanout_device base;
	uint32_t memory[SCANOUT_MAX_IMAGES][HEIGHT][WIDTH];
	/* Gets only what is said to have changed, as a panel with damage clips would. */
	uint32_t glass[HEIGHT][WIDTH];
	bool has_vblank, is_missing, refuses_frames, refuses_planes, is_open, is_lit, has_light;
	int64_t latch_time, painted_area;
	int open_failure, n_opens, n_shows, image_on_show;
} fake;

static int open_fake(struct scanout_device *device, struct error *error)
{
	fake.n_opens++;
	if (fake.is_missing)
		return error_set(error, fake.open_failure, "it is missing.");
	memset(fake.memory, 0xa5, sizeof(fake.memory));
	for (int i = 0; i < SCANOUT_MAX_IMAGES; i++)
		device->images[i] = (struct image){
			FORMAT_XRGB8888, WIDTH, HEIGHT, { (uint8_t *)fake.memory[i] }, { 4 * WIDTH }
		};
	device->n_images = SCANOUT_MAX_IMAGES;
	device->refresh_hz = 50;
	device->max_planes = 1;
	fake.is_open = true;
	return 0;
}

static void require(bool condition, const char *what)
{
	if (!condition)
		ck_abort_msg("%s", what);
}

static int check_fake(struct scanout_device *device, struct error *error)
{
	require(fake.is_open, "a closed device was used");
	return fake.is_missing ? error_set(error, -ENODEV, "it is missing.") : 0;
}

static int show_fake(struct scanout_device *device, const struct scanout_frame *frame,
		     struct scanout_flip *flip, struct error *error)
{
	struct image glass = device->images[0];

	if (check_fake(device, error) < 0)
		return -ENODEV;
	if (fake.refuses_frames)
		return error_set(error, -EIO, "no frames.");
	if (frame->has_planes && fake.refuses_planes)
		return error_set(error, -EINVAL, "no planes after all.");
	require(!fake.is_lit || !frame->changed.count || frame->image != fake.image_on_show,
		"the image on show was drawn into");
	require(fake.is_lit || device->was_lit || !fake.has_light ||
			!read_number("light/brightness"),
		"the light came before the picture");
	if (fake.has_vblank)
		clock_sleep_until(ROUND_UP(clock_now() + fake.latch_time + 1, PERIOD));
	glass.planes[0] = (uint8_t *)fake.glass;
	for (int i = 0; i < frame->changed.count; i++)
		image_copy(&glass, &device->images[frame->image], frame->changed.rects[i]);
	require(memcmp(fake.glass, fake.memory[frame->image], sizeof(fake.glass)) == 0,
		"the image lacks something");
	*flip = (struct scanout_flip){ clock_now(), fake.has_vblank };
	fake.painted_area = damage_area(&frame->painted);
	fake.image_on_show = frame->image;
	fake.is_lit = true;
	fake.n_shows++;
	return 0;
}

static void lose_picture(void)
{
	fake.is_lit = false;
	memset(fake.glass, 0x5a, sizeof(fake.glass));
}

static int darken_fake(struct scanout_device *device, enum power_mode mode, struct error *error)
{
	require(!fake.has_light || !read_number("light/brightness"),
		"the light outlasted the picture");
	lose_picture();
	memset(fake.memory, 0xa5, sizeof(fake.memory));
	clock_sleep_until(clock_now() + PERIOD);
	return check_fake(device, error);
}

static void close_fake(struct scanout_device *device)
{
	fake.is_open = false;
	lose_picture();
}

static bool accept_planes(struct scanout_device *device, const struct plane *planes, int n_planes)
{
	return true;
}

static int create_fake(const struct backend_setup *setup, struct backend **backend,
		       struct error *error)
{
	static const struct scanout_device_ops ops = { .open = open_fake,
						       .show = show_fake,
						       .darken = darken_fake,
						       .check = check_fake,
						       .close = close_fake,
						       .test_planes = accept_planes,
						       .destroy = close_fake };

	fake.base.ops = &ops;
	fake.base.subsystem = "fake";
	return scanout_create(setup, &fake.base, backend, error);
}

static const struct backend_type fake_type = {
	.keys = (const struct setting_key *const[]){ SCANOUT_KEY_TABLES, NULL },
	.create = create_fake,
};

static void set_up(void)
{
	host_set_up();
	fake = (struct fake){ .has_vblank = true, .has_light = true, .open_failure = -ENOENT };
	put_backlight("light", "raw\n", "0\n");
}

static void assert_settled(long brightness)
{
	uint64_t wakeups;

	virtual_run_for(5 * NS_PER_S);
	ck_assert_int_eq(host.backend->status.phase, PHASE_AWAKE);
	ck_assert_int_eq(host.backend->status.power, POWER_ON);
	ck_assert_mem_eq(fake.glass, host.picture, sizeof(fake.glass));
	ck_assert_int_eq(read_number("light/brightness"), brightness);
	wakeups = virtual_wakeups();
	virtual_run_for(3600 * NS_PER_S);
	ck_assert_uint_eq(virtual_wakeups(), wakeups);
}

static void set_power(enum power_mode mode)
{
	host.backend->ops->set_power(host.backend, mode);
}

static void paint_and_wait(struct rect rect)
{
	host_paint(rect, 0x123456 + host.n_shown);
	virtual_run_for(3 * PERIOD);
}

START_TEST(an_image_gets_only_what_it_missed)
{
	host_start(&fake_type, LIT);
	paint_and_wait((struct rect){ 0, 0, 3, 3 });
	ck_assert_int_eq(fake.painted_area, (int64_t)WIDTH * HEIGHT);
	paint_and_wait((struct rect){ 10, 10, 2, 2 });
	ck_assert_int_eq(fake.painted_area, 9 + 4);
	paint_and_wait((struct rect){ 20, 5, 1, 1 });
	ck_assert_int_eq(fake.painted_area, 4 + 1);
	paint_and_wait((struct rect){ 0 });
	ck_assert_int_eq(host.n_shown, 5);
	ck_assert_int_eq(fake.n_shows, 4);
	assert_settled(255);
}
END_TEST

/* Unpaced; paced; and paced by a driver that needs its frame early. */
START_TEST(frames_come_at_the_refresh_rate)
{
	int before;

	fake.has_vblank = _i > 0;
	fake.latch_time = _i == 2 ? 7 * NS_PER_MS : 0;
	host.animates = true;
	host_start(&fake_type, LIT);
	before = host.n_shown;
	virtual_run_for(1000 * PERIOD);
	ck_assert_int_le(host.n_shown - before, 1001);
	ck_assert_int_ge(host.n_shown - before, _i == 2 ? 990 : 999);
}
END_TEST

START_TEST(a_frame_is_taken_late_while_the_phase_is_known)
{
	struct frame_slot slot;

	host_start(&fake_type, LIT);
	ck_assert(host.backend->ops->next_slot(host.backend, clock_now(), &slot));
	ck_assert_int_le(slot.deadline, clock_now());
	paint_and_wait((struct rect){ 0, 0, 1, 1 });
	host.backend->ops->next_slot(host.backend, host.shown_at + 7 * PERIOD / 2, &slot);
	ck_assert_int_eq(slot.shown_at, host.shown_at + 4 * PERIOD);
	ck_assert_int_eq(slot.deadline, slot.shown_at - 2 * NS_PER_MS);
}
END_TEST

START_TEST(sleep_waits_for_the_fade)
{
	host_start(&fake_type, LIT ";backlight-fade-ms=400;backlight-default=200");
	assert_settled(200);
	set_power(POWER_SLEEP);
	virtual_run_for(200 * NS_PER_MS);
	ck_assert_int_le(labs(read_number("light/brightness") - 100), 5);
	ck_assert(fake.is_lit && host.backend->status.power == POWER_ON);
	virtual_run_for(300 * NS_PER_MS);
	ck_assert(!fake.is_lit && host.backend->status.phase == PHASE_ASLEEP);
	set_power(POWER_ON);
	virtual_run_for(200 * NS_PER_MS);
	ck_assert(fake.is_lit && host.backend->status.power == POWER_SLEEP);
	assert_settled(200);
}
END_TEST

START_TEST(a_light_that_is_on_does_not_blink)
{
	put_backlight("light", "raw\n", "90\n");
	fake.is_missing = fake.base.was_lit = true;
	host_start(&fake_type, LIT ";backlight-fade-ms=60000");
	ck_assert_int_eq(read_number("light/brightness"), 90);
	fake.is_missing = false;
	assert_settled(255);
}
END_TEST

START_TEST(a_missing_device_is_reported_once_and_picked_up)
{
	host_start(&fake_type, LIT);
	fake.is_missing = true;
	paint_and_wait((struct rect){ 1, 1, 5, 5 });
	ck_assert_int_eq(host.n_not_shown, 1);
	virtual_run_for(60 * NS_PER_S);
	ck_assert_int_eq(host.backend->status.phase, PHASE_ABSENT);
	ck_assert_str_eq(host.backend->status.problem.text, "it is missing.");
	ck_assert_int_eq(read_number("light/brightness"), 0);
	ck_assert_int_eq(host.n_warnings, 1);
	ck_assert_int_lt(fake.n_opens, 40);
	fake.is_missing = false;
	host_send_uevent("fake");
	virtual_run_for(2 * PERIOD);
	ck_assert(fake.is_lit);
	assert_settled(255);
}
END_TEST

START_TEST(an_unplugged_display_is_awaited_without_waking)
{
	uint64_t wakeups;

	fake.is_missing = true;
	fake.open_failure = -ENOTCONN;
	host_start(&fake_type, LIT);
	virtual_run_for(5 * NS_PER_S);
	wakeups = virtual_wakeups();
	virtual_run_for(3600 * NS_PER_S);
	ck_assert_uint_eq(virtual_wakeups(), wakeups);
	/* The event may run ahead of the device node. */
	host_send_uevent("fake");
	virtual_run_for(NS_PER_S);
	fake.is_missing = false;
	assert_settled(255);
}
END_TEST

START_TEST(a_device_that_opens_and_then_fails_stays_absent)
{
	fake.refuses_frames = true;
	host_start(&fake_type, LIT);
	host.n_phases_seen[PHASE_STARTING] = 0;
	virtual_run_for(60 * NS_PER_S);
	ck_assert_int_eq(host.n_phases_seen[PHASE_STARTING], 0);
	ck_assert_int_eq(host.n_warnings, 1);
	fake.refuses_frames = false;
	assert_settled(255);
}
END_TEST

START_TEST(a_light_that_fails_is_tried_again)
{
	fake.has_light = false;
	host_start(&fake_type, "backlight=@/late");
	ck_assert_int_eq(host.backend->status.phase, PHASE_AWAKE);
	virtual_run_for(60 * NS_PER_S);
	ck_assert_int_eq(host.n_warnings, 1);
	put_backlight("late", "raw\n", "0\n");
	assert_settled(0);
	ck_assert_int_eq(read_number("late/brightness"), 255);
}
END_TEST

START_TEST(planes_that_fail_after_their_test_are_given_up)
{
	host.has_plane = true;
	host_start(&fake_type, LIT);
	fake.refuses_planes = true;
	paint_and_wait(_i ? (struct rect){ 1, 1, 5, 5 } : (struct rect){ 0 });
	assert_settled(255);
	ck_assert_int_eq(host.backend->info.max_planes, 0);
	ck_assert_int_eq(fake.n_opens, 1);
}
END_TEST

static void do_something(uint64_t *seed, struct backend_request *reinit, int *n_requests)
{
	int32_t x = random_between(seed, 0, WIDTH - 1), y = random_between(seed, 0, HEIGHT - 1);
	uint32_t choice = random_next(seed) % 16;

	if (choice < 3)
		set_power(choice ? POWER_ON : random_between(seed, POWER_SCREEN_OFF, POWER_OFF));
	else if (choice == 3)
		host.backend->ops->set_backlight(host.backend, random_next(seed), -1);
	else if (choice == 4)
		fake.is_missing = random_one_in(seed, 4);
	else if (choice == 7)
		fake.refuses_frames = random_one_in(seed, 4);
	else if (choice == 5)
		host_send_uevent("fake");
	else if (choice == 6 && *n_requests == host.n_requests_done && ++*n_requests)
		host.backend->ops->submit(host.backend, reinit);
	else
		host_paint((struct rect){ x, y, random_between(seed, 1, WIDTH - x),
					  random_between(seed, 1, HEIGHT - y) },
			   random_next(seed));
}

START_TEST(any_history_ends_with_the_picture_lit)
{
	struct backend_request reinit = { REQUEST_REINIT };
	uint64_t seed = _i;
	int n_requests = 0;

	fake.has_vblank = _i & 1;
	host_start(&fake_type, _i & 2 ? LIT ";backlight-fade-ms=50" : LIT);
	for (int i = 0; i < 1500; i++) {
		do_something(&seed, &reinit, &n_requests);
		virtual_run_for(random_between(&seed, 0, 30) * NS_PER_MS);
	}
	fake.is_missing = fake.refuses_frames = false;
	set_power(POWER_ON);
	assert_settled(host.backend->status.backlight);
	ck_assert(!host.has_frame_in_flight);
	ck_assert_int_eq(host.n_requests_done, n_requests);
}
END_TEST

static const char *const mistakes[][2] = {
	{ "panel=st7789", "backend=spidev" },
	{ "control-bus=spidev;control-device=/dev/null", "Set 'panel'" },
	{ "reset-gpio=GPIO4", "Set 'panel'" },
	{ "panel=rgb-480x272;control-bus=i2c", "needs 'control-device'" },
	{ "panel=rgb-480x272;control-bus=gpio", "sck-gpio" },
	{ "control-device=/dev/null", "needs 'control-bus" },
	{ "backlight=panel", "[backlight] register" },
};

START_TEST(mistakes_name_their_fix)
{
	struct backend_setup setup = { host.loop, "test" };
	struct error error;

	ck_assert_int_eq(host_configure(fake_type.keys, mistakes[_i][0], &error), 0);
	setup.settings = host.settings;
	ck_assert_int_lt(create_fake(&setup, &host.backend, &error), 0);
	ck_assert_msg(strstr(error.text, mistakes[_i][1]), "%s", error.text);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, host_tear_down);
	tcase_add_test(tests, an_image_gets_only_what_it_missed);
	tcase_add_loop_test(tests, frames_come_at_the_refresh_rate, 0, 3);
	tcase_add_test(tests, a_frame_is_taken_late_while_the_phase_is_known);
	tcase_add_test(tests, sleep_waits_for_the_fade);
	tcase_add_test(tests, a_light_that_is_on_does_not_blink);
	tcase_add_test(tests, a_missing_device_is_reported_once_and_picked_up);
	tcase_add_test(tests, an_unplugged_display_is_awaited_without_waking);
	tcase_add_test(tests, a_device_that_opens_and_then_fails_stays_absent);
	tcase_add_test(tests, a_light_that_fails_is_tried_again);
	tcase_add_loop_test(tests, planes_that_fail_after_their_test_are_given_up, 0, 2);
	tcase_add_loop_test(tests, any_history_ends_with_the_picture_lit, 0, 12);
	tcase_add_loop_test(tests, mistakes_name_their_fix, 0, ARRAY_SIZE(mistakes));
}
