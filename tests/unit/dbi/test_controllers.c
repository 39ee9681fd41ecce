/* The bytes that the small controllers get, against those that other drivers send them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tests/unit/dbi/fixture.h"

static void paint(struct rect rect, uint32_t color)
{
	for (int32_t i = 0; i < rect.width * rect.height; i++)
		memcpy(image_pixel(&rig.picture, rect.x + i % rect.width, rect.y + i / rect.width),
		       &color, sizeof(color));
	rig_commit(&rig, rect);
	settle(&rig);
}

/* The last frame of a trace, which has what really went over the wire, as "B0|10|:FF00|". */
static void read_last_frame(const char *path, char *frame, size_t size)
{
	FILE *trace = fopen(path, "r");
	char *line = NULL, first[64], second[64];
	size_t capacity = 0;

	ck_assert_ptr_nonnull(trace);
	while (getline(&line, &capacity, trace) > 0) {
		size_t used = strlen(frame);

		second[0] = '\0';
		if (strstr(line, " frame "))
			frame[0] = '\0';
		else if (sscanf(line, "%*s cmd %*s %63s %63s", first, second) >= 1)
			snprintf(frame + used, size - used, "%s%s%s|", first, *second ? " " : "",
				 second);
		else if (sscanf(line, "%*s data %*s %63s", first) == 1)
			snprintf(frame + used, size - used, ":%s|", first);
	}
	free(line);
	fclose(trace);
}

static const struct {
	const char *panel;
	struct rect rect;
	uint32_t color;
	const char *setup, *frame;
} cases[] = {
	/* Linux fb_sh1106.c: page, low column, high column. The glass starts at column 2. */
	{ "sh1106", { 0, 7, 2, 2 }, 0xffffff, "A1|C8|A6|", "B0|02|10|:8080|B1|02|10|:0101|" },
	{ "sh1106", { 127, 63, 1, 1 }, 0xffffff, "A1|C8|A6|", "B7|01|18|:80|" },
	/* luma.oled and luma.lcd. */
	{ "sh1107", { 127, 127, 1, 1 }, 0xffffff, "A0|C0|A6|", "BF|0F|17|:80|" },
	{ "st7567", { 0, 0, 1, 1 }, 0xffffff, "A1|C0|A6|", "B0|04|10|:01|" },
	{ "uc1701", { 0, 56, 1, 1 }, 0xffffff, "A1|C0|A6|", "B7|04|10|:01|" },
	{ "ssd1306-128x32", { 0, 31, 1, 1 }, 0xffffff, "A8 1F|DA 02|", "21 0000|22 0303|E3|:80|" },
	{ "ssd1309", { 127, 0, 1, 1 }, 0xffffff, "20 00|A1|C8|", "21 7F7F|22 0000|E3|:01|" },
	/* Adafruit's CircuitPython driver adds 4 to each column. */
	{ "ssd1305-128x32", { 127, 0, 1, 1 }, 0xffffff, "A8 1F|", "21 8383|22 0000|E3|:01|" },
	/* Linux fb_ssd1351.c, and luma.oled. */
	{ "ssd1351", { 3, 5, 1, 2 }, 0xff0000, "A0 74|A6|", "15 0303|75 0506|5C|:F800F800|" },
	{ "ssd1331", { 95, 63, 1, 1 }, 0x00ff00, "A0 72|A4|", "15 5F5F|75 3F3F|:07E0|" },
	/* luma.oled: 256 columns start at address 1C, and red is 4 of 15. */
	{ "ssd1322", { 1, 2, 1, 1 }, 0xff0000, "A0 14 11|A6|", "15 1C1C|75 0202|5C|:0400|" },
	/* U8g2. */
	{ "ssd1327", { 126, 127, 1, 1 }, 0x888888, "A0 51|A4|", "15 3F3F|75 7F7F|:80|" },
	/* Linux fb_ili9340.c, tiny/ili9163.c and tiny/ili9225.c. */
	{ "ili9340", { 1, 2, 1, 1 }, 0xff, "36 48|", "2A 00010001|2B 00020002|2C|:001F|" },
	{ "ili9163", { 1, 2, 1, 1 }, 0xff, "C5 2F 3E|", "2A 00010001|2B 00020002|2C|:001F|" },
	{ "ili9225",
	  { 1, 2, 2, 1 },
	  0xff,
	  "03 10 30|",
	  "0037 0001|0036 0002|0039 0002|0038 0002|0020 0001|0021 0002|0022|:001F001F|" },
};

START_TEST(a_change_goes_out_in_the_controllers_commands)
{
	char path[] = "/tmp/displayd-trace-XXXXXX", frame[256] = "";

	close(mkstemp(path));
	rig.trace_path = path;
	start("panel=%s", cases[_i].panel);
	ck_assert_msg(strstr(watch.bus, cases[_i].setup), "got %.900s", watch.bus);
	paint(image_rect(&rig.picture), 0);
	paint(cases[_i].rect, cases[_i].color);
	stop();
	read_last_frame(path, frame, sizeof(frame));
	unlink(path);
	ck_assert_msg(strcasecmp(frame, cases[_i].frame) == 0, "got %s", frame);
}
END_TEST

