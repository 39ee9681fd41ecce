#include "tests/unit/panels/spell.h"

#include <check.h>
#include <stdio.h>

static char spelled[4096];

static FILE *begin(void)
{
	spelled[0] = '\0';
	return fmemopen(spelled, sizeof(spelled), "w");
}

static void spell_write(FILE *out, uint16_t command, const uint8_t *data, size_t size)
{
	fprintf(out, "%02X", command);
	for (size_t i = 0; i < size; i++)
		fprintf(out, " %02X", data[i]);
}

const char *spell_sequence(const struct panel_sequence *sequence)
{
	FILE *out = begin();

	for (size_t i = 0; i < sequence->count; i++) {
		const struct panel_step *step = &sequence->steps[i];

		fputs(i ? "|" : "", out);
		if (step->packet_type)
			fprintf(out, "%02X:", step->packet_type);
		if (step->has_command)
			spell_write(out, step->command, step->data, step->size);
		if (step->delay_ms)
			fprintf(out, "%s+%u", step->has_command ? " " : "", step->delay_ms);
	}
	fclose(out);
	return spelled;
}

const char *spell_commands(const struct dialect_commands *commands)
{
	FILE *out = begin();

	for (size_t i = 0; i < commands->count; i++) {
		const struct dialect_command *each = &commands->list[i];

		fputs(i ? "|" : "", out);
		spell_write(out, each->command, each->data, each->size);
	}
	fclose(out);
	return spelled;
}

struct panel *panel_from(const char *lines)
{
	struct panel *panel;
	struct error error;
	char text[1024];

	snprintf(text, sizeof(text), "[panel]\nversion = 1\n%s\n", lines);
	int result = panel_parse("test", text, &panel, &error);

	ck_assert_msg(result == 0, "%s", error.text);
	return panel;
}
