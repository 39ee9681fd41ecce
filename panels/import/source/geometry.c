/* Finds size, offset and an index controller's registers in the code around the sequence. */

#include "panels/dialect.h"
#include "panels/import/source/choose.h"

#define MIN_SIDE 32
#define MAX_OFFSET 256

/* Arguments for the window function. They differ, so that each can be found in its output. */
enum corner {
	LEFT = 0x12,
	TOP = 0x34,
	RIGHT = 0x56,
	BOTTOM = 0x78
};

struct side {
	const struct symbol *name;
	int64_t pixels;
	bool is_ambiguous;
};

static void consider(struct side *side, const struct symbol *name, struct value value, int least)
{
	if (value.kind != VALUE_INTEGER || value.integer < least || value.integer > PANEL_MAX_SIZE)
		return;
	side->is_ambiguous |= side->name && side->pixels != value.integer;
	side->name = name;
	side->pixels = value.integer;
}

/* False unless the names with each of the two @words all have the same value. */
static bool find_pair(struct source *source, const uint32_t words[2], int least,
		      struct side sides[2])
{
	for (size_t i = 0; i < source->names.count; i++) {
		const struct symbol *name = source->names.items[i];
		struct side *side = &sides[!(name->words & words[0])];

		if (!(name->words & (words[0] | words[1])) || name->words & WORD_OTHER_SIZE)
			continue;
		consider(side, name, name->value, least);
		consider(side, name, name->member, least);
		if (name->is_macro)
			consider(side, name, evaluate_constant(source, name->expansion), least);
	}
	return sides[0].name && sides[1].name && !sides[0].is_ambiguous && !sides[1].is_ambiguous;
}

static void find_size(struct source *source)
{
	struct import *import = source->import;
	struct side sides[2] = { 0 };

	if (!find_pair(source, (const uint32_t[]){ WORD_WIDTH, WORD_HEIGHT }, MIN_SIDE, sides))
		return;
	import->panel.width = sides[0].pixels;
	import->panel.height = sides[1].pixels;
	import->size_may_be_swapped = true;
	import_note(import, "The size is that of %s and %s; --size gives another.",
		    sides[0].name->text, sides[1].name->text);
}

/* Gives each parameter a corner by its name: x0, y0, x1, y1; or x, y, w, h. */
static const struct list *corner_arguments(struct source *source, const struct definition *function)
{
	size_t start = source->stack.count;
	int n_x = 0, n_y = 0;

	if (!(function->name->symbol->words & WORD_WINDOW))
		return NULL;
	for (size_t i = 0; i < function->n_parameters; i++) {
		const struct symbol *name = function->parameters[i].name;
		const char *text = name ? name->text : "";
		int64_t corner = -1;

		if (strcasecmp(text, "w") == 0 || strcasestr(text, "width"))
			corner = n_x++ ? RIGHT - LEFT + 1 : -1;
		else if (strcasecmp(text, "h") == 0 || strcasestr(text, "height"))
			corner = n_y++ ? BOTTOM - TOP + 1 : -1;
		else if (strpbrk(text, "xX") || strcasestr(text, "col"))
			corner = n_x++ ? RIGHT : LEFT;
		else if (strpbrk(text, "yY") || strcasestr(text, "row"))
			corner = n_y++ ? BOTTOM : TOP;
		APPEND(source, source->stack,
		       corner < 0 ? value_unknown(function->name)
				  : value_integer(corner, function->name));
	}
	const struct list *arguments = value_from_stack(source, start, function->name).list;

	return n_x == 2 && n_y == 2 ? arguments : NULL;
}

/* A register that gets @value, and is next to @near unless that is -1, and is not @except; or -1.
 */
static int32_t register_of(const struct operations *operations, int64_t value, int32_t near,
			   int32_t except)
{
	const struct operation *list = operations->list.items;

	for (size_t i = 0; i + 1 < operations->list.count; i++) {
		if (list[i].kind != OPERATION_COMMAND || list[i].value.kind != VALUE_INTEGER ||
		    (uint64_t)list[i].value.integer > 0xffff ||
		    list[i + 1].kind != OPERATION_DATA || list[i + 1].value.kind != VALUE_INTEGER)
			continue;
		int32_t index = list[i].value.integer;
		uint64_t sent = list[i + 1].value.integer;

		if (i + 2 < operations->list.count && list[i + 2].kind == OPERATION_DATA &&
		    list[i + 2].value.kind == VALUE_INTEGER)
			sent = sent << 8 | list[i + 2].value.integer;
		if (sent == (uint64_t)value && index != except &&
		    (near < 0 || index == near - 1 || index == near + 1))
			return index;
	}
	return -1;
}

/* Pixels follow a register that is selected last, with no value. */
static int32_t data_register(const struct operations *operations)
{
	for (size_t i = operations->list.count; i-- > 0;) {
		const struct operation *last = &operations->list.items[i];

		if (last->kind <= OPERATION_DATA)
			return last->kind == OPERATION_COMMAND &&
					       last->value.kind == VALUE_INTEGER &&
					       (uint64_t)last->value.integer <= 0xffff
				       ? (int32_t)last->value.integer
				       : -1;
	}
	return -1;
}

