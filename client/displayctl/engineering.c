/* control and reg: a panel's declared controls, and its raw registers. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "client/displayctl/command.h"
#include "common/text.h"
#include "common/utf8.h"

#define MAX_VALUES 256

static void print_values(const struct display_control *control)
{
	for (uint32_t i = 0; control->values && i < control->count; i++)
		printf("%s%d", i ? " " : "", control->values[i]);
	puts(control->values ? "" : "unknown");
}

static void print_control(const struct display_control *control, bool is_first)
{
	char name[128], range[32];

	if (is_first)
		printf("%-26s %5s  %-12s %s\n", "NAME", "COUNT", "RANGE", "VALUES");
	snprintf(name, sizeof(name), "%s", control->name);
	utf8_make_printable(name);
	snprintf(range, sizeof(range), "%d..%d", control->min, control->max);
	printf("%-26s %5u  %-12s ", name, control->count, range);
	print_values(control);
}

/* Prints the values of the control @name, or with NULL lists all. */
static int get_controls(const struct call *call, const char *name)
{
	const struct display_control *control;
	size_t index = 0;
	int result;

	while ((result = display_output_get_control(call->display, call->output->id, index,
						    &control)) == 0) {
		if (name && text_same_name(name, control->name)) {
			print_values(control);
			return EXIT_SUCCESS;
		}
		if (!name)
			print_control(control, index == 0);
		index++;
	}
	if (result != -ENOENT)
		return call_result(call, result);
	if (name)
		return fail("the panel has no control '%s'. 'displayctl control' lists them.",
			    name);
	if (index == 0)
		complain("output '%s' has no controls", call->output->name);
	return EXIT_SUCCESS;
}

static int run_control(struct call *call)
{
	int32_t values[MAX_VALUES];

	if (call->n_operands < 2)
		return call_connect(call, 0) ? get_controls(call, call->operands[0]) : EXIT_FAILURE;
	for (int i = 1; i < call->n_operands; i++)
		if (!parse_integer(call, "a value", call->operands[i], INT32_MIN, INT32_MAX,
				   &values[i - 1]))
			return EXIT_USAGE;
	return CALL_OUTPUT(call, display_output_set_control, call->operands[0], values,
			   call->n_operands - 1);
}

const struct command control_command = {
	.name = "control",
	.usage = "[NAME [VALUE]...]",
	.summary = "List, get or set panel controls, such as contrast",
	.details = "The panel file defines the controls. Values are decimal, or hex after 0x.\n"
		   "The daemon sets them again after sleep and after it restarts a failed panel.",
	.max_operands = 1 + MAX_VALUES,
	.run = run_control,
};

/* Datasheets write registers in hex, as 36, 0x36 or 36h. */
static bool parse_hex(const struct call *call, const char *what, const char *text, uint32_t max,
		      uint32_t *value)
{
	char *end = NULL;
	unsigned long number = isxdigit((unsigned char)*text) ? strtoul(text, &end, 16) : 0;

	if (!end || (*end && strcasecmp(end, "h") != 0) || number > max) {
		complain_of_usage(call, "%s must be hex from 0 to %x, not '%s'", what, max, text);
		return false;
	}
	*value = (uint32_t)number;
	return true;
}

static int read_register(struct call *call, uint32_t index)
{
	uint8_t bytes[MAX_VALUES];
	int32_t count = 1;
	int result;

	if (call->n_operands > 3)
		return fail_usage(call, "'%s' is one argument too many", call->operands[3]);
	if (call->n_operands == 3 &&
	    !parse_integer(call, "the count", call->operands[2], 1, MAX_VALUES, &count))
		return EXIT_USAGE;
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	result = display_output_read_register(call->display, call->output->id, index, bytes, count);
	for (int i = 0; i < result; i++)
		printf("%02x%c", bytes[i], i + 1 < result ? ' ' : '\n');
	return call_result(call, result);
}

/* 0033 is a 16-bit value, and sending it as one byte would set something else. */
static bool parse_byte(const struct call *call, const char *text, uint32_t *byte)
{
	const char *digits = text + (strncasecmp(text, "0x", 2) == 0 ? 2 : 0);

	if (strspn(digits, "0123456789abcdefABCDEF") <= 2)
		return parse_hex(call, "a byte", text, 0xff, byte);
	complain_of_usage(call, "a byte is hex from 0 to ff, not '%s'. Give 0123 as 01 23.", text);
	return false;
}

static int write_register(struct call *call, uint32_t index)
{
	uint8_t bytes[MAX_VALUES];

	for (int i = 2; i < call->n_operands; i++) {
		uint32_t byte;

		if (!parse_byte(call, call->operands[i], &byte))
			return EXIT_USAGE;
		bytes[i - 2] = (uint8_t)byte;
	}
	return CALL_OUTPUT(call, display_output_write_register, index, bytes, call->n_operands - 2);
}

static int run_reg(struct call *call)
{
	uint32_t index;
	int writes;

	if (!parse_choice(call, "the action", call->operands[0], "read|write", &writes) ||
	    !parse_hex(call, "the register", call->operands[1], 0xffff, &index))
		return EXIT_USAGE;
	return writes ? write_register(call, index) : read_register(call, index);
}

const struct command reg_command = {
	.name = "reg",
	.usage = "read REGISTER [COUNT]\nwrite REGISTER [BYTE]...",
	.summary = "Read or write a raw register of the panel",
	.details =
		"Registers and bytes are hex, with or without 0x. A 16-bit value is two bytes,\n"
		"high byte first. COUNT is decimal, and 1 by default. To read, the panel's data\n"
		"output (MISO or SDA) must be connected.",
	.min_operands = 2,
	.max_operands = 2 + MAX_VALUES,
	.run = run_reg,
};
