/* Appends commands and parameters to a list. */
#include "panels/dialects/builder.h"

struct dialect_command *commands_add(struct dialect_commands *out, uint16_t command)
{
	struct dialect_command *added = &out->list[out->count++];

	added->command = command;
	added->size = 0;
	return added;
}

void command_put(struct dialect_command *command, uint32_t value, int size)
{
	while (size--)
		command->data[command->size++] = value >> 8 * size;
}

void commands_add_span(struct dialect_commands *out, uint16_t command, struct dialect_span span,
		       uint32_t pixels_per_address, int size)
{
	if (!span.is_new)
		return;
	struct dialect_command *added = commands_add(out, command);

	command_put(added, span.first / pixels_per_address, size);
	command_put(added, span.last / pixels_per_address, size);
}
