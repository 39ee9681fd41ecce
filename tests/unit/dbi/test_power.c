/* Starting, sleeping, the backlight, and what users set. The simulator checks every wait. */
#include <errno.h>
#include <string.h>

#include "panels/panel.h"
#include "tests/unit/dbi/fixture.h"

static bool is_absent(struct rig *which)
{
	return which->backend->status.phase == PHASE_ABSENT;
}

START_TEST(a_clean_start_lights_only_a_whole_frame)
{
	launch("panel=st7789 sim-supply=yes backlight-default=200");
	ck_assert_int_eq(rig.backend->status.phase, PHASE_STARTING);
	settle(&rig);
	expect_on_bus("light 0|", "supply 1|", "reset 1|", "reset 0|", "11|", "3A 55|", "35 00|",
		      "2C", "29|", "light 200|", NULL);
	ck_assert_int_eq(watch.pixel_bytes, 240 * 320 * 2);
	ck_assert_int_eq(rig_stats(&rig).frames, 1);
	expect_picture(&rig);
}
END_TEST

START_TEST(supply_and_reset_go_in_the_panels_order)
{
	start("panel=%s sim-supply=yes", panel_like("st7789", "[power]\nreset-first = yes"));
	expect_on_bus("reset 1|", "supply 1|", "reset 0|", NULL);
	expect_picture(&rig);
}
END_TEST

START_TEST(without_a_reset_pin_a_command_resets)
{
	launch("panel=ili9341 sim-reset=no sim-running=yes take-over=no");
	while (!strstr(watch.bus, "01|"))
		rig_run_for(&rig, MS);
	/* As long as Linux's drm_mipi_dbi.c waits. */
	rig_run_for(&rig, 118 * MS);
	ck_assert_str_eq(watch.bus, "light 0|01|");
	settle(&rig);
	expect_picture(&rig);
}
END_TEST

/* MarlinFirmware/Marlin PR 28555: a cold module lost a MADCTL that came 20 ms after sleep-out. */
START_TEST(our_set_up_waits_120_ms_after_sleep_out)
{
	launch("panel=%s", panel_like("st7789", "[init]\ncommand = 11\ndelay = 20\ncommand = 13"));
	while (!strstr(watch.bus, "11|"))
		rig_run_for(&rig, MS);
	rig_run_for(&rig, 118 * MS);
	ck_assert_str_eq(strstr(watch.bus, "11|"), "11|13|");
	rig_run_for(&rig, 3 * MS);
	expect_on_bus("13|", "36 00|", NULL);
}
END_TEST

START_TEST(a_running_panel_is_taken_over_without_a_flash)
{
	static const char *const cases[] = { "panel=st7789", "sim-module=st7789",
					     "panel=st7789 sim-miso=no take-over=yes",
					     "panel=ili9341 sim-supply=yes backlight-fade-ms=300" };

	start("%s sim-running=yes", cases[_i]);
	ck_assert_int_eq(rig_report(&rig).resets, 0);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_msg(!strstr(watch.bus, "light 0|") && !strstr(watch.bus, "|28|") &&
			      !strstr(watch.bus, "|11|"),
		      "%s", watch.bus);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_panel_not_known_to_run_is_reset)
{
	start("panel=st7789 sim-running=yes %s", _i ? "take-over=no" : "sim-miso=no");
	expect_on_bus("light 0|", "reset 1|", "11|", NULL);
	expect_picture(&rig);
}
END_TEST

