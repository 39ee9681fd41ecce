/* What a module does when it lacks a chip-select pin, or has one pin for data in and out. */
#include "tests/unit/sim/bench.h"

#define RED 0xff0000

static uint8_t read_power_mode(bool is_half_duplex)
{
	uint8_t answer;

	sim_panel_spi(panel, &(struct sim_spi_transfer){ now, now, false, 8, "\x0a", NULL, 1 });
	sim_panel_spi(panel, &(struct sim_spi_transfer){ now, now, false, 8, NULL, &answer, 1,
							 is_half_duplex });
	sim_panel_deselect(panel);
	return answer;
}

START_TEST(without_chip_select_a_read_is_the_last_thing_understood)
{
	plug_in("st7789", (struct sim_options){ .running = true, .lacks_chip_select = true });
	command("2C F8 00");
	ck_assert_uint_eq(read_power_mode(false), 0x9c);
	ck_assert_uint_eq(read_power_mode(false), 0xff);
	command("01 | 2C 00 1F");
	ck_assert_uint_eq(glass_at(0, 0), RED);
	assert_no_violation();
	sim_panel_begin_update(panel);
	assert_violation("no chip select");
	sim_panel_set_reset(panel, now, true);
	sim_panel_set_reset(panel, now += NS_PER_MS, false);
	now += NS_PER_S;
	ck_assert_uint_eq(read_power_mode(false), 0x08);
}
END_TEST

static const struct {
	bool answers_on_sda, is_half_duplex;
	uint8_t answer;
	const char *words;
} reads[] = {
	{ false, false, 0x9c, "" },
	{ false, true, 0xff, "" },
	{ true, true, 0x9c, "" },
	{ true, false, 0xff, "two drivers on SDA" },
};

START_TEST(sda_has_room_for_one_driver)
{
	plug_in("st7789", (struct sim_options){ .running = true,
						.answers_on_sda = reads[_i].answers_on_sda });
	ck_assert_uint_eq(read_power_mode(reads[_i].is_half_duplex), reads[_i].answer);
	assert_violation(reads[_i].words);
	ck_assert_uint_eq(verdict().violations, *reads[_i].words != '\0');
}
END_TEST

void add_wiring_tests(TCase *tests)
{
	tcase_add_test(tests, without_chip_select_a_read_is_the_last_thing_understood);
	tcase_add_loop_test(tests, sda_has_room_for_one_driver, 0, ARRAY_SIZE(reads));
}
