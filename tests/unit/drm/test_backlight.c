#include <linux/capability.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "backends/backlight/dimmer.h"
#include "tests/unit/drm/fixture.h"

static struct backlight *light;
static struct error error;

static int create(const char *pairs)
{
	static const struct setting_key *const keys[] = { backlight_keys, NULL };

	light = NULL;
	ck_assert_msg(host_configure(keys, pairs, &error) == 0, "%s", error.text);
	return backlight_create(host.settings, &light, &error);
}

static void tear_down(void)
{
	backlight_destroy(light);
	light = NULL;
	host_tear_down();
}

START_TEST(levels_span_minimum_to_maximum)
{
	ck_assert_int_eq(create("backlight-min=51;backlight-max=204"), 0);
	ck_assert_uint_eq(backlight_scale(light, 0, 1000), 0);
	ck_assert_uint_eq(backlight_scale(light, 1, 1000), 200);
	ck_assert_uint_eq(backlight_scale(light, 128, 1000), 500);
	ck_assert_uint_eq(backlight_scale(light, 255, 1000), 800);
	ck_assert_uint_eq(backlight_scale(light, 255, 1000000000), 800000000);
	ck_assert_uint_eq(backlight_scale(light, 1, 1), 1);
}
END_TEST

START_TEST(by_default_a_level_is_itself)
{
	ck_assert_int_eq(create(""), 0);
	for (int level = 0; level <= BACKLIGHT_FULL; level++)
		ck_assert_uint_eq(backlight_scale(light, level, BACKLIGHT_FULL), level);
}
END_TEST

START_TEST(a_fade_turns_round_where_it_stands)
{
	struct fade fade = { 0 };

	fade_start(&fade, 200, 0, NS_PER_S);
	ck_assert_uint_eq(fade_level(&fade, NS_PER_S / 4), 50);
	fade_start(&fade, 20, NS_PER_S / 2, NS_PER_S);
	ck_assert_uint_eq(fade_level(&fade, NS_PER_S / 2), 100);
	ck_assert_uint_eq(fade_level(&fade, NS_PER_S), 60);
	ck_assert_uint_eq(fade_level(&fade, 2 * NS_PER_S), 20);
	ck_assert_int_eq(fade_next_step(&fade, 2 * NS_PER_S), TIME_NEVER);
}
END_TEST

/* A quick fade steps every 10 ms, and a slow one once a level. */
START_TEST(a_fade_takes_no_more_steps_than_it_needs)
{
	int64_t duration = _i ? 3600 * NS_PER_S : 100 * NS_PER_MS, now = 0;
	struct fade fade = { 0 };
	int steps = 0;

	fade_start(&fade, 255, now, duration);
	for (; fade_next_step(&fade, now) != TIME_NEVER; steps++)
		now = fade_next_step(&fade, now);
	ck_assert_int_eq(steps, _i ? 255 : 10);
	ck_assert_int_eq(now, duration);
}
END_TEST

START_TEST(prefers_firmware_then_platform_then_raw)
{
	put_backlight("a", "raw\n", "7\n");
	put_backlight("b", "platform\n", "7\n");
	if (_i)
		put_backlight("c", "firmware\n", "7\n");
	ck_assert_int_eq(create(""), 0);
	ck_assert(backlight_discover(light, host.folder, false));
	ck_assert_int_eq(backlight_write(light, 0), 0);
	ck_assert_int_eq(read_number("a/brightness"), 7);
	ck_assert_int_eq(read_number(_i ? "c/brightness" : "b/brightness"), 0);
	ck_assert_int_eq(read_number(_i ? "c/bl_power" : "b/bl_power"), 4);
}
END_TEST

START_TEST(drives_an_led_which_has_no_switch)
{
	put_file("led/max_brightness", "1023\n");
	put_file("led/brightness", "0\n");
	ck_assert_int_eq(create("backlight=@/led"), 0);
	ck_assert_int_eq(backlight_write(light, 255), 0);
	ck_assert_int_eq(read_number("led/brightness"), 1023);
}
END_TEST

