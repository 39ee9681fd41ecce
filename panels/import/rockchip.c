/* Rockchip's panel-init-sequence: records of type, delay, length and payload. */
#include <string.h>

#include "common/clock.h"
#include "panels/import/tree.h"

#define HEADER_SIZE 3
#define MAX_SIDE_MM 8192

enum link {
	LINK_DSI,
	/* For these two the type is the D/C bit. */
	LINK_SPI,
	LINK_MCU,
};

static int add_dsi(struct import *import, uint8_t type, const uint8_t *payload, size_t size)
{
	static const uint8_t known[] = { 0x05, 0x15, 0x39, 0x03, 0x13, 0x23, 0x29, 0x07, 0x0a };

	if (!memchr(known, type, sizeof(known)))
		return refuse(
			import,
			"%02X is no DSI write type. Is the length of the record before it wrong?",
			type);
	return size ? import_write(import, payload, size, type) : 0;
}

static int add_wired(struct import *import, bool is_data, const uint8_t *payload, size_t size)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < size; i++)
		result = is_data ? import_parameter(import, payload[i])
				 : import_command(import, payload[i]);
	return result;
}

static int add_records(struct import *import, enum link link, const struct byte_string *string)
{
	const uint8_t *bytes = string->bytes;
	uint32_t delay = 0;
	bool has_surplus = false;

	for (size_t at = 0; at < string->size; at += HEADER_SIZE + bytes[at + 2]) {
		size_t left = string->size - at;

		import->line = string->lines[at];
		if (left <= HEADER_SIZE)
			return refuse(import, "%zu bytes are left over, too few for a record",
				      left);
		size_t size = bytes[at + 2];

		if (size > left - HEADER_SIZE)
			return refuse(import,
				      "this record's length is %zu, but only %zu bytes follow",
				      size, left - HEADER_SIZE);
		/* A wait between parameters moves behind the last of them. */
		if (delay && (link == LINK_DSI || !bytes[at])) {
			if (import_delay(import, delay) < 0)
				return -EINVAL;
			delay = 0;
		}
		if (link == LINK_MCU && size > 1) {
			has_surplus = true;
			size = 1;
		}
		const uint8_t *payload = bytes + at + HEADER_SIZE;

		if ((link == LINK_DSI ? add_dsi(import, bytes[at], payload, size)
				      : add_wired(import, bytes[at], payload, size)) < 0)
			return -EINVAL;
		delay += bytes[at + 1];
	}
	if (has_surplus)
		import_note(import,
			    "Of each MCU record only the first byte is kept, as in the driver.");
	return delay ? import_delay(import, delay) : 0;
}

static int read_sequence(struct import *import, enum link link, const struct property *property)
{
	struct byte_string string;
	int result = property_bytes(import, property, &string);

	if (result == 0)
		result = add_records(import, link, &string);
	byte_string_free(&string);
	return result;
}

static enum link find_link(struct import *import, const struct property *sequence)
{
	const struct node *node = sequence->node;
	struct cell_reader reader = property_cells(import, sequence);
	uint32_t first = 0;

	if (strcasestr(node->name, "mcu") || node_mentions(node, "compatible", "mcu") ||
	    node_mentions(node, "rockchip,cmd-type", "mcu"))
		return LINK_MCU;
	if (node_mentions(node, "compatible", "dsi") || node_property(node, "dsi,lanes"))
		return LINK_DSI;
	cells_next(&reader, &first);
	return first >> 8 * (MAX(reader.size, 1) - 1) > 1 ? LINK_DSI : LINK_SPI;
}

static const struct node *native_mode(const struct node *timings)
{
	const struct property *native = node_property(timings, "native-mode");
	const char *label = native ? strchr(native->value.at, '&') : NULL;
	const struct node *mode = NULL;
	char name[64];

	if (label) {
		snprintf(name, sizeof(name), "%.*s", (int)scan_word_length(label + 1), label + 1);
		mode = node_child(timings, name);
	}
	return mode ? mode : node_child(timings, NULL);
}

static const struct node *find_timing(struct import *import, const struct node *panel)
{
	const struct node *mode = native_mode(node_child(panel, "display-timings"));

	if (!mode)
		mode = node_child(panel, "panel-timing");
	/* A board's file may fill in, by label, a mode that an included file declares. */
	for (const struct node *node = panel->next; !mode && node; node = node->next) {
		if (node_property(node, "hactive")) {
			import_note(import, "The timings are those of node %s.", node->name);
			mode = node;
		}
	}
	return mode;
}

static int read_polarities(struct import *import, const struct node *mode)
{
	struct panel_timing *timing = &import->panel.timing;
	int32_t hsync = 0, vsync = 0, enable = 1, clock = 1;

	if (property_number(import, node_property(mode, "hsync-active"), &hsync) < 0 ||
	    property_number(import, node_property(mode, "vsync-active"), &vsync) < 0 ||
	    property_number(import, node_property(mode, "de-active"), &enable) < 0 ||
	    property_number(import, node_property(mode, "pixelclk-active"), &clock) < 0)
		return -EINVAL;
	timing->horizontal.sync_active_high = hsync;
	timing->vertical.sync_active_high = vsync;
	timing->data_enable_active_low = !enable;
	timing->drive_on_falling_edge = !clock;
	if (node_property(mode, "interlaced") || node_property(mode, "doublescan") ||
	    node_property(mode, "doubleclk"))
		return refuse(import, "a panel file cannot hold an interlaced or doubled mode");
	return 0;
}