START_TEST(auto_finds_the_panel_by_its_id)
{
	static const char *const cases[][2] = {
		{ "", "ili9341" },
		{ "", "st7789" },
		{ "sim-supply=yes", "ili9488" },
		{ "", "st7735" },
		{ "panel-candidates=ili9341,st7789-135x240", "st7789-135x240" },
	};

	start("panel=auto %s sim-module=%s", cases[_i][0], cases[_i][1]);
	ck_assert_str_eq(rig.backend->info.panel->name, cases[_i][1]);
	/* That would let go of the reset and supply lines. */
	ck_assert_int_eq(watch.n_disconnects, 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(auto_keeps_probing_until_a_panel_answers)
{
	launch("panel=auto panel-candidates=ili9341,ili9488 sim-module=ili9488");
	inject(&rig, SIM_FAULT_UNPLUGGED, 10 * SECOND);
	ck_assert(rig_run_until(&rig, is_absent, PATIENCE));
	ck_assert_ptr_nonnull(strstr(rig.backend->status.problem.text, "no panel answers"));
	rig_run_for(&rig, 9 * SECOND);
	ck_assert(is_absent(&rig));
	ck_assert_int_eq(rig_stats(&rig).frames, 0);
	ck_assert_int_eq(watch.n_warnings, 1);
	settle(&rig);
	ck_assert_int_eq(rig.backend->info.width, 320);
	expect_picture(&rig);
}
END_TEST

START_TEST(dark_modes_keep_their_order_and_the_bus_silent)
{
	enum power_mode mode = _i;
	uint64_t wakeups;

	start("panel=st7789 sim-supply=yes");
	forget_bus();
	set_power(&rig, mode);
	ck_assert_str_eq(watch.bus, mode == POWER_SCREEN_OFF ? "light 0|28|"
				    : mode == POWER_SLEEP    ? "light 0|28|10|"
							     : "light 0|28|10|reset 1|supply 0|");
	forget_bus();
	rig_update(&rig, rig_random_rect(&rig));
	virtual_run_for(SECOND);
	wakeups = virtual_wakeups();
	virtual_run_for(60 * SECOND);
	ck_assert_int_eq(virtual_wakeups(), wakeups);
	ck_assert_str_eq(watch.bus, "");

	set_power(&rig, POWER_ON);
	expect_on_bus("2C", "29|", "light 255|", NULL);
	ck_assert_int_eq(strstr(watch.bus, "reset") != NULL, mode == POWER_OFF);
	expect_picture(&rig);
}
END_TEST

START_TEST(rapid_toggling_cuts_no_wait_short)
{
	static const char *const cases[] = { "panel=st7789 sim-supply=yes",
					     "panel=ili9341 backlight-fade-ms=40",
					     "panel=st7735 sim-te=no sim-miso=no sim-reset=no",
					     "panel=ssd1788", "panel=ili9325" };

	launch("%s", cases[_i]);
	for (int i = 0; i < 300; i++) {
		int mode = random_between(&rig.seed, -2, POWER_OFF);

		rig.backend->ops->set_power(rig.backend, MAX(mode, POWER_ON));
		rig_update(&rig, (struct rect){ i % 50, 3, 9, 9 });
		rig_run_for(&rig, random_between(&rig.seed, 0, i % 3 ? 20 * MS : 250 * MS));
	}
	set_power(&rig, POWER_SLEEP);
	set_power(&rig, POWER_ON);
	settle(&rig);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(a_panel_that_lost_power_asleep_is_initialised_again)
{
	static const char *const cases[] = { "panel=st7789", "panel=ili9488",
					     "panel=ili9488 sim-te=no", "panel=st7789 sim-miso=no",
					     "panel=st7789 sim-te=no sim-miso=no" };

	start("%s", cases[_i]);
	set_power(&rig, POWER_SLEEP);
	inject(&rig, SIM_FAULT_POWER_LOSS, 100 * MS);
	rig_run_for(&rig, SECOND);
	forget_bus();
	set_power(&rig, POWER_ON);
	expect_on_bus("reset 1|", "E0", "2C", "29|", NULL);
	expect_picture(&rig);
}
END_TEST

START_TEST(the_backlight_fades_and_keeps_its_level_over_sleep)
{
	start("panel=st7789 backlight-fade-ms=100");
	rig.backend->ops->set_backlight(rig.backend, 55, SECOND);
	ck_assert_int_eq(rig.backend->status.backlight, 55);
	rig_run_for(&rig, SECOND / 2);
	ck_assert_double_eq_tol(rig_report(&rig).backlight, 155, 4);
	rig_run_for(&rig, SECOND);
	ck_assert_int_eq(rig_report(&rig).backlight, 55);

	forget_bus();
	set_power(&rig, POWER_SLEEP);
	expect_on_bus("light 50|", "light 0|", "28|", NULL);
	rig.backend->ops->set_backlight(rig.backend, 99, 0);
	rig_run_for(&rig, SECOND);
	ck_assert_int_eq(rig_report(&rig).backlight, 0);
	set_power(&rig, POWER_ON);
	ck_assert_int_eq(rig_report(&rig).backlight, 99);
	expect_picture(&rig);
}
END_TEST

START_TEST(the_panels_own_register_can_be_the_backlight)
{
	start("panel=%s sim-backlight=no backlight-max=128",
	      panel_like("st7789", "[backlight]\ncommand = 51"));
	expect_on_bus("11|", "51 00|", "29|", "51 80|", NULL);
	forget_bus();
	set_power(&rig, POWER_SLEEP);
	ck_assert_str_eq(watch.bus, "51 00|28|10|");
	stop();
	start("panel=st7789 sim-backlight=no");
	ck_assert_int_eq(rig.backend->status.backlight, -1);
}
END_TEST

static struct backend_request control(const char *name, int32_t value)
{
	const struct panel *panel = rig.backend->info.panel;

	return (struct backend_request){ REQUEST_CONTROL,
					 .index = panel_find_control(panel, name) - panel->controls,
					 .values = { value } };
}

static int register_value(uint16_t command)
{
	uint8_t value = 0;

	return sim_panel_get_register(rig.sim, command, &value, 1) ? value : -1;
}

START_TEST(settings_survive_sleep_and_recovery)
{
	struct backend_request request;

	start("panel=st7789 sim-supply=yes");
	request = control("vcom", 0x11);
	ck_assert_int_eq(ask(&request), 0);
	ck_assert_int_eq(register_value(0xbb), 0x11);
	request = (struct backend_request){ REQUEST_WRITE_REGISTER, .index = 0xc3, .size = 1,
					    .bytes = { 0x0e } };
	ck_assert_int_eq(ask(&request), 0);

	set_power(&rig, _i ? POWER_OFF : POWER_SLEEP);
	forget_bus();
	request = control("vcom", 0x22);
	ck_assert_int_eq(ask(&request), 0);
	ck_assert_str_eq(watch.bus, "");
	set_power(&rig, POWER_ON);
	ck_assert_int_eq(register_value(0xbb), 0x22);

	inject(&rig, SIM_FAULT_RESET_GLITCH, 0);
	rig_run_for(&rig, PATIENCE);
	ck_assert_int_eq(register_value(0xbb), 0x22);
	ck_assert_int_eq(register_value(0xc3), 0x0e);
	expect_picture(&rig);
}
END_TEST

static int write_register(uint32_t index, uint8_t value)
{
	return ask(&(struct backend_request){ REQUEST_WRITE_REGISTER, .index = index, .size = 1,
					      .bytes = { value } });
}

START_TEST(raw_writes_are_replayed_in_order_and_never_fill_the_cache)
{
	start("panel=st7789");
	for (int i = 0; i < 200; i++)
		ck_assert_int_eq(write_register(0xc3 + i % 2, i % 16), 0);
	/* As a register page is selected, written and left. */
	ck_assert_int_eq(write_register(0xdf, 1), 0);
	ck_assert_int_eq(write_register(0xbb, 0x22), 0);
	ck_assert_int_eq(write_register(0xdf, 0), 0);
	forget_bus();
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	ck_assert_ptr_nonnull(strstr(watch.bus, "C3 06|C4 07|DF 01|BB 22|DF 00|"));
}
END_TEST

START_TEST(a_new_line_rate_is_followed_without_a_tear)
{
	struct backend_request request;

	start("panel=st7789");
	request = control("line-rate", 0x1f);
	ck_assert_int_eq(ask(&request), 0);
	ck_assert_str_eq(rig_stats(&rig).te, "ok");
	for (int i = 0; i < 20; i++) {
		rig_update(&rig, image_rect(&rig.picture));
		settle(&rig);
	}
	ck_assert_double_eq_tol(rig.backend->info.refresh_hz, 39, 0.3);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
	ck_assert_int_eq(watch.n_warnings, 0);
}
END_TEST

START_TEST(partial_mode_is_rounded_and_is_no_fault)
{
	struct backend_request request = { REQUEST_PARTIAL, .rows = { 0, 10, 240, 19 } };

	start("panel=%s", panel_like("st7789", "partial-align = 4"));
	ck_assert_int_eq(ask(&request), 0);
	ck_assert(rect_equal(request.rows, (struct rect){ 0, 8, 240, 24 }));
	expect_on_bus("30 00 08 00 1F|", "12|", NULL);
	rig_run_for(&rig, 10 * SECOND);
	ck_assert_int_eq(rig_stats(&rig).recoveries, 0);
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_REINIT }), 0);
	ck_assert(rig_report(&rig).partial);

	request.rows = (struct rect){ 0 };
	ck_assert_int_eq(ask(&request), 0);
	expect_picture(&rig);
}
END_TEST

