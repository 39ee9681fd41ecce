/* What goes on the wires, against bytes that were worked out from datasheets and drivers. */
#include <stdio.h>

#include "backends/bus/transport.h"
#include "tests/unit/bus/rig.h"

/* Each transfer as "[D/C MHz: words]", with "+N" for N bytes read. */
static char wire[2048];
static struct bytes answer;
static struct transport recorder;

#define NOTE(...) snprintf(wire + strlen(wire), sizeof(wire) - strlen(wire), __VA_ARGS__)

static int record(struct transport *transport, struct transfer *transfer)
{
	NOTE("[%d %u:", transfer->dc, transfer->hz / 1000000);
	for (size_t i = 0; transfer->bits_per_word == 8 && i < transfer->size; i++)
		NOTE(" %02X", ((const uint8_t *)transfer->tx)[i]);
	for (size_t i = 0; transfer->bits_per_word == 9 && i < transfer->size / 2; i++)
		NOTE(" %03X", ((const uint16_t *)transfer->tx)[i]);
	if (transfer->rx_size) {
		NOTE(" +%zu%s", transfer->rx_size, transfer->is_half_duplex ? " on SDA" : "");
		memcpy(transfer->rx, answer.data, transfer->rx_size);
	}
	NOTE("]");
	return 0;
}

static struct dbi_bus *start(const char *panel, const char *keys)
{
	static const struct transport_ops transport_ops = { record };
	static const struct dbi_bus_ops ops = { .write = transport_write, .read = transport_read };
	const struct dbi_bus_setup *setup = rig_setup(panel, keys);

	recorder = (struct transport){ .bus.ops = &ops };
	wire[0] = '\0';
	transport_init(&recorder, &transport_ops, setup, 32000000);
	transport_choose(&recorder, setup->panel);
	ck_assert_int_eq(transport_start(&recorder,
					 recorder.chosen.interface == PANEL_I2C
						 ? &i2c_framing
						 : spi_framing(&recorder, true),
					 TRANSPORT_MIN_MESSAGE, NULL),
			 0);
	return &recorder.bus;
}

static const struct {
	const char *panel, *keys;
	uint16_t command;
	bool is_pixels;
	const char *data, *wire;
} writes[] = {
	{ "st7789", "", 0x11, false, "", "[0 10: 11]" },
	{ "st7789", "", 0x2a, false, "00 00 00 EF", "[0 10: 2A][1 10: 00 00 00 EF]" },
	{ "st7789", "", 0x2c, true, "F8 00", "[0 10: 2C][1 32: F8 00]" },
	{ "st7789", "spi-hz=4000000", 0x2c, true, "F8 00", "[0 4: 2C][1 4: F8 00]" },
	{ "st7789", "spi-hz=80000000 spi-command-hz=20000000", 0x2c, true, "F8 00",
	  "[0 20: 2C][1 80: F8 00]" },
	{ "st7789", "interface=3-wire", 0x3a, false, "55", "[0 10: 03A 155]" },
	{ "st7789", "interface=3-wire spi-9-bit=packed", 0x3a, false, "55",
	  "[0 10: 00 00 00 00 00 00 00 00 3A AA 80 00 00 00 00 00 00 00]" },
	{ "st7789", "interface=3-wire spi-9-bit=packed", 0x2c, true, "00 00 00 00 00 00 00 FF",
	  "[0 10: 00 00 00 00 00 00 00 00 2C][0 32: 80 40 20 10 08 04 02 01 FF]" },
	{ "ili9486-waveshare", "", 0x2a, false, "00 00 01 3F",
	  "[0 10: 00 2A][1 10: 00 00 00 00 00 01 00 3F]" },
	{ "ili9486-waveshare", "spi-hz=16000000", 0x2c, true, "F8 00",
	  "[0 10: 00 2C][1 16: F8 00]" },
	{ "hd66773r", "spi-hz=5000000", 0x16, false, "7F 00", "[0 5: 70 00 16][0 5: 72 7F 00]" },
	{ "ili9325", "interface=4-wire spi-hz=5000000", 0x22, true, "F8 00",
	  "[0 5: 00 22][1 5: F8 00]" },
	{ "ssd1306", "interface=4-wire spi-hz=8000000", 0x81, false, "CF", "[0 8: 81][0 8: CF]" },
	{ "ssd1306", "interface=i2c spi-hz=1000000", 0x81, false, "CF", "[0 1: 00 81 CF]" },
	{ "ssd1306", "interface=i2c spi-hz=1000000", 0xe3, true, "01 02",
	  "[0 1: 00 E3][0 1: 40 01 02]" },
	{ "st7789", "interface=i2c spi-hz=1000000", 0x36, false, "48", "[0 1: 36 48]" },
};

