#include "tests/unit/sim/bench.h"

#include <stdio.h>

#include "common/log.h"
#include "panels/panel.h"

struct sim_panel *panel;
int64_t now;
static struct panel *facts;

void unplug(void)
{
	sim_panel_destroy(panel);
	panel_destroy(facts);
	panel = NULL;
	facts = NULL;
}

void plug_in(const char *module, struct sim_options options)
{
	struct error error;
	char text[512];

	unplug();
	log_set_level(LOG_LEVEL_ERROR);
	snprintf(text, sizeof(text), "[panel]\nversion = 1\nextends = %s\n", module);
	ck_assert_msg(panel_parse("module", text, &facts, &error) == 0, "%s", error.text);
	options.module = facts;
	now = NS_PER_S;
	ck_assert_int_eq(sim_panel_create(&options, now, &panel, &error), 0);
}

static void transfer(bool dc, const uint8_t *sent, uint8_t *answer, size_t size, int64_t duration)
{
	sim_panel_spi(panel,
		      &(struct sim_spi_transfer){ now, now + duration, dc, 8, sent, answer, size });
	now += duration;
}

void send_raw(bool dc, const char *bytes)
{
	struct bytes sent = hex(bytes);

	transfer(dc, sent.data, NULL, sent.size, 0);
	sim_panel_deselect(panel);
}

void command(const char *commands)
{
	for (; commands; commands = strchr(commands, '|')) {
		struct bytes sent = hex(commands += *commands == '|');

		transfer(false, sent.data, NULL, 1, 0);
		transfer(true, sent.data + 1, NULL, sent.size - 1, 0);
		sim_panel_deselect(panel);
	}
}

uint64_t ask(const char *sent, size_t size)
{
	struct bytes question = hex(sent);
	uint8_t answer[8];
	uint64_t value = 0;

	transfer(false, question.data, NULL, question.size, 0);
	transfer(false, NULL, answer, size, 0);
	sim_panel_deselect(panel);
	for (size_t i = 0; i < size; i++)
		value = value << 8 | answer[i];
	return value;
}

void send_pixels(uint16_t pixel, size_t count, int64_t duration)
{
	uint8_t *bytes = malloc(2 * count);

	for (size_t i = 0; i < 2 * count; i++)
		bytes[i] = i % 2 ? pixel & 0xff : pixel >> 8;
	transfer(true, bytes, NULL, 2 * count, duration);
	sim_panel_deselect(panel);
	free(bytes);
}

struct sim_report verdict(void)
{
	struct sim_report result;

	sim_panel_report(panel, now, &result);
	return result;
}

uint32_t glass_at(int x, int y)
{
	struct image glass;
	uint32_t pixel;

	ck_assert_int_eq(image_init(&glass, FORMAT_XRGB8888, facts->width, facts->height), 0);
	ck_assert_int_eq(sim_panel_read_glass(panel, now, &glass), 0);
	memcpy(&pixel, image_pixel(&glass, x, y), sizeof(pixel));
	image_finish(&glass);
	return pixel;
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, unplug);
	add_dcs_tests(tests);
	add_wiring_tests(tests);
	add_scroll_tests(tests);
	add_oled_tests(tests);
	add_scan_tests(tests);
	add_dialect_tests(tests);
}
