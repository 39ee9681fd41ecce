/* Connects the wires of the test module to a simulated panel. */
#pragma once

#include <stdio.h>

#include "backends/sim/sim_panel.h"
#include "tests/vm/module/rig_link.h"

enum gpio_protocol {
	PROTOCOL_SPI,
	PROTOCOL_8080,
	PROTOCOL_6800,
};

/* A parallel strobe, kept until the next change of a line shows how long it was held. */
struct strobe {
	bool is_pending, is_read, dc;
	uint32_t word;
	int64_t settled, began, ended;
};

/* A word of SPI that is bit-banged on GPIO lines, where MISO is not wired. */
struct shifter {
	int n_bits;
	uint16_t sent;
};

struct bridge {
	struct sim_panel *panel;
	enum sim_interface interface;
	enum gpio_protocol protocol;
	/* The only mode that the panel understands. */
	uint32_t spi_mode;
	bool has_backlight, answers_on_sda;
	/* One line for each transfer and strobe. */
	FILE *log;
	/* A module without chip select would have taken the clock's first rise as a bit. */
	bool clock_rests_high, has_stray_edge;

	uint32_t levels, inputs;
	int64_t last_change;
	struct strobe strobe;
	struct shifter shifter;
	/* How often host and panel drove the data lines at once. */
	unsigned int collisions;
};

static inline bool bridge_level(const struct bridge *bridge, enum rig_line line)
{
	return bridge->levels >> line & 1;
}

/* Decodes pins and buses from changes of the GPIO lines. Returns what the panel then drives. */
uint32_t bridge_follow_lines(struct bridge *bridge, const struct rig_change *changes, size_t count);

/* A transfer of the SPI or I2C controller. 0, or the negative errno that it ends with. */
int bridge_transfer(struct bridge *bridge, const struct rig_request *request, const uint8_t *sent,
		    uint8_t *answer);
