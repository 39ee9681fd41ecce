/* fbtft's `init`: as cells in a device tree, or as the old list with -1, -2 and -3. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "panels/dialect.h"
#include "panels/import/controller.h"
#include "panels/import/importer.h"
#include "panels/import/source/names.h"
#include "panels/import/tree.h"

#define CELL_WRITE (UINT32_C(1) << 24)
#define CELL_PAUSE (UINT32_C(1) << 25)
#define MAX_WORDS 64
#define ILI9325_ENTRY_MODE 0x03
#define GAMMA_COMMAND 0xe0
#define GAMMA_MAX_VALUES 32

/* What a driver does after the sequence. */
static const struct driver {
	/* `panel` is NULL if none is shipped for the controller. */
	const char *compatible, *panel;
	/* For each value of `rotate`. */
	uint8_t madctl[4];
	/* Values a curve, if the driver sends `gamma`. */
	uint8_t gamma_size;
} drivers[] = {
	{ "ili9340", "ili9341", { 0x40, 0xe0, 0x80, 0x20 } },
	{ "ili9341", "ili9341", { 0x40, 0xe0, 0x80, 0x30 }, 15 },
	{ "ili9481", "ili9481", { 0x01, 0x20, 0x02, 0x23 } },
	{ "ili9486", "ili9486", { 0x80, 0x20, 0x40, 0xe0 } },
	{ "hx8357d", "hx8357d", { 0xc8, 0xa8, 0x08, 0x68 } },
	{ "s6d02a1", NULL, { 0xc0, 0x60, 0x00, 0xa0 } },
	{ "st7735r", "st7735", { 0xc0, 0x60, 0x00, 0xa0 }, 16 },
	{ "st7789v", "st7789", { 0x00, 0xa0, 0xc0, 0x60 }, 14 },
	{ "ili9325", "ili9325", { 0 }, 10 },
	{ "ssd1306", "ssd1306" },
};

struct wiring {
	int32_t register_width, bus_width, start_byte;
};

static void apply_wiring(struct import *import, const struct wiring *wiring)
{
	struct panel_bus *bus = &import->panel.bus;

	if (wiring->start_byte) {
		bus->interface = PANEL_SPI_START_BYTE;
		bus->start_byte = wiring->start_byte;
	} else if (wiring->bus_width == 9) {
		bus->interface = PANEL_SPI_3_WIRE;
	} else if (wiring->bus_width == 16) {
		bus->interface = PANEL_PARALLEL_16;
	} else if (wiring->register_width == 16 && import->panel.dialect == DIALECT_DCS) {
		bus->interface = PANEL_SPI_16_BIT;
	} else if (wiring->bus_width) {
		bus->interface = PANEL_SPI_4_WIRE;
	}
}

static int add_value(struct import *import, uint32_t value)
{
	if (import->open.size / dialect_info(import->panel.dialect)->word_size + 1 == MAX_WORDS)
		return refuse(import,
			      "register %02X has more than fbtft's limit of %d words a write",
			      import->open.command, MAX_WORDS);
	return import_parameter(import, value);
}

static int read_cells(struct import *import, const struct property *sequence)
{
	struct cell_reader reader = property_cells(import, sequence);
	uint32_t cell;
	int result;

	while ((result = cells_next(&reader, &cell)) > 0) {
		if (cell & CELL_WRITE)
			result = import_command(import, cell & 0xffff);
		else if (cell & CELL_PAUSE)
			result = import_delay(import, cell & 0xffff);
		else
			result = add_value(import, cell);
		if (result < 0)
			break;
	}
	return result;
}

static int add_register(struct import *import, uint16_t index, uint32_t value)
{
	return import_command(import, index) < 0 ? -EINVAL : import_parameter(import, value);
}

static int add_ili9325_curve(struct import *import, size_t curve, const uint8_t *values)
{
	static const uint8_t registers[2][5] = { { 0x30, 0x31, 0x32, 0x35, 0x36 },
						 { 0x37, 0x38, 0x39, 0x3c, 0x3d } };
	static const uint8_t firsts[] = { 4, 6, 8, 2, 0 };
	int result = 0;

	for (size_t i = 0; result == 0 && i < ARRAY_SIZE(firsts); i++) {
		const uint8_t *pair = values + firsts[i];

		result = add_register(import, registers[curve][i],
				      (pair[1] << 8 | pair[0]) & (firsts[i] ? 0x0707 : 0x1f1f));
	}
	return result;
}

/* The property is a string of hex numbers, with a line or a semicolon for each of two curves. */
static int read_gamma(struct import *import, const struct property *gamma, size_t size)
{
	uint8_t values[GAMMA_MAX_VALUES + 1] = { 0 };
	size_t count = 0;
	int result = 0;

	for (char *at = (char *)gamma->value.at; *at && count < sizeof(values);) {
		if (isxdigit((unsigned char)*at))
			values[count++] = strtoul(at, &at, 16);
		else
			at += at[0] == '\\' && at[1] ? 2 : 1;
	}
	import->line = gamma->value.line;
	if (count != 2 * size)
		return refuse(import, "gamma should hold two curves of %zu values", size);
	for (size_t curve = 0; result == 0 && curve < 2; curve++) {
		if (import->panel.dialect == DIALECT_INDEX) {
			result = add_ili9325_curve(import, curve, values + curve * size);
			continue;
		}
		result = import_command(import, GAMMA_COMMAND + curve);
		for (size_t i = 0; result == 0 && i < size; i++)
			result = import_parameter(import, values[curve * size + i]);
	}
	return result;
}

