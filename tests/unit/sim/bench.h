/* One simulated panel on a test bench, driven signal by signal. */
#pragma once

#include "backends/sim/sim_panel.h"
#include "common/clock.h"
#include "tests/support/test_main.h"
#include "tests/unit/sim/hex.h"

extern struct sim_panel *panel;
extern int64_t now;

/* @module is a shipped panel's name, which lines of a panel file may follow. */
void plug_in(const char *module, struct sim_options options);
void unplug(void);

/* Each takes no time, and is one selection. */
void send_raw(bool dc, const char *bytes);
/* On 4-wire SPI: commands with their parameters, with '|' between them. */
void command(const char *commands);
/* The bytes that come back after @sent, as one big-endian number. */
uint64_t ask(const char *sent, size_t size);
/* @count 16-bit pixels, over @duration. */
void send_pixels(uint16_t pixel, size_t count, int64_t duration);

struct sim_report verdict(void);
uint32_t glass_at(int x, int y);

#define assert_no_violation() ck_assert_str_eq(verdict().last_violation, "")
#define assert_violation(words) \
	ck_assert_msg(strstr(verdict().last_violation, words), "got '%s'", verdict().last_violation)

void add_dcs_tests(TCase *tests);
void add_wiring_tests(TCase *tests);
void add_scroll_tests(TCase *tests);
void add_oled_tests(TCase *tests);
void add_scan_tests(TCase *tests);
void add_dialect_tests(TCase *tests);
