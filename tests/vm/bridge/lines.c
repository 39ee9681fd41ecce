/* Decodes changes of the GPIO lines: the panel's pins, parallel buses and bit-banged SPI. */
#include <inttypes.h>

#include "tests/vm/bridge/bridge.h"

#define LINE(name) (1U << RIG_##name)

static void log_strobe(struct bridge *bridge, int64_t now)
{
	struct strobe *strobe = &bridge->strobe;

	if (strobe->is_pending)
		fprintf(bridge->log, "%s %d %" PRIu32 " %" PRId64 " %" PRId64 " %" PRId64 "\n",
			strobe->is_read ? "read" : "write", strobe->dc, strobe->word,
			strobe->began - strobe->settled, strobe->ended - strobe->began,
			now - strobe->ended);
	strobe->is_pending = false;
}

static bool is_strobing(const struct bridge *bridge, uint32_t levels)
{
	if (levels & LINE(CS))
		return false;
	if (bridge->protocol == PROTOCOL_6800)
		return levels & LINE(RD);
	return (levels & (LINE(RD) | LINE(WR))) != (LINE(RD) | LINE(WR));
}

static void begin_strobe(struct bridge *bridge, const struct rig_change *change)
{
	struct strobe *strobe = &bridge->strobe;

	*strobe = (struct strobe){
		.is_read = bridge_level(bridge, RIG_WR),
		.dc = bridge_level(bridge, RIG_DC),
		.word = change->levels & RIG_DATA_LINES,
		.settled = bridge->last_change,
		.began = change->time,
	};
	if (!strobe->is_read)
		return;
	bridge->collisions += (change->outputs & RIG_DATA_LINES) != 0;
	strobe->word = sim_panel_parallel_read(bridge->panel, change->time);
	bridge->inputs = strobe->word;
}

static void end_strobe(struct bridge *bridge, int64_t now)
{
	struct strobe *strobe = &bridge->strobe;

	strobe->ended = now;
	strobe->is_pending = true;
	bridge->inputs = 0;
	if (!strobe->is_read)
		sim_panel_parallel_write(bridge->panel, now, now, strobe->dc, &strobe->word, 1);
}

static void follow_parallel(struct bridge *bridge, uint32_t before, const struct rig_change *change)
{
	log_strobe(bridge, change->time);
	if (is_strobing(bridge, before) == is_strobing(bridge, change->levels))
		return;
	if (is_strobing(bridge, change->levels))
		begin_strobe(bridge, change);
	else
		end_strobe(bridge, change->time);
}

static int word_length(const struct bridge *bridge)
{
	return bridge->interface == SIM_SPI_3_WIRE ? 9 : 8;
}

static void shift_word(struct bridge *bridge, int64_t now, uint16_t word)
{
	uint8_t byte = (uint8_t)word;
	bool is_byte = word_length(bridge) == 8;
	struct sim_spi_transfer transfer = {
		.start = now,
		.end = now,
		.dc = bridge_level(bridge, RIG_DC),
		.bits_per_word = word_length(bridge),
		.tx = is_byte ? (void *)&byte : (void *)&word,
		.size = is_byte ? 1 : 2,
	};

	sim_panel_spi(bridge->panel, &transfer);
}

static void follow_clock(struct bridge *bridge, uint32_t before, const struct rig_change *change)
{
	struct shifter *shifter = &bridge->shifter;
	bool samples_on_rise = bridge->spi_mode == 0 || bridge->spi_mode == 3;
	uint32_t changed = before ^ change->levels;

	if (changed & change->levels & LINE(CS)) {
		*shifter = (struct shifter){ 0 };
		sim_panel_deselect(bridge->panel);
	}
	if (bridge_level(bridge, RIG_CS) || !(changed & LINE(SCK)) ||
	    bridge_level(bridge, RIG_SCK) != samples_on_rise)
		return;
	shifter->sent = shifter->sent << 1 | bridge_level(bridge, RIG_MOSI);
	if (++shifter->n_bits < word_length(bridge))
		return;
	shift_word(bridge, change->time, shifter->sent);
	*shifter = (struct shifter){ 0 };
}

static void follow_pins(struct bridge *bridge, uint32_t changed, int64_t now)
{
	if (changed & LINE(SUPPLY))
		sim_panel_set_supply(bridge->panel, now, bridge_level(bridge, RIG_SUPPLY));
	if (changed & LINE(RESET)) {
		sim_panel_set_reset(bridge->panel, now, !bridge_level(bridge, RIG_RESET));
		bridge->has_stray_edge = false;
	}
	if (changed & LINE(BACKLIGHT) && bridge->has_backlight)
		sim_panel_set_backlight(bridge->panel, now,
					bridge_level(bridge, RIG_BACKLIGHT) ? UINT8_MAX : 0);
}

uint32_t bridge_follow_lines(struct bridge *bridge, const struct rig_change *changes, size_t count)
{
	for (const struct rig_change *change = changes; change < changes + count; change++) {
		uint32_t before = bridge->levels;

		if (change->levels == before)
			continue;
		bridge->levels = change->levels;
		follow_pins(bridge, before ^ change->levels, change->time);
		if (bridge->protocol == PROTOCOL_SPI)
			follow_clock(bridge, before, change);
		else
			follow_parallel(bridge, before, change);
		bridge->last_change = change->time;
	}
	return bridge->inputs;
}
