/* calibrate: measures a touch panel, and applies, prints and saves the result. */
#include <stdio.h>
#include <string.h>

#include "client/displayctl/input/calibration_file.h"
#include "client/displayctl/input/sections.h"
#include "client/displayctl/input/targets.h"

#define DEFAULT_TIMEOUT_S 60

/* Finds the section of that name, or else the only one with a touch device. */
static int choose_section(const struct call *call, const struct display_status *status,
			  size_t *chosen)
{
	const char *name = call->n_operands ? call->operands[0] : NULL;
	struct error names = { "" };
	int matches = 0;

	for (size_t i = display_status_get_count(status); i-- > 0;) {
		if (option_given(call, "output") &&
		    !record_names_output(status, i, "output", call->output))
			continue;
		error_prefix(&names, "'%s'%s", record_text(status, i, "name"),
			     names.text[0] ? ", " : "");
		if (name ? strcmp(name, record_text(status, i, "name")) == 0
			 : section_has_touch(status, i)) {
			*chosen = i;
			matches++;
		}
	}
	if (matches == 1)
		return EXIT_SUCCESS;
	if (!names.text[0])
		return fail("displayd has no input here. Add an [input NAME] section for the touch "
			    "panel to its config. A simulated board has no touch panel.");
	if (name)
		return fail("there is no input '%s'. displayd has %s.", name, names.text);
	if (matches > 1)
		return fail("there are several touch panels. Name one of %s.", names.text);
	return fail("no touch device is open in %s. 'displayctl doctor' says why.", names.text);
}

static int measure(struct call *call, const struct display_status *status, size_t record,
		   int32_t timeout_s, struct calibration *calibration)
{
	struct calibration_sample samples[N_TARGETS];
	struct error error;
	double worst;
	int code = targets_collect(call, record_text(status, record, "name"), timeout_s, samples);

	if (code != EXIT_SUCCESS)
		return code;
	if (calibration_fit(samples, N_TARGETS, call->output->width, call->output->height,
			    (enum transform)record_integer(status, record, "transform"),
			    calibration, &worst, &error) < 0)
		return fail("%s The calibration is unchanged.", error.text);
	fprintf(stderr, "The largest error is %.1f pixels.\n", worst);
	return EXIT_SUCCESS;
}

static int calibrate_section(struct call *call, const struct display_status *status, size_t record,
			     int32_t timeout_s)
{
	const char *name = record_text(status, record, "name");
	const char *path = record_text(status, record, "calibration_file");
	char numbers[CALIBRATION_TEXT_SIZE], shown_path[FIELD_TEXT_SIZE];
	bool saves = option_given(call, "save");
	struct calibration calibration;
	int code;

	call->output =
		display_get_output_named(call->display, record_text(status, record, "output"));
	if (!call->output)
		return fail("%s", display_get_error(call->display));
	code = saves ? calibration_file_check(path) : EXIT_SUCCESS;
	if (code == EXIT_SUCCESS)
		code = measure(call, status, record, timeout_s, &calibration);
	if (code != EXIT_SUCCESS)
		return code;
	printf("calibration = %s\n", calibration_format(&calibration, numbers));
	fflush(stdout);
	code = call_result(call, display_input_set_calibration(call->display, name, calibration.m));
	if (code == EXIT_SUCCESS && saves)
		code = calibration_file_save(path, numbers);
	if (code != EXIT_SUCCESS)
		return code;
	field_format(display_status_get_field_named(status, record, "calibration_file"),
		     shown_path);
	if (saves)
		fprintf(stderr, "It is in use now, and saved in %s.\n", shown_path);
	else
		fprintf(stderr,
			"It is in use until displayd reloads or restarts. To keep it, put that "
			"line "
			"in\n%s, or calibrate with --save.\n",
			shown_path);
	return EXIT_SUCCESS;
}

static int calibrate(struct call *call)
{
	int32_t timeout_s = DEFAULT_TIMEOUT_S;
	struct display_status *status;
	size_t record = 0;
	int code;

	if (!option_integer(call, "timeout", 1, 3600, &timeout_s))
		return EXIT_USAGE;
	if (!call_connect(call, 0) || !sections_check_support(call))
		return EXIT_FAILURE;
	code = call_result(call,
			   display_status_create(call->display, DISPLAY_RECORD_INPUT, &status));
	if (code == EXIT_SUCCESS)
		code = choose_section(call, status, &record);
	if (code == EXIT_SUCCESS)
		code = calibrate_section(call, status, record, timeout_s);
	display_status_destroy(status);
	return code;
}

const struct command calibrate_command = {
	.name = "calibrate",
	.usage = "[INPUT]",
	.summary = "Calibrate a touch panel",
	.details =
		"Shows five targets, one after another. Touch the centre of each. If the touches\n"
		"agree, the result is used at once and printed. It holds for every rotation.\n"
		"INPUT names an [input NAME] section. The default is the only touch panel.",
	.options =
		(const struct command_option[]){
			{ "save", NULL, "Also write it to the input's calibration file" },
			{ "timeout", "SECONDS", "How long to wait for each touch (default: 60)" },
			{ 0 } },
	.max_operands = 1,
	.run = calibrate,
};
