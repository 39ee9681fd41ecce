/*
 * Checks that a Raspberry Pi's core clock is fixed. Up to the Pi 4, the SPI clock is divided
 * from it, and the firmware lowers it while the CPU is idle (raspberrypi/linux issue 2060).
 */
#include <string.h>

#include "client/displayctl/bringup/findings.h"
#include "common/text.h"
#include "panels/board/boot_config.h"

#define MAX_COMPATIBLE_SIZE 4096

/* The model's name in config.txt's filters, or NULL if its SPI clock never drops. */
static const char *find_model(void)
{
	/* A Zero 2 has the chip of a Pi 3, so the first match counts. */
	static const struct {
		const char *compatible, *model;
	} models[] = {
		{ "raspberrypi,model-zero", "pi0" },
		{ "brcm,bcm2837", "pi3" },
		{ "brcm,bcm2711", "pi4" },
	};
	const char *found = NULL;
	char *names;
	size_t size;

	if (file_read(DEVICE_TREE "/compatible", MAX_COMPATIBLE_SIZE, &names, &size, NULL) < 0)
		return NULL;
	for (size_t i = 0; !found && i < ARRAY_SIZE(models); i++)
		if (memmem(names, size, models[i].compatible, strlen(models[i].compatible)))
			found = models[i].model;
	free(names);
	return found;
}

static void judge(struct findings *findings, const char *path, struct boot_core_clock clock)
{
	if (clock.is_uncertain) {
		findings_add(findings, VERDICT_OK,
			     "%s sets the core clock under a filter that was not checked. The SPI "
			     "clock is steady if core_freq_min equals core_freq",
			     path);
	} else if (clock.min >= clock.max) {
		findings_add(findings, VERDICT_OK,
			     "the core clock is fixed, so the SPI clock is steady");
	} else {
		findings_add(
			findings, VERDICT_WARNING,
			"the core clock can drop from %ld to %ld MHz when the CPU is idle, and "
			"the SPI clock drops with it",
			clock.max, clock.min);
		findings_fix(
			"Add the lines core_freq=%ld and core_freq_min=%ld to %s, and reboot. Do "
			"not raise spi-hz instead: the panel gets the full clock when the CPU is "
			"busy.",
			clock.max, clock.max, path);
	}
}

void examine_core_clock(struct findings *findings)
{
	static const char *const paths[] = { "/boot/firmware/config.txt", "/boot/config.txt" };
	const char *model = find_model();

	for (size_t i = 0; model && i < ARRAY_SIZE(paths); i++) {
		struct boot_config config = { 0 };
		char *text;

		if (text_read(paths[i], BOOT_CONFIG_MAX_SIZE, &text, NULL) < 0)
			continue;
		if (boot_config_parse(&config, text, strlen(text)) == 0)
			judge(findings, paths[i], boot_core_clock(&config, model));
		boot_config_finish(&config);
		free(text);
		return;
	}
}
