/*
 * Checks that a Raspberry Pi's core clock is fixed. Up to the Pi 4, the SPI clock is divided
 * from it, and the firmware lowers it while the CPU is idle (raspberrypi/linux issue 2060).
 */
#include <stdio.h>
#include <string.h>

#include "client/displayctl/bringup/findings.h"
#include "common/text.h"
#include "panels/board/boot_config.h"

#define MAX_FILE_SIZE (1 << 20)

/* The Pi 1 and Pi 2 always run at 250 MHz, and the Pi 5's SPI has a clock of its own. */
static const struct pi_model {
	/* The start of one of the device tree's `compatible` strings. The first match counts. */
	const char *compatible;
	/* The firmware's defaults for core_freq and core_freq_min. */
	long busy_mhz, idle_mhz;
	/* The section headings of config.txt that name this model. */
	const char *filters;
} models[] = {
	{ "raspberrypi,model-zero-2", 400, 250, "[pi0][pi0w][pi02]" },
	{ "raspberrypi,model-zero", 400, 250, "[pi0][pi0w]" },
	{ "brcm,bcm2837", 400, 250, "[pi3][pi3+][cm3][cm3+]" },
	{ "brcm,bcm2711", 500, 200, "[pi4][pi400][cm4][cm4s]" },
};

struct core_clock {
	long busy_mhz, idle_mhz, force_turbo;
};

static const struct pi_model *find_model(void)
{
	const struct pi_model *found = NULL;
	char *names;
	size_t size;

	if (file_read(DEVICE_TREE "/compatible", MAX_FILE_SIZE, &names, &size, NULL) < 0)
		return NULL;
	for (size_t i = 0; !found && i < ARRAY_SIZE(models); i++)
		if (memmem(names, size, models[i].compatible, strlen(models[i].compatible)))
			found = &models[i];
	free(names);
	return found;
}

/* A filter that is not about the model, such as [HDMI:0], is assumed to pass. */
static bool applies(const struct pi_model *model, const struct boot_line *line)
{
	char heading[sizeof(line->model) + 2];

	snprintf(heading, sizeof(heading), "[%s]", line->model);
	return !line->model[0] || strstr(model->filters, heading);
}

static struct core_clock read_core_clock(const struct pi_model *model, const char *text)
{
	struct core_clock clock = { model->busy_mhz, model->idle_mhz };
	struct boot_config config;

	if (boot_config_parse(&config, text, strlen(text)) < 0)
		return clock;
	for (size_t i = 0; i < config.text.count; i++) {
		const struct boot_line *line = &config.lines[i];
		long value = strtol(line->value, NULL, 10);

		if (!applies(model, line))
			continue;
		if (value > 0 && boot_line_is(line, "core_freq"))
			clock.busy_mhz = value;
		else if (value > 0 && boot_line_is(line, "core_freq_min"))
			clock.idle_mhz = value;
		else if (boot_line_is(line, "force_turbo"))
			clock.force_turbo = value;
	}
	boot_config_finish(&config);
	return clock;
}

void examine_core_clock(struct findings *findings)
{
	static const char *const paths[] = { "/boot/firmware/config.txt", "/boot/config.txt" };
	const struct pi_model *model = find_model();
	const char *path = NULL;
	struct core_clock clock;
	char *text;

	for (size_t i = 0; model && !path && i < ARRAY_SIZE(paths); i++)
		if (text_read(paths[i], MAX_FILE_SIZE, &text, NULL) == 0)
			path = paths[i];
	if (!path)
		return;
	clock = read_core_clock(model, text);
	free(text);
	if (clock.force_turbo || clock.idle_mhz >= clock.busy_mhz) {
		findings_add(findings, VERDICT_OK,
			     "the core clock is fixed, so the SPI clock is steady");
		return;
	}
	findings_add(
		findings, VERDICT_WARNING,
		"the core clock can drop from %ld to %ld MHz when the CPU is idle, and the SPI "
		"clock drops with it",
		clock.busy_mhz, clock.idle_mhz);
	findings_fix("Add the lines core_freq=%ld and core_freq_min=%ld to %s, and reboot. Do not "
		     "raise spi-hz instead: the panel gets the full clock when the CPU is busy.",
		     clock.busy_mhz, clock.busy_mhz, path);
}
