/* Chooses the controller model and the glass that a panel file is tried on. */
#include "backends/sim/model.h"

#include <string.h>

#define MADCTL_FLIPS 0x03

static const struct sim_model *const tables[] = {
	himax_models, ilitek_models, mono_models, oled_models, other_models, sitronix_models,
};

static const struct sim_model *find_model(const char *controller)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (const struct sim_model *model = tables[i]; model->name; model++)
			if (strncmp(controller, model->name, strlen(model->name)) == 0)
				return model;
	return NULL;
}

static struct sim_glass glass_of_file(const struct panel *file)
{
	return (struct sim_glass){
		.name = file->name,
		.area = { file->offset_x, file->offset_y, file->width, file->height },
		.mirror_x = file->mirror_x,
		.mirror_y = file->mirror_y,
		.bgr = file->bgr,
		.invert = file->invert,
		.flips = file->madctl_extra & MADCTL_FLIPS,
		.gram_width = MAX(file->gram_width, file->offset_x + file->width),
		.gram_height = MAX(file->gram_height, file->offset_y + file->height),
	};
}

static bool looks_the_same(const struct sim_glass *a, const struct sim_glass *b)
{
	return a->area.x == b->area.x && a->area.y == b->area.y && a->mirror_x == b->mirror_x &&
	       a->mirror_y == b->mirror_y && a->bgr == b->bgr && a->invert == b->invert &&
	       a->flips == b->flips;
}

/*
 * A vendor's sequence sets the pixel format or turns the display on by itself, and no shipped
 * file does. It was written for a module that the simulator does not know.
 */
static bool has_vendor_sequence(const struct panel *file)
{
	static const uint8_t dcs[] = { 0x29, 0x36, 0x3a }, solomon[] = { 0xaf };
	bool is_dcs = file->dialect == DIALECT_DCS;

	for (size_t i = 0; i < file->written_init.count; i++) {
		const struct panel_step *step = &file->written_init.steps[i];

		if (step->has_command && file->dialect != DIALECT_INDEX &&
		    memchr(is_dcs ? dcs : solomon, step->command,
			   is_dcs ? sizeof(dcs) : sizeof(solomon)))
			return true;
	}
	return false;
}

/* Among those of the file's size: the one with its name, one that it describes, or the usual. */
static const struct sim_glass *find_glass(const struct sim_model *model, const struct panel *file)
{
	struct sim_glass described = glass_of_file(file);
	const struct sim_glass *best = NULL;

	for (const struct sim_glass *glass = model->glasses; glass && glass->name; glass++) {
		if (glass->area.width != file->width || glass->area.height != file->height)
			continue;
		if (*glass->name && strcmp(glass->name, file->name) == 0)
			return glass;
		if (!best || looks_the_same(glass, &described))
			best = glass;
	}
	return has_vendor_sequence(file) ? NULL : best;
}

static bool gives_id(const struct sim_id *ids, const struct panel_reading *wanted)
{
	for (const struct sim_id *id = ids; id < ids + SIM_MAX_IDS; id++) {
		bool is_same = id->size >= wanted->size && id->command == wanted->command;

		for (size_t i = 0; is_same && i < wanted->size; i++)
			is_same = !((id->bytes[i] ^ wanted->value[i]) & wanted->mask[i]);
		if (is_same)
			return true;
	}
	return false;
}

static void copy_id(struct sim_id *ids, const struct panel_reading *id)
{
	memset(ids, 0, SIM_MAX_IDS * sizeof(*ids));
	ids[0] = (struct sim_id){ id->command, id->size };
	memcpy(ids[0].bytes, id->value, id->size);
}

static bool is_new_id(const struct sim_model *model, const struct panel_reading *id)
{
	return id->size && !gives_id(model->ids, id) && !gives_id(model->serial_ids, id);
}

/* A file that describes the module may describe a clone, with an ID of its own. */
static void fill_id(struct sim_model *model, const struct panel *file, bool trusts_file)
{
	if ((model->ids[0].size && !trusts_file) ||
	    (!is_new_id(model, &file->id) && !is_new_id(model, &file->serial_id)))
		return;
	copy_id(model->ids, &file->id);
	copy_id(model->serial_ids, &file->serial_id);
	if (gives_id(model->ids, &file->serial_id))
		model->serial_ids[0].size = 0;
	model->index_command = file->bus.read_index_command;
}

static void lengthen_waits(struct panel_waits *waits, const struct panel_waits *asked)
{
	waits->after_reset = MAX(waits->after_reset, asked->after_reset);
	waits->reset_to_wake = MAX(waits->reset_to_wake, asked->reset_to_wake);
	waits->after_wake = MAX(waits->after_wake, asked->after_wake);
	waits->wake_to_sleep = MAX(waits->wake_to_sleep, asked->wake_to_sleep);
	waits->after_sleep = MAX(waits->after_sleep, asked->after_sleep);
	waits->sleep_to_wake = MAX(waits->sleep_to_wake, asked->sleep_to_wake);
	waits->after_read = MAX(waits->after_read, asked->after_read);
}

static void fill_gaps(struct sim_model *model, const struct panel *file)
{
	if (!model->front_porch && !model->back_porch) {
		model->front_porch = file->front_porch;
		model->back_porch = file->blank_lines - file->front_porch;
	}
	if (!model->registers.n_window)
		model->registers = file->registers;
	if (!model->dummy_bits)
		model->dummy_bits = file->bus.dummy_bits;
	if (!model->scanline_dummy_bits)
		model->scanline_dummy_bits = file->bus.scanline_dummy_bits;
	if (!model->start_byte)
		model->start_byte = file->bus.start_byte;
	model->align_x = MAX(model->align_x, file->align_x);
	model->align_y = MAX(model->align_y, file->align_y);
	model->needs_whole_window |= file->needs_whole_window;
	model->has_te |= file->has_te;
	model->has_scanline |= file->has_scanline;
	lengthen_waits(&model->waits, &file->waits);
}

/* A board's wiring can change the byte order, so a user's file is believed about that. */
static void fill_formats(struct sim_model *model, const struct panel *file, bool is_shipped)
{
	bool uses_file = !is_shipped || !model->formats.count;

	if (uses_file)
		model->formats = file->formats;
	if (!model->serial_formats.count)
		model->serial_formats = uses_file ? file->serial_formats : model->formats;
}

struct sim_module sim_module_choose(const struct sim_options *options)
{
	const struct panel *file = options->module;
	const struct sim_model *model = find_model(file->controller);
	const struct sim_glass *glass =
		model && options->prefers_known_module ? find_glass(model, file) : NULL;
	struct sim_module module = { .glass = glass_of_file(file) };

	if (model)
		module.model = *model;
	if (glass) {
		module.contradicts_file = !looks_the_same(glass, &module.glass);
		module.glass = *glass;
	}
	if (module.glass.gram_width) {
		module.model.gram_width = module.glass.gram_width;
		module.model.gram_height = module.glass.gram_height;
	}
	fill_gaps(&module.model, file);
	fill_id(&module.model, file, !options->prefers_known_module);
	fill_formats(&module.model, file, glass && strcmp(glass->name, file->name) == 0);
	return module;
}
