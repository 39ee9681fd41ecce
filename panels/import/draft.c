#include "panels/import/draft.h"

#include <stdarg.h>
#include <string.h>

#include "common/utf8.h"
#include "panels/check.h"
#include "panels/dialect.h"
#include "panels/sequence.h"
#include "panels/storage.h"

void draft_explain(struct draft *draft, const char *format, ...)
{
	struct error *error = draft->error;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	if (draft->line)
		error_prefix(error, "%s:%d: ", draft->path, draft->line);
	else
		error_prefix(error, "%s: ", draft->path);
}

void draft_note(struct draft *draft, const char *format, ...)
{
	char text[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	utf8_make_printable(text);
	fprintf(draft->out, "# %s\n", text);
	if (draft->options->note)
		draft->options->note(draft->options->data, text);
}

static void keep_fault(void *data, const struct panel_finding *finding)
{
	struct draft *draft = data;

	if (!finding->is_warning)
		draft_explain(draft, "cannot extend %s: %s", draft->parent_name, finding->message);
}

int draft_extend(struct draft *draft, const char *name)
{
	if (draft->parent)
		return 0;
	draft->parent_name = name;
	draft->parent = panel_check(name, NULL, &(struct panel_listener){ keep_fault, draft });
	if (!draft->parent)
		return -EINVAL;
	draft->panel.dialect = draft->parent->dialect;
	draft->panel.bus = draft->parent->bus;
	memcpy(draft->panel.controller, draft->parent->controller, sizeof(draft->panel.controller));
	return 0;
}

static int explain_append(struct draft *draft, int result)
{
	if (result == -E2BIG)
		return refuse(draft, "the sequence has more than the limit of %d steps",
			      PANEL_MAX_STEPS);
	return result < 0 ? error_no_memory(draft->error) : 0;
}

int draft_flush(struct draft *draft)
{
	struct panel_step step = draft->open;

	if (!step.has_command)
		return 0;
	draft->open = (struct panel_step){ 0 };
	step.data = storage_keep(&draft->panel.blocks, draft->parameters, step.size);
	return explain_append(draft, step.data ? sequence_append(draft->sequence, &step) : -ENOMEM);
}

static int check_width(struct draft *draft, uint32_t value)
{
	if (value > 0xffff)
		return refuse(draft, "the value 0x%X does not fit a register", value);
	if (value > 0xff && draft->panel.dialect != DIALECT_INDEX)
		return refuse(draft,
			      "the value 0x%X does not fit a byte. If the controller has 16-bit "
			      "index registers, name one like it, as in --extends ili9325",
			      value);
	return 0;
}

int draft_command(struct draft *draft, uint32_t command)
{
	if (draft_flush(draft) < 0 || check_width(draft, command) < 0)
		return -EINVAL;
	draft->open = (struct panel_step){ .has_command = true, .command = command };
	return 0;
}

int draft_parameter(struct draft *draft, uint32_t value)
{
	size_t size = dialect_info(draft->panel.dialect)->word_size;

	if (!draft->open.has_command)
		return refuse(draft, "the value 0x%02X follows no command", value);
	if (draft->open.size + size > PANEL_MAX_PARAMETERS)
		return refuse(draft, "command %02X has more than the limit of %d bytes",
			      draft->open.command, PANEL_MAX_PARAMETERS);
	while (size--)
		draft->parameters[draft->open.size++] = value >> 8 * size;
	return check_width(draft, value);
}

int draft_delay(struct draft *draft, uint32_t ms)
{
	if (ms > PANEL_MAX_DELAY_MS)
		return refuse(draft, "a delay of %u ms is more than the limit of %d", ms,
			      PANEL_MAX_DELAY_MS);
	if (draft_flush(draft) < 0)
		return -EINVAL;
	return explain_append(draft, sequence_append_delay(draft->sequence,
							   &(struct panel_step){ .delay_ms = ms }));
}

int draft_write(struct draft *draft, const uint8_t *bytes, size_t size, uint8_t packet_type)
{
	int result = draft_command(draft, bytes[0]);

	draft->open.packet_type = packet_type;
	for (size_t i = 1; result == 0 && i < size; i++)
		result = draft_parameter(draft, bytes[i]);
	return result;
}

int draft_select(struct draft *draft, enum panel_sequence_kind kind)
{
	int result = draft_flush(draft);

	draft->sequence = &draft->panel.sequences[kind];
	return result;
}
