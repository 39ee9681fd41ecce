/* suspend and resume: sleep around a system suspend, without waking what was dark before. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/displayctl/records.h"

/* As the status field "power" names them. */
static const char *const awake_names[] = {
	[DISPLAY_POWER_ON] = "on", [DISPLAY_POWER_SCREEN_OFF] = "screen-off"
};

static int find_awake(const char *name)
{
	for (int power = 0; power < (int)ARRAY_SIZE(awake_names); power++)
		if (strcmp(name, awake_names[power]) == 0)
			return power;
	return -1;
}

static bool goes_to_sleep(const struct call *call, const struct display_status *outputs, size_t i)
{
	return find_awake(record_text(outputs, i, "power")) >= 0 &&
	       (!option_given(call, "output") ||
		record_names_output(outputs, i, "name", call->output));
}

/* Appends, so that suspending twice forgets nothing. */
static int note_awake(const struct call *call, const struct display_status *outputs)
{
	const char *path = call->operands[0];
	FILE *file = fopen(path, "ae");

	for (size_t i = 0; file && i < display_status_get_count(outputs); i++)
		if (goes_to_sleep(call, outputs, i))
			fprintf(file, "%s %s\n", record_text(outputs, i, "power"),
				record_text(outputs, i, "name"));
	if (!file || fclose(file) != 0)
		return fail("cannot write %s: %s", path, strerror(errno));
	return EXIT_SUCCESS;
}

static int set_power(const struct call *call, uint32_t output, enum display_power power)
{
	return call_result(call, display_output_set_power(call->display, output, power));
}

static int suspend(struct call *call)
{
	struct display_status *outputs;
	int code = EXIT_SUCCESS;
	bool is_noted;

	if (!call_connect(call, 0) ||
	    call_result(call,
			display_status_create(call->display, DISPLAY_RECORD_OUTPUT, &outputs)))
		return EXIT_FAILURE;
	is_noted = note_awake(call, outputs) == EXIT_SUCCESS;
	for (size_t i = 0; is_noted && i < display_status_get_count(outputs); i++)
		if (goes_to_sleep(call, outputs, i))
			code |= set_power(call, record_integer(outputs, i, "id"),
					  DISPLAY_POWER_SLEEP);
	display_status_destroy(outputs);
	return is_noted ? code : EXIT_FAILURE;
}

const struct command suspend_command = {
	.name = "suspend",
	.usage = "FILE",
	.summary = "Put all panels to sleep, and save in FILE which were awake",
	.details = "Run it before the system suspends, and 'displayctl resume FILE' afterwards.",
	.min_operands = 1,
	.max_operands = 1,
	.run = suspend,
};

static int resume_output(const struct call *call, char *line)
{
	const struct display_output_info *output;
	char *name = line;
	int power;

	line[strcspn(line, "\n")] = '\0';
	power = find_awake(strsep(&name, " "));
	if (power < 0 || !name)
		return fail("'displayctl suspend' did not write %s", call->operands[0]);
	output = display_get_output_named(call->display, name);
	return output ? set_power(call, output->id, power) : EXIT_SUCCESS;
}

/* Root may well name /dev/null. */
static bool is_regular(FILE *file)
{
	struct stat status;

	return fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
}

static int resume(struct call *call)
{
	const char *path = call->operands[0];
	FILE *file = fopen(path, "re");
	char line[256];
	int code;

	if (!file)
		return fail("cannot open %s: %s", path, strerror(errno));
	code = call_connect(call, 0) ? EXIT_SUCCESS : EXIT_FAILURE;
	while (call->output && fgets(line, sizeof(line), file))
		code |= resume_output(call, line);
	if (ferror(file) || (code == EXIT_SUCCESS && is_regular(file) && unlink(path) < 0))
		code = fail("%s: %s", path, strerror(errno));
	fclose(file);
	return code;
}

const struct command resume_command = {
	.name = "resume",
	.usage = "FILE",
	.summary = "Wake the panels that 'suspend' saved in FILE, and remove FILE",
	.min_operands = 1,
	.max_operands = 1,
	.run = resume,
};