static int read_orientation(struct import *import, const struct node *node,
			    const struct driver *driver, int32_t degrees)
{
	struct panel *panel = &import->panel;
	bool bgr = import->options->has_color_order ? import->options->bgr
						    : node_property(node, "bgr") != NULL;

	if (degrees % 90 || degrees > 270)
		return refuse(import, "rotate takes 0, 90, 180 or 270");
	if (import->inherits_init && panel->dialect == DIALECT_DCS) {
		uint8_t upright = dialect_madctl(import->parent) & ~(MADCTL_ML | MADCTL_BGR);

		import->rotation = driver ? 0 : (4 - degrees / 90) % 4;
		return import_imply(import,
				    (driver ? driver->madctl[degrees / 90] : upright) ^
					    bgr * MADCTL_BGR,
				    WIRE_RGB565, import->parent->invert);
	}
	if (driver && panel->dialect == DIALECT_DCS)
		return add_register(import, DCS_MADCTL,
				    driver->madctl[degrees / 90] ^ bgr * MADCTL_BGR);
	/* fbtft counts anticlockwise. A sequence that turns the picture has done this turn. */
	if (!(import_madctl(import) & MADCTL_MV))
		import->rotation = (4 - degrees / 90) % 4;
	if (!driver)
		import_note(import, "What this driver sends after the sequence is unknown; "
				    "check mirroring and colour order.");
	if (driver && panel->dialect == DIALECT_INDEX)
		return add_register(import, ILI9325_ENTRY_MODE, 0x0030 | bgr << 12);
	return 0;
}

/* fbtft exchanges the node's width and height for `rotate`, whatever the sequence does. */
static int read_size(struct import *import, const struct node *node, int32_t degrees)
{
	struct panel *panel = &import->panel;
	int32_t width = import->parent ? import->parent->width : 0;
	int32_t height = import->parent ? import->parent->height : 0;
	bool is_upright = degrees % 180 || !node_property(node, "width");
	bool is_turned = is_upright && import_madctl(import) & MADCTL_MV;

	if (property_number(import, node_property(node, "width"), &width) < 0 ||
	    property_number(import, node_property(node, "height"), &height) < 0)
		return -EINVAL;
	panel->width = is_turned ? height : width;
	panel->height = is_turned ? width : height;
	return 0;
}

static int read_bus(struct import *import, const struct node *node)
{
	struct panel_bus *bus = &import->panel.bus;
	struct wiring wiring = { 0 };

	if (property_number(import, node_property(node, "regwidth"), &wiring.register_width) < 0 ||
	    property_number(import, node_property(node, "buswidth"), &wiring.bus_width) < 0 ||
	    property_number(import, node_property(node, "startbyte"), &wiring.start_byte) < 0)
		return -EINVAL;
	apply_wiring(import, &wiring);
	bus->spi_mode = !!node_property(node, "spi-cpol") << 1 | !!node_property(node, "spi-cpha");
	property_optional_number(import, node_property(node, "spi-max-frequency"), MAX_SPI_HZ,
				 &bus->max_hz);
	return 0;
}

/* @sequence is NULL if the node relies on its driver's. */
static int read_node(struct import *import, const struct node *node,
		     const struct property *sequence)
{
	const struct property *gamma = node_property(node, "gamma");
	const struct driver *driver = NULL;
	int32_t degrees = 0;

	import->kind = "fbtft device tree";
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		if (node_mentions(node, "compatible", drivers[i].compatible))
			driver = &drivers[i];
	}
	bool has_gamma = gamma && driver && driver->gamma_size;

	if ((driver && driver->panel && import_extend(import, driver->panel) < 0) ||
	    (sequence && read_cells(import, sequence) < 0) ||
	    (!sequence && has_gamma && read_gamma(import, gamma, driver->gamma_size) < 0) ||
	    import_flush(import) < 0 ||
	    property_number(import, node_property(node, "rotate"), &degrees) < 0 ||
	    read_orientation(import, node, driver, degrees) < 0 || import_flush(import) < 0 ||
	    read_size(import, node, degrees) < 0 || read_bus(import, node) < 0)
		return -EINVAL;
	if (has_gamma)
		return sequence ? read_gamma(import, gamma, driver->gamma_size) : 0;
	if (gamma)
		import_note(import,
			    "gamma is left out: its registers are unknown for this driver.");
	return 0;
}

int read_fbtft_node(struct import *import, const struct property *sequence)
{
	return read_node(import, sequence->node, sequence);
}

