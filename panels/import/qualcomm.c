/* Qualcomm's on and off commands, for DSI and for SPI. */
#include <string.h>

#include "common/clock.h"
#include "panels/import/tree.h"

/* Type, last, channel, ack, wait and two bytes of length; or just wait and length. */
#define DSI_HEADER_SIZE 7
#define SPI_HEADER_SIZE 2
#define DSI_SHORT_WRITE 0x05
#define DSI_LAST_TYPE 0x3f

struct source {
	struct import *import;
	/* Newer trees keep commands and timings two nodes below the panel's. */
	const struct node *node;
	bool is_spi;
};

static const struct property *find_whole(const struct source *source, const char *name)
{
	const struct property *property = NULL;
	const struct node *node = source->node;

	for (int depth = 0; node && !property && depth < 3; depth++, node = node->parent)
		property = node_property(node, name);
	return property;
}

static const struct property *find(const struct source *source, const char *ending)
{
	char name[64];

	snprintf(name, sizeof(name), "qcom,mdss-%s-%s", source->is_spi ? "spi" : "dsi", ending);
	return find_whole(source, name);
}

/* Returns the record's size. */
static int add_record(const struct source *source, const uint8_t *record, size_t left)
{
	struct import *import = source->import;
	size_t header = source->is_spi ? SPI_HEADER_SIZE : DSI_HEADER_SIZE;
	size_t size = source->is_spi ? record[1] : record[5] << 8 | record[6];
	uint8_t type = source->is_spi ? 0 : record[0], wait = record[source->is_spi ? 0 : 4];

	if (size > left - header)
		return refuse(import, "this record's length is %zu, but only %zu bytes follow",
			      size, left - header);
	if (!source->is_spi && (!type || type > DSI_LAST_TYPE))
		return refuse(
			import,
			"%02X is no DSI packet type. Is the length of the record before it wrong?",
			type);
	/* A short write has room for its command only; the rest is padding. */
	if (size &&
	    import_write(import, record + header, type == DSI_SHORT_WRITE ? 1 : size, type) < 0)
		return -EINVAL;
	return wait && import_delay(import, wait) < 0 ? -EINVAL : (int)(header + size);
}

static int read_commands(const struct source *source, const struct property *property)
{
	size_t header = source->is_spi ? SPI_HEADER_SIZE : DSI_HEADER_SIZE;
	struct byte_string string;
	int result = property_bytes(source->import, property, &string);

	for (size_t at = 0; result >= 0 && at < string.size; at += result) {
		source->import->line = string.lines[at];
		if (string.size - at < header) {
			import_note(source->import,
				    "%zu bytes are left over at the end of %s, and ignored as in "
				    "the driver.",
				    string.size - at, property->name);
			break;
		}
		result = add_record(source, string.bytes + at, string.size - at);
	}
	byte_string_free(&string);
	return MIN(result, 0);
}

static int read_reset(const struct source *source)
{
	const struct property *property = find(source, "reset-sequence");
	struct panel_power *power = &source->import->panel.power;
	uint32_t level, ms;
	int result;

	if (!property)
		return 0;
	struct cell_reader reader = property_cells(source->import, property);

	while ((result = cells_next(&reader, &level)) > 0) {
		result = cells_next(&reader, &ms);
		if (result == 0)
			return refuse(source->import, "%s takes pairs of level and time",
				      property->name);
		if (result < 0)
			break;
		*(level ? &power->reset_wait : &power->reset_pulse) = ms * NS_PER_MS;
	}
	return result;
}

static int read_numbers(const struct source *source)
{
	struct panel *panel = &source->import->panel;
	struct panel_axis *h = &panel->timing.horizontal, *v = &panel->timing.vertical;
	int32_t hz = 60;
	const struct {
		const struct property *property;
		int32_t *value;
	} fields[] = {
		{ find(source, "panel-width"), &panel->width },
		{ find(source, "panel-height"), &panel->height },
		{ find(source, "panel-framerate"), &hz },
		{ find(source, "h-front-porch"), &h->front_porch },
		{ find(source, "h-pulse-width"), &h->sync },
		{ find(source, "h-back-porch"), &h->back_porch },
		{ find(source, "v-front-porch"), &v->front_porch },
		{ find(source, "v-pulse-width"), &v->sync },
		{ find(source, "v-back-porch"), &v->back_porch },
		{ find(source, "bpp"), &panel->timing.bits_per_pixel },
		{ find_whole(source, "qcom,mdss-pan-physical-width-dimension"), &panel->width_mm },
		{ find_whole(source, "qcom,mdss-pan-physical-height-dimension"),
		  &panel->height_mm },
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		if (property_number(source->import, fields[i].property, fields[i].value) < 0)
			return -EINVAL;
	}
	panel->refresh.hz = hz;
	return 0;
}

static void read_link(const struct source *source)
{
	static const char *const lanes[] = { "lane-0-state", "lane-1-state", "lane-2-state",
					     "lane-3-state" };
	const struct property *traffic = find(source, "traffic-mode");
	struct panel *panel = &source->import->panel;

	panel->mode = PANEL_VIDEO_MODE;
	panel->bus.interface = PANEL_NO_INTERFACE;
	if (property_mentions(find(source, "color-order"), "swap_bgr"))
		import_note(source->import,
			    "The source has the host exchange red and blue, which is "
			    "left to the kernel's driver.");
	for (size_t i = 0; i < ARRAY_SIZE(lanes); i++)
		panel->timing.dsi_lanes += find(source, lanes[i]) != NULL;
	if (property_mentions(find(source, "panel-type"), "cmd_mode"))
		panel->timing.dsi_mode = DSI_COMMAND;
	else if (property_mentions(traffic, "sync_event"))
		panel->timing.dsi_mode = DSI_SYNC_EVENT;
	else if (!property_mentions(traffic, "burst_mode"))
		panel->timing.dsi_mode = DSI_SYNC_PULSE;
	if (!panel->timing.dsi_lanes)
		import_note(source->import,
			    "The source names no lanes; add dsi-lanes to [timing].");
}

int read_qualcomm_node(struct import *import, const struct property *sequence)
{
	struct source source = { import, sequence->node, strcasestr(sequence->name, "-spi-") };

	import->kind = "Qualcomm device tree";
	if (read_commands(&source, find_whole(&source, "somc,mdss-dsi-init-command")) < 0 ||
	    read_commands(&source, sequence) < 0 ||
	    read_commands(&source, find_whole(&source, "lge,display-on-cmds")) < 0 ||
	    import_select(import, SEQUENCE_SLEEP) < 0 ||
	    read_commands(&source, find(&source, "off-command")) < 0 || read_reset(&source) < 0 ||
	    read_numbers(&source) < 0)
		return -EINVAL;
	if (!source.is_spi && import->panel.width)
		read_link(&source);
	else if (!source.is_spi)
		import_note(import, "The source has no timings, so this is a DBI panel.");
	return 0;
}
