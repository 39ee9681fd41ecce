/* Frees a loaded panel, and looks up its controls, rates and formats. */
#include "panels/panel.h"

#include <math.h>
#include <stdlib.h>

#include "common/text.h"
#include "panels/storage.h"

void panel_destroy(struct panel *panel)
{
	if (!panel)
		return;
	for (size_t i = 0; i < N_SEQUENCES; i++)
		free(panel->sequences[i].steps);
	free(panel->written_init.steps);
	storage_free(panel->blocks);
	free(panel->path);
	free(panel);
}

bool panel_reading_matches(const struct panel_reading *reading, const uint8_t *answer)
{
	for (size_t i = 0; i < reading->size; i++) {
		if ((answer[i] ^ reading->value[i]) & reading->mask[i])
			return false;
	}
	return true;
}

const struct panel_control *panel_find_control(const struct panel *panel, const char *name)
{
	for (size_t i = 0; i < panel->n_controls; i++) {
		if (text_same_name(panel->controls[i].name, name))
			return &panel->controls[i];
	}
	return NULL;
}

const struct panel_rate *panel_nearest_rate(const struct panel *panel, double hz)
{
	const struct panel_rate *best = NULL;

	for (size_t i = 0; i < panel->refresh.n_rates; i++) {
		const struct panel_rate *rate = &panel->refresh.rates[i];

		if (!best || fabs(rate->hz - hz) < fabs(best->hz - hz))
			best = rate;
	}
	return best;
}

const struct wire_formats *panel_formats(const struct panel *panel, enum panel_interface interface)
{
	bool is_serial = interface <= PANEL_I2C && interface != PANEL_SPI_16_BIT;

	return is_serial ? &panel->serial_formats : &panel->formats;
}

enum wire_format panel_usual_format(const struct panel *panel)
{
	return panel_formats(panel, panel->bus.interface)->list[0];
}

bool panel_scrolls(const struct panel *panel)
{
	/* No source says how scrolling combines with this bit of MADCTL. */
	const int32_t flip_vertical = 0x01;

	return panel->can_scroll && !(panel->madctl_extra & flip_vertical) &&
	       (!panel->mirror_y || panel->can_scroll_mirrored);
}
