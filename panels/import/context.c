/* Collects the commands, notes and errors of one import. */
#include "panels/import/context.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/utf8.h"
#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/sequence.h"
#include "panels/storage.h"

void import_error(struct import *import, const char *format, ...)
{
	struct error *error = import->error;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	if (import->line && !import->has_no_lines)
		error_prefix(error, "%s:%d: ", import->path, import->line);
	else
		error_prefix(error, "%s: ", import->path);
}

void import_note(struct import *import, const char *format, ...)
{
	char text[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	utf8_make_printable(text);
	fprintf(import->out, "# %s\n", text);
	if (import->options->note)
		import->options->note(import->options->data, text);
}

static void keep_fault(void *data, const struct panel_finding *finding)
{
	struct import *import = data;

	if (!finding->is_warning)
		import_error(import, "cannot extend %s: %s", import->parent_name, finding->message);
}

int import_extend(struct import *import, const char *name)
{
	if (import->parent)
		return 0;
	free(import->parent_name);
	import->parent_name = strdup(name);
	if (!import->parent_name)
		return error_no_memory(import->error);
	import->parent = panel_check(name, NULL, &(struct panel_listener){ keep_fault, import });
	if (!import->parent)
		return -EINVAL;
	import->panel.dialect = import->parent->dialect;
	/* A bus that the source has given stays. */
	if (import->panel.bus.interface == PANEL_SPI_4_WIRE && !import->panel.bus.max_hz)
		import->panel.bus = import->parent->bus;
	memcpy(import->panel.controller, import->parent->controller,
	       sizeof(import->panel.controller));
	return 0;
}

static int explain_append(struct import *import, int result)
{
	if (result == -E2BIG)
		return refuse(import, "the sequence has more than the limit of %d steps",
			      PANEL_MAX_STEPS);
	return result < 0 ? error_no_memory(import->error) : 0;
}

int import_flush(struct import *import)
{
	struct panel_step step = import->open;

	if (!step.has_command)
		return 0;
	import->open = (struct panel_step){ 0 };
	step.data = storage_keep(&import->panel.blocks, import->parameters, step.size);
	return explain_append(import,
			      step.data ? sequence_append(import->sequence, &step) : -ENOMEM);
}

static int check_width(struct import *import, uint32_t value)
{
	if (value > 0xffff)
		return refuse(import, "the value 0x%X does not fit a register", value);
	if (value > 0xff && import->panel.dialect != DIALECT_INDEX)
		return refuse(import,
			      "the value 0x%X does not fit a byte. If the controller has 16-bit "
			      "index registers, name one like it, as in --extends ili9325",
			      value);
	return 0;
}

int import_command(struct import *import, uint32_t command)
{
	if (import_flush(import) < 0 || check_width(import, command) < 0)
		return -EINVAL;
	import->open = (struct panel_step){ .has_command = true, .command = command };
	return 0;
}

int import_parameter(struct import *import, uint32_t value)
{
	size_t size = dialect_info(import->panel.dialect)->word_size;

	if (!import->open.has_command)
		return refuse(import, "the value 0x%02X follows no command", value);
	if (import->open.size + size > PANEL_MAX_PARAMETERS)
		return refuse(import, "command %02X has more than the limit of %d bytes",
			      import->open.command, PANEL_MAX_PARAMETERS);
	while (size--)
		import->parameters[import->open.size++] = value >> 8 * size;
	return check_width(import, value);
}

int import_delay(struct import *import, uint32_t ms)
{
	if (ms > PANEL_MAX_DELAY_MS)
		return refuse(import, "a delay of %u ms is more than the limit of %d", ms,
			      PANEL_MAX_DELAY_MS);
	if (import_flush(import) < 0)
		return -EINVAL;
	return explain_append(
		import,
		sequence_append_delay(import->sequence, &(struct panel_step){ .delay_ms = ms }));
}

int import_write(struct import *import, const uint8_t *bytes, size_t size, uint8_t packet_type)
{
	int result = import_command(import, bytes[0]);

	import->open.packet_type = packet_type;
	for (size_t i = 1; result == 0 && i < size; i++)
		result = import_parameter(import, bytes[i]);
	return result;
}

int import_select(struct import *import, enum panel_sequence_kind kind)
{
	int result = import_flush(import);

	import->sequence = &import->panel.sequences[kind];
	return result;
}

int import_imply(struct import *import, uint8_t madctl, enum wire_format format, bool invert)
{
	const uint8_t steps[][2] = { { DCS_MADCTL, madctl },
				     { DCS_COLMOD, wire_format_info(format)->colmod },
				     { invert ? DCS_INVERSION_ON : DCS_INVERSION_OFF } };

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		if (import_write(import, steps[i], i < 2 ? 2 : 1, 0) < 0)
			return -EINVAL;
	}
	import->n_implied_steps = ARRAY_SIZE(steps);
	return import_flush(import);
}