int read_node_without_sequence(struct import *import, const struct node *node)
{
	const struct property *compatible = node_property(node, "compatible");

	if (import_extend_controller(import,
				     controller_named_in(compatible->value.at, FAMILY_ANY)) < 0)
		return -EINVAL;
	import->inherits_init = true;
	import_note(import,
		    "Node %s has no init sequence, so that of %s stands in for its driver's.",
		    node->name, import->parent_name);
	if (node_property(node, "rotation"))
		import_note(import,
			    "rotation is left out: it means something else for each DRM driver.");
	return read_node(import, node, NULL);
}

enum marker {
	MARKER_NONE,
	MARKER_WRITE,
	MARKER_PAUSE,
	MARKER_END,
};

static enum marker marker_at(const char *at)
{
	bool is_marker = at[0] == '-' && at[1] >= '1' && at[1] <= '3' && !scan_word_length(at + 2);

	return is_marker ? at[1] - '0' : MARKER_NONE;
}

/* The list begins with a write or a pause, at the start of a line or of a value. */
static const char *find_list(const char *text)
{
	bool at_start = true;

	for (const char *at = text; *at; at++) {
		enum marker marker = at_start ? marker_at(at) : MARKER_NONE;

		if ((marker == MARKER_WRITE || marker == MARKER_PAUSE) && at[2] &&
		    strchr(", \t\n", at[2]))
			return at;
		if (*at != ' ' && *at != '\t')
			at_start = strchr("\n={\"'", *at);
	}
	return NULL;
}

static enum probe_score probe_list(const struct import_input *input)
{
	const char *list = strstr(input->text, "\\x") ? NULL : find_list(input->text);

	if (!list)
		return PROBE_NO;
	/* Other source has -1 too, for a pin that is not used, but no -3 that ends a list. */
	for (const char *at = list; (at = strstr(at + 1, "-3"));) {
		if (marker_at(at) && strchr(", \t\n", at[-1]) &&
		    strchr("}\"'\n,/", at[2 + strspn(at + 2, " \t")]))
			return PROBE_LIKELY;
	}
	return PROBE_POSSIBLE;
}

static bool take_number(struct cursor *cursor, uint32_t *value)
{
	size_t length = scan_word_length(cursor->at);
	char name[NAME_MAX_LENGTH];
	int64_t constant;

	if (scan_c_integer(cursor, value))
		return true;
	snprintf(name, sizeof(name), "%.*s", (int)MIN(length, sizeof(name)), cursor->at);
	if (!name_constant(name, &constant))
		return false;
	cursor->at += length;
	*value = constant;
	return true;
}

static int read_list(struct import *import, struct cursor *cursor)
{
	for (int result = 0; result == 0;) {
		char next = scan_skip(cursor, ",\\");
		enum marker marker = marker_at(cursor->at);
		uint32_t value;

		import->line = cursor->line;
		if (!next || next == '}' || next == '"')
			return refuse(import,
				      "the list is cut short: it lacks the -3 that ends it");
		if (marker == MARKER_END)
			return 0;
		cursor->at += marker ? 2 : 0;
		scan_skip(cursor, ",\\");
		if (!take_number(cursor, &value))
			return refuse(import, "expected a plain number%s, but found '%.*s'",
				      marker ? " after the marker" : " or a marker",
				      scan_shown(cursor->at), cursor->at);
		result = marker == MARKER_WRITE	  ? import_command(import, value)
			 : marker == MARKER_PAUSE ? import_delay(import, value)
						  : add_value(import, value);
	}
	return -EINVAL;
}

/* A modprobe file or a shell script has comments that start with #. */
static void blank_hash_comments(char *text)
{
	for (char *at = text; *(at = strchrnul(at, '#')); at++) {
		if (strncmp(at, "#define", strlen("#define")) != 0)
			scan_blank(at, strchrnul(at, '\n'));
	}
}

static int32_t setting(const char *text, const char *name)
{
	uint32_t value = 0;

	scan_setting(text, name, &value);
	return MIN(value, INT32_MAX);
}

static int read_fbtft_list(struct import *import, const struct import_input *input)
{
	char *text = input->text;
	struct cursor cursor = { text, 1 };

	import->kind = "fbtft list";
	import->line = scan_blank_c_comments(text);
	if (import->line)
		return refuse(import, "this comment is never closed");
	blank_hash_comments(text);
	const char *list = find_list(text);

	if (!list)
		return refuse(import, "the file holds no init sequence outside its comments");
	scan_to(&cursor, list);
	if (read_list(import, &cursor) < 0)
		return -EINVAL;
	if (find_list(cursor.at))
		import_note(import, "What follows the first -3 is left out.");
	import->panel.width = setting(text, "width");
	import->panel.height = setting(text, "height");
	apply_wiring(import, &(struct wiring){ setting(text, "regwidth"), setting(text, "buswidth"),
					       setting(text, "startbyte") });
	return 0;
}

const struct importer fbtft_importer = {
	.name = "fbtft",
	.probe = probe_list,
	.read = read_fbtft_list,
};
