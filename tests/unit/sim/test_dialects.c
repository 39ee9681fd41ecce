#include "tests/unit/sim/bench.h"

#define RUNNING_ON(wires) ((struct sim_options){ .interface = (wires), .running = true })
#define RED 0xff0000
#define WHITE 0xffffff

static void send_all(const char *transfers)
{
	for (; transfers; transfers = strchr(transfers, '|'))
		send_raw(false, transfers += *transfers == '|');
}

static bool send_i2c(const char *message)
{
	struct bytes bytes = hex(message);

	return sim_panel_i2c_write(panel, now, now, bytes.data, bytes.size);
}

START_TEST(nine_bit_words_may_come_packed_in_bytes)
{
	plug_in("st7789", RUNNING_ON(SIM_SPI_3_WIRE));
	send_all("00 00 00 00 00 00 00 00 2C | FC 40 00 00 00 00 00 00 00");
	ck_assert_uint_eq(glass_at(0, 0), RED);
	assert_no_violation();
	send_all("00 00");
	assert_violation("7 bits into a word");
}
END_TEST

START_TEST(shift_registers_need_widened_parameters)
{
	plug_in("ili9486-waveshare", RUNNING_ON(SIM_SPI_16_BIT));
	send_raw(false, "00 2A");
	send_raw(true, "00 01 00 3F 00 01 00 3F");
	send_raw(false, "00 2C");
	send_raw(true, "F8 00");
	ck_assert_uint_eq(glass_at(319, 0), RED);
	assert_no_violation();
	send_raw(false, "00 2A");
	send_raw(true, "00 00 01 3F");
	send_raw(false, "00 2C");
	assert_violation("2 of its 4");
}
END_TEST

static const struct {
	const char *module;
	enum sim_interface interface;
	uint32_t words[2], color;
	size_t n_words;
} strobes[] = {
	{ "st7789", SIM_PARALLEL_8, { 0x84, 0x01 }, 0x848208, 2 },
	{ "st7789", SIM_PARALLEL_16, { 0x8401 }, 0x848208, 1 },
	{ "st7789\nformats = rgb666", SIM_PARALLEL_9, { 0x102, 0x041 }, 0x824504, 2 },
	{ "st7789\nformats = rgb666", SIM_PARALLEL_18, { 0x20441 }, 0x824504, 1 },
};

START_TEST(parallel_buses_carry_pixels_and_reads)
{
	plug_in(strobes[_i].module, RUNNING_ON(strobes[_i].interface));
	sim_panel_parallel_write(panel, now, now, false, (uint32_t[]){ 0x2c }, 1);
	sim_panel_parallel_write(panel, now, now, true, strobes[_i].words, strobes[_i].n_words);
	ck_assert_uint_eq(glass_at(0, 0), strobes[_i].color);
	sim_panel_parallel_write(panel, now, now, false, (uint32_t[]){ 0x04 }, 1);
	sim_panel_parallel_read(panel, now);
	ck_assert_uint_eq(sim_panel_parallel_read(panel, now), 0x85);
	assert_no_violation();
}
END_TEST

START_TEST(hd66773r_packs_window_and_address)
{
	plug_in("hd66773r", RUNNING_ON(SIM_SPI_START_BYTE));
	send_all("70 00 16 | 72 0B 0A | 70 00 17 | 72 15 14 | 70 00 21 | 72 14 0B");
	send_all("70 00 22 | 72 F8 00 | 72 FF FF");
	ck_assert_uint_eq(glass_at(11, 20), RED);
	ck_assert_uint_eq(glass_at(10, 21), WHITE);
	send_all("70 00 07 | 72 00 00 | 70 00 03 | 72 00 01");
	ck_assert(!verdict().awake && !verdict().display_on);
	assert_no_violation();
	send_all("74 00 07");
	assert_violation("start byte");
}
END_TEST