START_TEST(raw_registers_are_read_or_refused_with_a_reason)
{
	struct backend_request id = { REQUEST_READ_REGISTER, .index = 0x04, .size = 3 };

	start("panel=st7789");
	ck_assert_int_eq(ask(&id), 0);
	ck_assert_mem_eq(id.bytes, "\x85\x85\x52", 3);
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_WRITE_REGISTER, .index = 0x10 }),
			 -EINVAL);
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_WRITE_REGISTER, .index = 0x100 }),
			 -ERANGE);
	ck_assert_int_eq(ask(&(struct backend_request){ REQUEST_CONTROL, .index = 15 }), -ENOENT);
	set_power(&rig, POWER_SLEEP);
	ck_assert_int_eq(ask(&id), -EAGAIN);
	ck_assert_ptr_nonnull(strstr(id.error.text, "displayctl wake"));
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_test(tests, a_clean_start_lights_only_a_whole_frame);
	tcase_add_test(tests, supply_and_reset_go_in_the_panels_order);
	tcase_add_test(tests, without_a_reset_pin_a_command_resets);
	tcase_add_test(tests, our_set_up_waits_120_ms_after_sleep_out);
	tcase_add_loop_test(tests, a_running_panel_is_taken_over_without_a_flash, 0, 4);
	tcase_add_loop_test(tests, a_panel_not_known_to_run_is_reset, 0, 2);
	tcase_add_loop_test(tests, auto_finds_the_panel_by_its_id, 0, 5);
	tcase_add_test(tests, auto_keeps_probing_until_a_panel_answers);
	tcase_add_loop_test(tests, dark_modes_keep_their_order_and_the_bus_silent, POWER_SCREEN_OFF,
			    POWER_OFF + 1);
	tcase_add_loop_test(tests, rapid_toggling_cuts_no_wait_short, 0, 5);
	tcase_add_loop_test(tests, a_panel_that_lost_power_asleep_is_initialised_again, 0, 5);
	tcase_add_test(tests, the_backlight_fades_and_keeps_its_level_over_sleep);
	tcase_add_test(tests, the_panels_own_register_can_be_the_backlight);
	tcase_add_loop_test(tests, settings_survive_sleep_and_recovery, 0, 2);
	tcase_add_test(tests, raw_writes_are_replayed_in_order_and_never_fill_the_cache);
	tcase_add_test(tests, a_new_line_rate_is_followed_without_a_tear);
	tcase_add_test(tests, partial_mode_is_rounded_and_is_no_fault);
	tcase_add_test(tests, raw_registers_are_read_or_refused_with_a_reason);
}