static int read_timing(struct import *import, const struct node *mode)
{
	struct panel *panel = &import->panel;
	struct panel_axis *h = &panel->timing.horizontal, *v = &panel->timing.vertical;
	int32_t hz = 0;
	const struct {
		const char *name;
		int32_t *value;
	} fields[] = {
		{ "hactive", &panel->width },	     { "vactive", &panel->height },
		{ "hback-porch", &h->back_porch },   { "vback-porch", &v->back_porch },
		{ "hfront-porch", &h->front_porch }, { "vfront-porch", &v->front_porch },
		{ "hsync-len", &h->sync },	     { "vsync-len", &v->sync },
		{ "clock-frequency", &hz },
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		const struct property *property = node_property(mode, fields[i].name);

		import->line = 0;
		if (!property)
			return refuse(import, "the timing node %s lacks %s", mode->name,
				      fields[i].name);
		if (property_number(import, property, fields[i].value) < 0)
			return -EINVAL;
	}
	panel->timing.clock_khz = (hz + 500) / 1000;
	return read_polarities(import, mode);
}

/* The source has the names of macros; a decompiled tree has their values. */
static int32_t number_or(struct import *import, const struct property *property, int32_t fallback)
{
	int32_t value = fallback;

	return property_number(import, property, &value) < 0 ? fallback : value;
}

static int read_dsi(struct import *import, const struct node *node)
{
	const struct property *flags = node_property(node, "dsi,flags");
	const struct property *format = node_property(node, "dsi,format");
	struct panel_timing *timing = &import->panel.timing;
	int32_t bits = number_or(import, flags, flags ? 0 : 0x3),
		code = number_or(import, format, 0);

	if (bits & 0x2 || property_mentions(flags, "VIDEO_BURST"))
		timing->dsi_mode = DSI_BURST;
	else if (bits & 0x4 || property_mentions(flags, "SYNC_PULSE"))
		timing->dsi_mode = DSI_SYNC_PULSE;
	else
		timing->dsi_mode = bits & 0x1 || property_mentions(flags, "MODE_VIDEO")
					   ? DSI_SYNC_EVENT
					   : DSI_COMMAND;
	if (code == 3 || property_mentions(format, "RGB565"))
		timing->bits_per_pixel = 16;
	else if (code == 2 || property_mentions(format, "RGB666_PACKED"))
		timing->bits_per_pixel = 18;
	if (!node_property(node, "dsi,lanes"))
		import_note(import, "The source gives no dsi,lanes; add dsi-lanes to [timing].");
	return property_number(import, node_property(node, "dsi,lanes"), &timing->dsi_lanes);
}

static int read_delays(struct import *import, const struct node *node)
{
	struct panel_power *power = &import->panel.power;
	const struct {
		const char *name;
		int64_t *time;
	} delays[] = {
		{ "prepare-delay-ms", &power->supply_wait },
		{ "reset-delay-ms", &power->reset_pulse },
		{ "init-delay-ms", &power->reset_wait },
		{ "unprepare-delay-ms", &power->off_wait },
	};

	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		int32_t ms = 0;

		if (property_number(import, node_property(node, delays[i].name), &ms) < 0)
			return -EINVAL;
		*delays[i].time = ms * NS_PER_MS;
	}
	return 0;
}

static int read_link(struct import *import, const struct node *node, enum link link,
		     bool has_timing)
{
	const struct property *bus_format = node_property(node, "bus-format");
	struct panel *panel = &import->panel;

	if (link == LINK_MCU) {
		panel->bus.interface = property_mentions(bus_format, "1X16")   ? PANEL_PARALLEL_16
				       : property_mentions(bus_format, "1X18") ? PANEL_PARALLEL_18
									       : PANEL_PARALLEL_8;
	} else if (node_mentions(node, "compatible", "panel-mipi-dbi")) {
		panel->offset_x = panel->timing.horizontal.back_porch;
		panel->offset_y = panel->timing.vertical.back_porch;
		import->has_offset = import->is_for_mipi_dbi = true;
	} else if (link == LINK_SPI) {
		panel->mode = has_timing ? PANEL_VIDEO_MODE : PANEL_COMMAND_MODE;
		panel->bus.interface = PANEL_SPI_3_WIRE;
		if (property_mentions(bus_format, "RGB565") ||
		    property_mentions(bus_format, "RGB666"))
			panel->timing.bits_per_pixel =
				property_mentions(bus_format, "RGB565") ? 16 : 18;
	} else if (has_timing) {
		panel->mode = PANEL_VIDEO_MODE;
		panel->bus.interface = PANEL_NO_INTERFACE;
		return read_dsi(import, node);
	} else {
		import_note(import, "The source has no display-timings, so this is a DBI panel.");
	}
	return 0;
}

int read_rockchip_node(struct import *import, const struct property *sequence)
{
	const struct node *node = sequence->node;
	enum link link = find_link(import, sequence);
	const struct node *mode = find_timing(import, node);
	struct panel *panel = &import->panel;

	import->kind = "Rockchip device tree";
	if (read_sequence(import, link, sequence) < 0 ||
	    import_select(import, SEQUENCE_SLEEP) < 0 ||
	    read_sequence(import, link, node_property(node, "panel-exit-sequence")) < 0 ||
	    (mode && read_timing(import, mode) < 0) || read_delays(import, node) < 0)
		return -EINVAL;
	property_optional_number(import, node_property(node, "width-mm"), MAX_SIDE_MM,
				 &panel->width_mm);
	property_optional_number(import, node_property(node, "height-mm"), MAX_SIDE_MM,
				 &panel->height_mm);
	return read_link(import, node, link, mode);
}