START_TEST(ili9325_follows_its_entry_mode)
{
	plug_in("ili9325", RUNNING_ON(SIM_SPI_START_BYTE));
	send_all("70 00 00");
	ck_assert_uint_eq(ask("73", 3), 0x9325);
	send_all("70 00 03 | 72 10 18 | 70 00 20 | 72 00 05 | 70 00 21 | 72 01 00");
	send_all("70 00 22 | 72 F8 00 FF FF");
	ck_assert_uint_eq(glass_at(5, 256), RED);
	ck_assert_uint_eq(glass_at(5, 255), WHITE);
	assert_no_violation();
	send_all("70 00 50 | 72 00 06 | 70 00 22");
	assert_violation("not around the address");
}
END_TEST

START_TEST(wide_registers_take_one_strobe)
{
	plug_in("ili9325", RUNNING_ON(SIM_PARALLEL_16));
	sim_panel_parallel_write(panel, now, now, false, (uint32_t[]){ 0x0021 }, 1);
	sim_panel_parallel_write(panel, now, now, true, (uint32_t[]){ 0x013f }, 1);
	sim_panel_parallel_write(panel, now, now, false, (uint32_t[]){ 0x0022 }, 1);
	sim_panel_parallel_write(panel, now, now, true, (uint32_t[]){ 0xf800 }, 1);
	ck_assert_uint_eq(glass_at(0, 319), RED);
}
END_TEST

START_TEST(ssd1788_has_two_pixels_a_column)
{
	plug_in("ssd1788", RUNNING_ON(SIM_SPI_4_WIRE));
	command("15 30 30 | 75 43 43 | 5C F0 01 23");
	ck_assert_uint_eq(glass_at(96, 67), RED);
	ck_assert_uint_eq(glass_at(97, 67), 0x112233);
	assert_no_violation();
	command("15 30 31 | 5C");
	assert_violation("not inside GRAM");
}
END_TEST

START_TEST(ssd1306_takes_pages_on_spi)
{
	plug_in("ssd1306", RUNNING_ON(SIM_SPI_4_WIRE));
	send_raw(false, "20 00 21 7E 7F 22 06 07");
	send_raw(true, "01 00 00 80");
	ck_assert_uint_eq(glass_at(126, 48) & glass_at(127, 63), WHITE);
	ck_assert_uint_eq(glass_at(126, 49) | glass_at(127, 62), 0);
	send_raw(false, "C0");
	ck_assert_uint_eq(glass_at(127, 0), WHITE);
	assert_no_violation();
	command("81 7F");
	assert_violation("0 of its 1");
}
END_TEST

START_TEST(ssd1306_follows_control_bytes_on_i2c)
{
	uint8_t status;

	plug_in("ssd1306", RUNNING_ON(SIM_I2C));
	ck_assert(send_i2c("80 20 80 02 80 B2 80 05 80 11 40 04"));
	ck_assert_uint_eq(glass_at(0x15, 18), WHITE);
	ck_assert(send_i2c("00 AE") && sim_panel_i2c_read(panel, now, &status, 1));
	ck_assert_uint_eq(status, 0x40);
	assert_no_violation();
	sim_panel_inject(panel, SIM_FAULT_UNPLUGGED, now, TIME_NEVER);
	ck_assert(!send_i2c("00 AF"));
}
END_TEST

void add_dialect_tests(TCase *tests)
{
	tcase_add_test(tests, nine_bit_words_may_come_packed_in_bytes);
	tcase_add_test(tests, shift_registers_need_widened_parameters);
	tcase_add_loop_test(tests, parallel_buses_carry_pixels_and_reads, 0, ARRAY_SIZE(strobes));
	tcase_add_test(tests, hd66773r_packs_window_and_address);
	tcase_add_test(tests, ili9325_follows_its_entry_mode);
	tcase_add_test(tests, wide_registers_take_one_strobe);
	tcase_add_test(tests, ssd1788_has_two_pixels_a_column);
	tcase_add_test(tests, ssd1306_takes_pages_on_spi);
	tcase_add_test(tests, ssd1306_follows_control_bytes_on_i2c);
}
