/* Shipped panels against facts from outside drivers: the bytes sent, and the simulated glass. */
#include "backends/bus/transport.h"
#include "backends/sim/model.h"
#include "tests/unit/dbi/fixture.h"

/* The start of each panel with its default wiring. Entries are in bus order. */
static const struct {
	const char *name, *entries[5];
} pinned[] = {
	/* Linux tiny/ili9341.c at rotation 0. */
	{ "ili9341", { "36 48|", "3A 55|", "20|", "2A 00 00 00 EF|", "2B 00 00 01 3F|" } },
	/* Linux fb_ili9481.c at rotation 0. On SPI, LovyanGFX sends these four 18-bit pixels. */
	{ "ili9481", { "36 09|", "3A 66|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* LovyanGFX Panel_ILI948x.hpp at rotation 0. */
	{ "ili9486", { "36 08|", "3A 66|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	{ "hx8357b", { "36 08|", "3A 66|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* TFT_eSPI ILI9488_Rotation.h at rotation 0. */
	{ "ili9488", { "36 48|", "3A 66|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* Linux tiny/ili9486.c at 270 degrees. */
	{ "ili9486-waveshare",
	  { "36 48|", "3A 55|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* Adafruit's PiTFT firmware at rotation 0; Linux tiny/hx8357d.c at 180 degrees. */
	{ "hx8357d", { "36 00|", "3A 55|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* LovyanGFX Panel_ST7796.hpp at rotation 0. */
	{ "st7796", { "36 08|", "3A 55|", "20|", "2A 00 00 01 3F|", "2B 00 00 01 DF|" } },
	/* LovyanGFX Panel_GC9A01.hpp at rotation 0; inversion from TFT_eSPI GC9A01_Init.h. */
	{ "gc9a01", { "36 08|", "3A 55|", "21|", "2A 00 00 00 EF|", "2B 00 00 00 EF|" } },
	/* TFT_eSPI's green tabs at rotation 0 send C8. displayd adds ML, which moves no pixel. */
	{ "st7735", { "36 D8|", "3A 55|", "20|", "2A 00 02 00 81|", "2B 00 01 00 A0|" } },
	{ "st7735-128x128", { "36 D8|", "3A 55|", "20|", "2A 00 00 00 7F|", "2B 00 20 00 9F|" } },
	{ "st7735-80x160", { "36 D8|", "3A 55|", "21|", "2A 00 1A 00 69|", "2B 00 01 00 A0|" } },
	/* Waveshare's LCD_1in44.py, unturned. */
	{ "st7735-waveshare", { "36 08|", "3A 55|", "20|", "2A 00 02 00 81|", "2B 00 01 00 80|" } },
	/* Linux fb_st7789v.c at rotation 0, with the offsets of TFT_eSPI ST7789_Rotation.h. */
	{ "st7789", { "36 00|", "3A 55|", "21|", "2A 00 00 00 EF|", "2B 00 00 01 3F|" } },
	{ "st7789-135x240", { "36 00|", "3A 55|", "21|", "2A 00 34 00 BA|", "2B 00 28 01 17|" } },
	{ "st7789-170x320", { "36 00|", "3A 55|", "21|", "2A 00 23 00 CC|", "2B 00 00 01 3F|" } },
	{ "st7789-172x320", { "36 00|", "3A 55|", "21|", "2A 00 22 00 CD|", "2B 00 00 01 3F|" } },
	{ "st7789-240x240", { "36 00|", "3A 55|", "21|", "2A 00 00 00 EF|", "2B 00 00 00 EF|" } },
	{ "st7789-240x280", { "36 00|", "3A 55|", "21|", "2A 00 00 00 EF|", "2B 00 14 01 2B|" } },
	/* Linux fb_ili9325.c at rotation 0, with BGR: scan directions, entry mode and window. */
	{ "ili9325", { "01 01 00|", "03 10 30|", "60 A7 00|", "51 00 EF|", "53 01 3F|" } },
	/* Rockbox lcd-x5.c, unflipped: driver output, and each end << 8 | start. */
	{ "hd66773r", { "01 03 13|", "16 7F 00|", "17 9F 00|", "21 00 00|" } },
	/* Linux fb_ssd1306.c. */
	{ "ssd1306", { "A1|", "C8|", "A6|", "21 00 7F|", "22 00 07|" } },
	/* Texas Instruments' omap3_spi_seclcd.h: 49 columns by 68 rows, at 12 bits. */
	{ "ssd1788", { "BC 00 00 02|", "A7|", "15 00 30|", "75 00 43|" } },
};

START_TEST(a_shipped_panel_sends_what_outside_drivers_send)
{
	const char *const *entries = pinned[_i].entries;

	/* Paced updates would cut the window into bands. */
	start("panel=%s sync=none", pinned[_i].name);
	expect_on_bus(entries[0], entries[1], entries[2], entries[3], entries[4], NULL);
	expect_picture(&rig);
}
END_TEST

static const struct {
	const char *base, *mistake;
} mistakes[] = {
	{ "st7789-135x240", "offset = 53,40" },
	{ "st7789-135x240", "offset = 52,39" },
	{ "st7789-240x240", "offset = 0,80" },
	{ "st7789", "color-order = bgr" },
	{ "st7789", "invert = no" },
	{ "st7789", "mirror-x = yes" },
	{ "st7789", "mirror-y = yes" },
	{ "ili9341", "mirror-x = no" },
	{ "ili9341", "color-order = rgb" },
	{ "ili9481", "madctl-extra = 02" },
	{ "gc9a01", "invert = no" },
	{ "st7735-80x160", "offset = 24,1" },
	{ "ssd1306", "mirror-y = no" },
	{ "ssd1788", "invert = no" },
};

START_TEST(a_wrong_file_shows_a_wrong_picture_unless_it_is_the_module)
{
	const char *path = panel_like(mistakes[_i].base, mistakes[_i].mistake);

	start("panel=%s", path);
	/* On a monochrome panel, the first picture is all white. */
	rig_update(&rig, (struct rect){ 1, 1, 8, 8 });
	settle(&rig);
	ck_assert_int_gt(rig_count_wrong_pixels(&rig), 0);
	/* After a wrong offset, the last warning is about the pixels that were never written. */
	ck_assert_ptr_nonnull(strstr(watch.warning, strstr(mistakes[_i].mistake, "offset")
							    ? "lit before"
							    : "set sim-module"));
	stop();
	start("panel=%s sim-module=%s", path, path);
	expect_picture(&rig);
}
END_TEST

/* A known variant, an unknown size, and a vendor's sequence for some other module. */
static const char *const other_modules[][2] = {
	{ "st7735", "offset = 0,0\ngram = 128x160\ncolor-order = rgb" },
	{ "st7789", "size = 76x284\noffset = 82,18\ninvert = no" },
	{ "st7789", "invert = no\n[init]\ncommand = 11\ndelay = 120\ncommand = 3A 55" },
};

START_TEST(a_file_for_another_module_is_believed)
{
	start("panel=%s", panel_like(other_modules[_i][0], other_modules[_i][1]));
	expect_picture(&rig);
	ck_assert_int_eq(watch.n_warnings, 0);
}
END_TEST

START_TEST(only_a_module_file_can_change_the_id)
{
	const char *path = panel_like("ili9488", "id = 04: 12 34 56");

	launch("panel=auto panel-candidates=%s", path);
	rig_run_for(&rig, PATIENCE);
	ck_assert_int_eq(rig.backend->status.phase, PHASE_ABSENT);
	stop();
	start("panel=auto panel-candidates=%s sim-module=%s", path, path);
	expect_picture(&rig);
}
END_TEST

/* The released ili9341.panel had the first of these. */
static const char *const scanline_files[][3] = {
	{ "ili9341", "[bus]\nscanline-dummy-bits = 8", "none" },
	{ "ili9341", "", "scanline" },
	{ "st7789", "", "scanline" },
};

START_TEST(the_scan_line_is_read_as_the_controller_gives_it)
{
	start("panel=%s sim-te=no", panel_like(scanline_files[_i][0], scanline_files[_i][1]));
	for (int i = 0; i < 10; i++) {
		rig_update(&rig, rig_random_rect(&rig));
		settle(&rig);
	}
	ck_assert_str_eq(rig_stats(&rig).sync, scanline_files[_i][2]);
}
END_TEST

/* Windows that share their columns or their rows, at any point of the scan and of a check. */
static const char *const quirky[] = {
	"panel=gc9a01",
	"panel=st7796 health-check-ms=20",
	"panel=st7789 sync=scanline",
};

START_TEST(small_updates_land_whole_on_each_controller)
{
	start("%s", quirky[_i]);
	for (int i = 0; i < 150; i++) {
		for (int part = 0; part < 1 + i % 6; part++)
			rig_update(&rig, (struct rect){ i / 2 % 2 * 100, i / 3 % 2 * 20 + 36 * part,
							60, 16 });
		settle(&rig);
		rig_run_for(&rig, i * 137 * NS_PER_US);
	}
	expect_picture(&rig);
	ck_assert_int_eq(rig_report(&rig).torn_updates, 0);
}
END_TEST

START_TEST(an_ili9488_is_found_on_either_bus)
{
	start("panel=auto sim-module=ili9488 interface=%s", _i ? "parallel-8" : "4-wire");
	ck_assert_str_eq(rig.backend->info.panel->name, "ili9488");
}
END_TEST

/* Its serial clock cycle is at least 100 ns, as u8g2 quotes the datasheet. */
START_TEST(an_ssd1306_is_not_overclocked)
{
	struct transport transport = { .asked = { .interface = -1, .mode = -1 },
				       .usual_hz = TRANSPORT_USUAL_SPI_HZ };
	struct panel *panel;

	ck_assert_int_eq(panel_load("ssd1306", &panel, NULL), 0);
	transport_choose(&transport, panel);
	ck_assert_uint_le(transport.chosen.pixel_hz, 10000000);
	panel_destroy(panel);
}
END_TEST

START_TEST(every_shipped_panel_has_a_model_and_a_known_glass)
{
	char **names = panel_list();
	int count = 0;

	for (char **name = names; *name; name++) {
		struct panel *file;
		struct sim_module module;

		if (panel_load(*name, &file, NULL) < 0)
			continue;
		module = sim_module_choose(
			&(struct sim_options){ .module = file, .prefers_known_module = true });
		if (file->mode == PANEL_COMMAND_MODE) {
			ck_assert_msg(module.glass.name != file->name, "%s has no known glass",
				      *name);
			ck_assert_msg(!module.contradicts_file, "%s contradicts its glass", *name);
			ck_assert_int_eq(module.model.gram_width, file->gram_width);
			ck_assert_int_eq(module.model.gram_height, file->gram_height);
			count++;
		}
		panel_destroy(file);
	}
	panel_list_free(names);
	ck_assert_int_ge(count, ARRAY_SIZE(pinned));
}
END_TEST

void add_tests(TCase *tests)
{
	fixture_add(tests);
	tcase_add_loop_test(tests, a_shipped_panel_sends_what_outside_drivers_send, 0,
			    ARRAY_SIZE(pinned));
	tcase_add_loop_test(tests, a_wrong_file_shows_a_wrong_picture_unless_it_is_the_module, 0,
			    ARRAY_SIZE(mistakes));
	tcase_add_loop_test(tests, a_file_for_another_module_is_believed, 0,
			    ARRAY_SIZE(other_modules));
	tcase_add_test(tests, only_a_module_file_can_change_the_id);
	tcase_add_loop_test(tests, the_scan_line_is_read_as_the_controller_gives_it, 0,
			    ARRAY_SIZE(scanline_files));
	tcase_add_loop_test(tests, small_updates_land_whole_on_each_controller, 0,
			    ARRAY_SIZE(quirky));
	tcase_add_loop_test(tests, an_ili9488_is_found_on_either_bus, 0, 2);
	tcase_add_test(tests, an_ssd1306_is_not_overclocked);
	tcase_add_test(tests, every_shipped_panel_has_a_model_and_a_known_glass);
}