/* Some have no write command that would return the address to the start of the window. */
START_TEST(the_same_window_can_be_written_again)
{
	start("panel=%s", cases[_i].panel);
	paint(image_rect(&rig.picture), 0);
	for (int i = 1; i <= 3; i++) {
		paint((struct rect){ 8, 8, 8, 8 }, i % 2 ? 0xffffff : 0);
		expect_picture(&rig);
	}
}
END_TEST

/* Cheap calls make many small windows, and dear ones make the planner join them. */
START_TEST(scattered_changes_reach_a_paged_panel)
{
	static const char *const wirings[] = { "sim-call-us=0", "sim-call-us=500", "interface=i2c",
					       "interface=3-wire spi-9-bit=packed" };

	start("panel=sh1107 %s", wirings[_i]);
	for (int frame = 0; frame < 10; frame++) {
		for (int i = 0; i < 12 * frame; i++) {
			struct rect rect = rig_random_rect(&rig);

			rig_draw(&rig, (struct rect){ rect.x, rect.y, 1, rect.height });
		}
		rig_commit(&rig, image_rect(&rig.picture));
		settle(&rig);
		expect_picture(&rig);
	}
}
END_TEST

START_TEST(the_clock_is_one_that_the_controller_takes)
{
	static const struct {
		const char *panel;
		uint32_t hz;
	} clocks[] = {
		/* Raspberry Pi's overlays, and U8g2. */
		{ "sh1106", 4000000 }, { "ssd1351", 4500000 },	{ "ssd1331", 4500000 },
		{ "st7567", 4000000 }, { "ssd1322", 10000000 }, { "ssd1327", 4000000 },
	};

	start("panel=%s", clocks[_i].panel);
	ck_assert_uint_eq(rig_stats(&rig).bus_hz, clocks[_i].hz);
}
END_TEST

static void expect_level(uint8_t level, const char *command)
{
	forget_bus();
	rig.backend->ops->set_backlight(rig.backend, level, 0);
	rig_run_for(&rig, 100 * MS);
	expect_on_bus(command, NULL);
}

START_TEST(the_backlight_level_scales_the_contrast)
{
	static const char *const levels[][3] = {
		{ "ssd1306", "81 68|", "81 CF|" }, { "sh1106", "81 67|", "81 CD|" },
		{ "st7567", "81 1D|", "81 39|" },  { "ssd1351", "C1 65 41 65|", "C1 C8 80 C8|" },
		{ "ssd1331", "87 08|", "87 0F|" }, { "ssd1322", "C1 50|", "C1 9F|" },
		{ "ssd1327", "81 40|", "81 7F|" },
	};

	start("panel=%s", levels[_i][0]);
	expect_level(128, levels[_i][1]);
	expect_level(255, levels[_i][2]);
	expect_picture(&rig);
}
END_TEST

START_TEST(the_contrast_control_sets_the_full_level_and_outlasts_sleep)
{
	struct backend_request request = { .kind = REQUEST_CONTROL, .values = { 0x40 } };

	start("panel=sh1106");
	expect_level(128, "81 67|");
	ck_assert_int_eq(ask(&request), 0);
	expect_on_bus("81 40|", "81 21|", NULL);
	expect_level(255, "81 40|");
	set_power(&rig, POWER_SLEEP);
	forget_bus();
	set_power(&rig, POWER_ON);
	rig_run_for(&rig, SECOND);
	expect_on_bus("AF|", "81 40|", NULL);
	ck_assert_ptr_null(strstr(strstr(watch.bus, "AF|"), "81 CD|"));
}
END_TEST

START_TEST(level_0_outlasts_sleep_beside_a_chosen_contrast)
{
	struct backend_request request = { .kind = REQUEST_CONTROL, .values = { 0x40 } };

	start("panel=sh1106");
	ck_assert_int_eq(ask(&request), 0);
	expect_level(0, "81 00|");
	set_power(&rig, POWER_SLEEP);
	forget_bus();
	set_power(&rig, POWER_ON);
	expect_on_bus("81 40|", "81 00|", "AF|", NULL);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, the_same_window_can_be_written_again, 0, ARRAY_SIZE(cases));
	tcase_add_loop_test(tests, a_change_goes_out_in_the_controllers_commands, 0,
			    ARRAY_SIZE(cases));
	tcase_add_loop_test(tests, scattered_changes_reach_a_paged_panel, 0, 4);
	tcase_add_loop_test(tests, the_clock_is_one_that_the_controller_takes, 0, 6);
	tcase_add_loop_test(tests, the_backlight_level_scales_the_contrast, 0, 7);
	tcase_add_test(tests, level_0_outlasts_sleep_beside_a_chosen_contrast);
	tcase_add_test(tests, the_contrast_control_sets_the_full_level_and_outlasts_sleep);
}
