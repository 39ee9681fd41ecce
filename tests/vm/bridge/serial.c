/* Passes the transfers of the SPI and I2C controllers to the simulated panel. */
#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "tests/vm/bridge/bridge.h"

#define MAX_LOGGED_BYTES 32

/*
 * Real controllers move the clock to its resting level only when they first use a mode.
 * Returns whether the transfer is one that does so while the panel is held in reset.
 */
static bool follow_rest(struct bridge *bridge, bool rests_high)
{
	bool is_held = !bridge_level(bridge, RIG_RESET);

	bridge->has_stray_edge |= !is_held && rests_high && !bridge->clock_rests_high;
	bridge->clock_rests_high = rests_high;
	return is_held && rests_high;
}

static int transfer_spi(struct bridge *bridge, const struct rig_request *request,
			const uint8_t *sent, uint8_t *answer)
{
	int64_t now = clock_now();
	struct sim_spi_transfer transfer = {
		.start = now,
		.end = now,
		.dc = bridge_level(bridge, RIG_DC),
		.bits_per_word = (int)request->bits_per_word,
		.tx = sent,
		.rx = request->wants_data ? answer : NULL,
		.size = request->size,
		.is_half_duplex = request->is_half_duplex,
	};

	fprintf(bridge->log, "spi %d %u %u %u %u ", transfer.dc, request->wants_data,
		request->bits_per_word, request->speed_hz, request->size);
	for (size_t i = 0; i < MIN(request->size, MAX_LOGGED_BYTES); i++)
		fprintf(bridge->log, "%02x", sent[i]);
	fputc('\n', bridge->log);
	if (follow_rest(bridge, request->spi_mode & 2))
		return 0;
	if (request->spi_mode == bridge->spi_mode)
		sim_panel_spi(bridge->panel, &transfer);
	else
		memset(answer, 0, request->size);
	return 0;
}

int bridge_transfer(struct bridge *bridge, const struct rig_request *request, const uint8_t *sent,
		    uint8_t *answer)
{
	int64_t now = clock_now();

	switch (request->kind) {
	case RIG_SPI_TRANSFER:
		return transfer_spi(bridge, request, sent, answer);
	case RIG_I2C_WRITE:
		return sim_panel_i2c_write(bridge->panel, now, now, sent, request->size) ? 0
											 : -ENXIO;
	case RIG_I2C_READ:
		return sim_panel_i2c_read(bridge->panel, now, answer, request->size) ? 0 : -ENXIO;
	default:
		sim_panel_deselect(bridge->panel);
		return 0;
	}
}