START_TEST(writes_are_framed)
{
	struct dbi_bus *bus = start(writes[_i].panel, writes[_i].keys);

	ck_assert_int_eq(rig_write(bus, writes[_i].command, writes[_i].is_pixels, writes[_i].data),
			 0);
	ck_assert_str_eq(wire, writes[_i].wire);
	transport_stop(&recorder);
}
END_TEST

static const struct {
	const char *panel, *keys;
	uint16_t command;
	const char *miso, *wire, *data;
} reads[] = {
	{ "st7789", "", 0x0a, "9C", "[0 2: 0A +1]", "9C" },
	{ "st7789", "", 0x04, "C2 C2 A9 7F", "[0 2: 04 +4]", "85 85 52" },
	{ "st7789", "spi-hz=2000000", 0x0a, "9C", "[0 1: 0A +1]", "9C" },
	{ "st7789", "interface=3-wire", 0x0a, "9C", "[0 2: 00A +1]", "9C" },
	{ "ili9341", "", 0xd3, "93",
	  "[0 10: D9][1 10: 11][0 2: D3 +1][0 10: D9][1 10: 12][0 2: D3 +1][0 10: D9][1 10: 10]",
	  "93 93" },
	{ "ili9325", "spi-hz=5000000", 0x00, "FF 93 25", "[0 5: 70 00 00][0 2: 73 +3]", "93 25" },
	{ "st7789", "interface=3-wire spi-9-bit=packed", 0x0a, "", "", "00" },
	{ "ili9486-waveshare", "", 0x0a, "", "", "00" },
	{ "st7789", "miso=no", 0x0a, "", "", "00" },
	{ "st7789", "miso=sda", 0x0a, "9C", "[0 2: 0A +1 on SDA]", "9C" },
	{ "st7789", "chip-select=no", 0x0a, "", "", "00" },
	{ "st7789", "chip-select=no miso=yes", 0x0a, "", "", "00" },
};

START_TEST(reads_lose_their_dummy_bits)
{
	struct dbi_bus *bus = start(reads[_i].panel, reads[_i].keys);
	struct bytes expected = hex(reads[_i].data);
	uint8_t data[8] = { 0 };

	answer = hex(reads[_i].miso);
	ck_assert_int_eq(bus->info.can_read, answer.size > 0);
	ck_assert_int_eq(transport_read(bus, reads[_i].command, data, expected.size) == 0,
			 answer.size > 0);
	ck_assert_str_eq(wire, reads[_i].wire);
	ck_assert_mem_eq(data, expected.data, expected.size);
	transport_stop(&recorder);
}
END_TEST

START_TEST(no_chip_select_implies_mode_3)
{
	static const char *const keys[] = { "chip-select=yes", "chip-select=no",
					    "chip-select=no spi-mode=2" };
	static const int modes[] = { 0, 3, 2 };

	start("st7789", keys[_i]);
	ck_assert_int_eq(recorder.chosen.mode, modes[_i]);
	transport_stop(&recorder);
}
END_TEST

START_TEST(rows_are_gathered_into_full_messages)
{
	struct dbi_bus *bus = start("st7789", "");
	uint8_t rows[3][16];
	struct dbi_write write = { 0x2c, true, rows[0], 12, 3, 16, clock_now() + NS_PER_MS };

	for (size_t i = 0; i < sizeof(rows); i++)
		rows[i / 16][i % 16] = i;
	ck_assert_int_eq(transport_write(bus, &write, 1), 0);
	ck_assert_str_eq(wire,
			 "[0 10: 2C][1 32: 00 01 02 03 04 05 06 07 08 09 0A 0B 10 11 12 13 14 15 "
			 "16 17 18 19 1A 1B 20 21 22 23 24 25 26 27][1 32: 28 29 2A 2B]");
	ck_assert_int_eq(write.started, write.not_before);
	ck_assert_uint_eq(bus->bytes_sent, 37);
	transport_stop(&recorder);
}
END_TEST

void add_framing_tests(TCase *tests)
{
	tcase_add_loop_test(tests, writes_are_framed, 0, ARRAY_SIZE(writes));
	tcase_add_loop_test(tests, reads_lose_their_dummy_bits, 0, ARRAY_SIZE(reads));
	tcase_add_loop_test(tests, no_chip_select_implies_mode_3, 0, 3);
	tcase_add_test(tests, rows_are_gathered_into_full_messages);
}