static bool read_window(const struct operations *operations, struct panel_registers *registers)
{
	int32_t right = register_of(operations, RIGHT, -1, -1),
		bottom = register_of(operations, BOTTOM, -1, -1);
	int32_t window[4] = { register_of(operations, LEFT, right, -1), right,
			      register_of(operations, TOP, bottom, -1), bottom };
	int32_t address[2] = { register_of(operations, LEFT, -1, window[0]),
			       register_of(operations, TOP, -1, window[2]) };

	*registers = (struct panel_registers){ .n_window = 4, .n_address = 2 };
	if (right < 0) {
		window[0] = register_of(operations, RIGHT << 8 | LEFT, -1, -1);
		window[1] = register_of(operations, BOTTOM << 8 | TOP, -1, -1);
		address[0] = register_of(operations, LEFT, -1, -1);
		address[1] = register_of(operations, TOP, -1, -1);
		registers->n_window = 2;
	}
	if (address[0] < 0) {
		address[0] = register_of(operations, TOP << 8 | LEFT, -1, -1);
		registers->n_address = 1;
	}
	for (size_t i = 0; i < registers->n_window; i++) {
		if (window[i] < 0 || address[i % registers->n_address] < 0)
			return false;
		registers->window[i] = window[i];
		registers->address[i % registers->n_address] = address[i % registers->n_address];
	}
	return true;
}

bool find_registers(struct source *source, const struct choice *choice,
		    struct panel_registers *registers)
{
	size_t mark = source->undo.count;
	int32_t data = -1;
	bool is_found = false;

	source->follows_drawing = true;
	for (size_t i = 0; i < source->definitions.count && !is_found; i++) {
		struct definition *function = source->definitions.items[i];
		const struct list *corners = corner_arguments(source, function);

		if (!corners)
			continue;
		struct operations operations = read_call(source, function, corners);

		variables_restore(source, mark);
		is_found = read_window(&operations, registers);
		data = data_register(&operations);
	}
	source->follows_drawing = false;
	if (data < 0)
		data = data_register(&choice->init.items[choice->init.count - 1]->operations);
	/* A function such as WriteRAM_Prepare(). */
	for (size_t i = 0; i < choice->all.count && data < 0; i++) {
		if (strcasestr(choice->all.items[i]->name, "ram"))
			data = data_register(&choice->all.items[i]->operations);
	}
	registers->data = data;
	if (!is_found || data < 0)
		*registers = (struct panel_registers){ 0 };
	return registers->n_window;
}

/* The first address that @command gets, as two bytes or as one word; or -1. */
static int64_t first_address(const struct operations *operations, uint8_t command)
{
	const struct operation *at = operations->list.items;
	int64_t values[4];
	size_t count = 0, i = 0;

	while (i < operations->list.count &&
	       (at[i].kind != OPERATION_COMMAND ||
		!value_equals(at[i].value, value_integer(command, NULL))))
		i++;
	while (++i < operations->list.count && at[i].kind == OPERATION_DATA && count < 4) {
		if (at[i].value.kind != VALUE_INTEGER)
			return -1;
		values[count++] = at[i].value.integer & 0xffff;
	}
	return count == 4   ? (values[0] & 0xff) << 8 | (values[1] & 0xff)
	       : count == 2 ? values[0]
			    : -1;
}

static void set_offset(struct import *import, int64_t x, int64_t y, const char *origin)
{
	import->panel.offset_x = x;
	import->panel.offset_y = y;
	import->has_offset = import->offset_is_optional = true;
	if (x || y)
		import_note(import, "The offset %d,%d is that of %s; --offset gives another.",
			    (int)x, (int)y, origin);
}

static void find_offset(struct source *source, const struct class *class)
{
	struct side sides[2] = { 0 };
	size_t mark = source->undo.count;

	for (size_t i = 0; i < source->definitions.count; i++) {
		struct definition *function = source->definitions.items[i];
		const struct list *corners = corner_arguments(source, function);

		if (!corners || (class && function->class && !is_derived(class, function->class)))
			continue;
		struct operations operations = read_call(source, function, corners);
		int64_t x = first_address(&operations, DCS_COLUMNS) - LEFT;
		int64_t y = first_address(&operations, DCS_ROWS) - TOP;

		variables_restore(source, mark);
		if (MIN(x, y) >= 0 && MAX(x, y) < MAX_OFFSET) {
			set_offset(source->import, x, y,
				   source_format(source, "%s()", function->name->symbol->text));
			return;
		}
	}
	if (find_pair(source, (const uint32_t[]){ WORD_X_OFFSET, WORD_Y_OFFSET }, 0, sides))
		set_offset(source->import, sides[0].pixels, sides[1].pixels,
			   source_format(source, "%s and %s", sides[0].name->text,
					 sides[1].name->text));
}

void find_geometry(struct source *source, const struct choice *choice)
{
	const struct import *import = source->import;
	struct definition *first = choice->init.items[0]->definition;

	if (first->name && !first->list)
		read_function(source, first);
	if (!import->options->width)
		find_size(source);
	if (!import->options->has_offset && import->panel.dialect == DIALECT_DCS)
		find_offset(source, first->class);
}
