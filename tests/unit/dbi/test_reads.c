/* Reads from modules that answer on MISO, on SDA, with noise, or not at all. */
#include <errno.h>
#include <string.h>

#include "tests/unit/dbi/fixture.h"

static int n_messages_on_sda;

static void count_messages_on_sda(const char *message)
{
	n_messages_on_sda += strstr(message, "miso = sda") != NULL;
}

static int read_id(struct backend_request *request)
{
	*request = (struct backend_request){ REQUEST_READ_REGISTER, .index = 0x04, .size = 3 };
	return ask(request);
}

static void draw_whole_frames(int count)
{
	for (int i = 0; i < count; i++) {
		rig_update(&rig, image_rect(&rig.picture));
		settle(&rig);
	}
}

/* Everything that could make the engine read again. */
static void expect_no_more_reads(void)
{
	struct backend_request request;

	forget_bus();
	draw_whole_frames(1);
	rig_run_for(&rig, 10 * SECOND);
	set_power(&rig, POWER_OFF);
	set_power(&rig, POWER_ON);
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	ck_assert_int_eq(read_id(&request), -ENOTSUP);
	ck_assert_msg(!strstr(watch.bus, "read"), "%.900s", watch.bus);
	expect_picture(&rig);
}

START_TEST(a_module_that_cannot_answer_is_reset_and_not_read_again)
{
	static const char *const modules[] = { "sim-cs=no", "sim-miso=no", "sim-miso=low",
					       "sim-miso=noise" };
	static const char *const starts[] = { "", "sim-running=yes", "sim-supply=yes",
					      "take-over=no" };
	const char *last_read = NULL;

	start("panel=st7789-240x240 sim-te=no %s %s", modules[_i % 4], starts[_i / 4]);
	expect_picture(&rig);
	for (const char *at = watch.bus; (at = strstr(at, "read")); at++)
		last_read = at;
	ck_assert_ptr_nonnull(last_read);
	ck_assert_ptr_nonnull(strstr(last_read, "reset 1|"));
	ck_assert_str_eq(rig_stats(&rig).miso, "silent");
	expect_no_more_reads();
	ck_assert_int_eq(rig_stats(&rig).recoveries, 0);
}
END_TEST

static int n_messages_on_chip_select;

static void count_messages_on_chip_select(const char *message)
{
	n_messages_on_chip_select += strstr(message, "'chip-select = no'") != NULL;
}

START_TEST(without_a_reset_line_the_log_says_what_to_do_about_a_blank_screen)
{
	n_messages_on_chip_select = 0;
	watch.read_log = count_messages_on_chip_select;
	launch("panel=st7789-240x240 sim-te=no sim-cs=no sim-reset=%s", _i ? "no" : "yes");
	rig_run_for(&rig, PATIENCE);
	ck_assert_int_eq(n_messages_on_chip_select, _i);
}
END_TEST

START_TEST(a_module_that_could_not_be_reset_afterwards_is_never_read)
{
	static const char *const cases[] = { "chip-select=no", "chip-select=no sim-reset=no",
					     "spi-mode=3 sim-reset=no",
					     "take-over=yes sim-running=yes" };
	struct backend_request request;

	start("panel=st7789-240x240 sim-te=no sim-cs=no %s", cases[_i]);
	rig_run_for(&rig, 10 * SECOND);
	ck_assert_int_eq(read_id(&request), -ENOTSUP);
	ck_assert_msg(!strstr(watch.bus, "read"), "%.900s", watch.bus);
	ck_assert_str_eq(rig_stats(&rig).miso, _i < 2 ? "unwired" : "untested");
	draw_whole_frames(1);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_module_that_answers_is_reset_once)
{
	static const char *const cases[] = { "panel=st7789", "panel=st7789 sim-supply=yes",
					     "panel=ili9341 take-over=no", "panel=ili9325",
					     "sim-module=st7789" };

	start("%s", cases[_i]);
	ck_assert_str_eq(rig_stats(&rig).miso, "ok");
	ck_assert_ptr_null(strstr(strstr(watch.bus, "reset 0|"), "reset 1|"));
	expect_picture(&rig);
}
END_TEST