/* As fbtft's is. The kernel refuses any brightness above the maximum. */
START_TEST(drives_a_light_that_has_only_a_switch)
{
	put_backlight("tft", "raw\n", "0\n");
	put_file("tft/max_brightness", "0\n");
	ck_assert_int_eq(create("backlight=@/tft"), 0);
	ck_assert_int_eq(backlight_write(light, 0), 0);
	ck_assert_int_eq(read_number("tft/bl_power"), 4);
	ck_assert_int_eq(backlight_write(light, 9), 0);
	ck_assert_int_eq(read_number("tft/bl_power"), 0);
	ck_assert_int_eq(read_number("tft/brightness"), 0);
}
END_TEST

static const char *const channel_files[] = { "pwm0/duty_cycle", "pwm0/polarity", "pwm0/period",
					     "pwm0/enable" };
static size_t n_handed_over;
static bool awaits_export;

static void set_mode(const char *name, mode_t mode)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", host.folder, name);
	ck_assert_int_eq(chmod(path, mode), 0);
}

/* udev gets one file further during each wait. */
void __wrap_clock_sleep_until(int64_t time);
void __wrap_clock_sleep_until(int64_t time)
{
	ck_assert_uint_lt(n_handed_over, ARRAY_SIZE(channel_files));
	set_mode(channel_files[n_handed_over++], 0644);
}

/* Exporting channel 0 makes its files, which are root's at first. */
ssize_t __real_write(int fd, const void *data, size_t size);
ssize_t __wrap_write(int fd, const void *data, size_t size);
ssize_t __wrap_write(int fd, const void *data, size_t size)
{
	if (awaits_export && size == 2 && memcmp(data, "0\n", 2) == 0) {
		awaits_export = false;
		for (size_t i = 0; i < ARRAY_SIZE(channel_files); i++) {
			put_file(channel_files[i], "0\n");
			set_mode(channel_files[i], 0444);
		}
	}
	return __real_write(fd, data, size);
}

static void obey_file_modes_even_as_root(void)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct none[2] = { 0 };

	ck_assert_int_eq(syscall(SYS_capset, &header, none), 0);
}

START_TEST(waits_until_udev_has_handed_over_the_whole_channel)
{
	obey_file_modes_even_as_root();
	put_file("export", "");
	ck_assert_int_eq(create("backlight-pwm=@:0"), 0);
	awaits_export = true;
	ck_assert_int_eq(backlight_write(light, 51), 0);
	ck_assert_int_eq(read_number("pwm0/duty_cycle"), 20000);
	ck_assert_int_eq(read_number("pwm0/enable"), 1);
}
END_TEST

START_TEST(reads_pwm_addresses)
{
	static const char *const wrong[] = { "pwmchip0", ":1", "pwmchip0:", "pwmchip0:-1",
					     "pwmchip0:1 low" };
	struct pwm_address address;

	ck_assert(dimmer_parse_pwm("pwmchip2:3\tActive-Low", &address));
	ck_assert_str_eq(address.chip, "/sys/class/pwm/pwmchip2");
	ck_assert(address.channel == 3 && address.inverted);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		ck_assert_msg(!dimmer_parse_pwm(wrong[i], &address), "%s", wrong[i]);
}
END_TEST

static const char *const mistakes[][2] = {
	{ "backlight-min=200;backlight-max=100", "exceeds 'backlight-max'" },
	{ "backlight-pwm=0", "CHIP:CHANNEL" },
	{ "backlight=lcd;backlight-pwm=pwmchip0:0", "remove one" },
};

START_TEST(mistakes_name_their_fix)
{
	ck_assert_int_eq(create(mistakes[_i][0]), -EINVAL);
	ck_assert_msg(strstr(error.text, mistakes[_i][1]), "%s", error.text);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, host_set_up, tear_down);
	tcase_add_test(tests, levels_span_minimum_to_maximum);
	tcase_add_test(tests, by_default_a_level_is_itself);
	tcase_add_test(tests, a_fade_turns_round_where_it_stands);
	tcase_add_loop_test(tests, a_fade_takes_no_more_steps_than_it_needs, 0, 2);
	tcase_add_loop_test(tests, prefers_firmware_then_platform_then_raw, 0, 2);
	tcase_add_test(tests, drives_an_led_which_has_no_switch);
	tcase_add_test(tests, drives_a_light_that_has_only_a_switch);
	tcase_add_test(tests, waits_until_udev_has_handed_over_the_whole_channel);
	tcase_add_test(tests, reads_pwm_addresses);
	tcase_add_loop_test(tests, mistakes_name_their_fix, 0, ARRAY_SIZE(mistakes));
}