START_TEST(noise_on_miso_resets_nothing_and_is_never_taken_over)
{
	start("panel=st7735 miso=yes sim-te=no sim-miso=noise sim-running=yes health-check-ms=100 "
	      "sim-seed=%d",
	      _i + 1);
	rig_run_for(&rig, 200 * SECOND);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 0);
	ck_assert_int_eq(rig_report(&rig).resets, 1);
	ck_assert_str_eq(rig_stats(&rig).miso, "silent");
	expect_picture(&rig);
}
END_TEST

START_TEST(sda_gives_the_id_health_and_scan_line)
{
	struct backend_request request;

	start("%s sim-te=no sim-miso=sda miso=sda", _i ? "sim-module=st7789" : "panel=st7789");
	ck_assert_int_eq(read_id(&request), 0);
	ck_assert_mem_eq(request.bytes, "\x85\x85\x52", 3);
	draw_whole_frames(20);
	ck_assert_str_eq(rig_stats(&rig).sync, "scanline");
	ck_assert_str_eq(rig_stats(&rig).miso, "sda");
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
	rig_run_for(&rig, PATIENCE);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 1);
	expect_picture(&rig);
}
END_TEST

START_TEST(sda_falls_back_with_one_message)
{
	static const char *const cases[] = { "sim-miso=no", "sim-miso=noise", "sim-cs=no",
					     "sim-miso=yes", "sim-miso=sda" };

	watch.lacks_half_duplex = _i == 4;
	start("panel=st7789 miso=sda %s", cases[_i]);
	ck_assert_ptr_nonnull(strstr(watch.warning, _i == 4 ? "SPI_3WIRE" : "answer on SDA"));
	expect_no_more_reads();
	ck_assert_int_eq(watch.n_warnings, 1);
}
END_TEST

START_TEST(auto_never_drives_against_a_module_that_answers_on_sda)
{
	struct backend_request request;

	n_messages_on_sda = 0;
	watch.read_log = count_messages_on_sda;
	start("panel=st7789 sim-te=no sim-miso=sda");
	forget_bus();
	draw_whole_frames(3);
	rig_run_for(&rig, 10 * SECOND);
	ck_assert_ptr_null(strstr(watch.bus, "read"));
	ck_assert_str_eq(rig_stats(&rig).miso, "sda-unused");
	ck_assert_int_eq(n_messages_on_sda, 1);
	ck_assert_int_eq(read_id(&request), 0);
	ck_assert_mem_eq(request.bytes, "\x85\x85\x52", 3);
	expect_picture(&rig);
}
END_TEST

START_TEST(finding_a_panel_without_reads_names_the_fix)
{
	static const char *const cases[][2] = {
		{ "sim-miso=sda", "miso = sda" },
		{ "sim-cs=no chip-select=no", "cannot be read" },
		{ "sim-miso=noise", "no panel answers" },
	};

	launch("panel=auto sim-module=st7789 %s", cases[_i][0]);
	rig_run_for(&rig, 20 * SECOND);
	ck_assert_int_eq(rig.backend->status.phase, PHASE_ABSENT);
	ck_assert_ptr_nonnull(strstr(rig.backend->status.problem.text, cases[_i][1]));
	ck_assert_int_eq(rig_report(&rig).violations, 0);
}
END_TEST

START_TEST(a_controller_without_half_duplex_still_reads_miso)
{
	watch.lacks_half_duplex = true;
	start("panel=st7789 sim-te=no");
	ck_assert_str_eq(rig_stats(&rig).sync, "scanline");
	ck_assert_int_eq(watch.n_warnings, 0);
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(
		tests, without_a_reset_line_the_log_says_what_to_do_about_a_blank_screen, 0, 2);
	tcase_add_loop_test(tests, a_module_that_cannot_answer_is_reset_and_not_read_again, 0, 16);
	tcase_add_loop_test(tests, a_module_that_could_not_be_reset_afterwards_is_never_read, 0, 4);
	tcase_add_loop_test(tests, a_module_that_answers_is_reset_once, 0, 5);
	tcase_add_loop_test(tests, noise_on_miso_resets_nothing_and_is_never_taken_over, 0, 8);
	tcase_add_loop_test(tests, sda_gives_the_id_health_and_scan_line, 0, 2);
	tcase_add_loop_test(tests, sda_falls_back_with_one_message, 0, 5);
	tcase_add_test(tests, auto_never_drives_against_a_module_that_answers_on_sda);
	tcase_add_loop_test(tests, finding_a_panel_without_reads_names_the_fix, 0, 3);
	tcase_add_test(tests, a_controller_without_half_duplex_still_reads_miso);
}
