/*
 * Works out a Raspberry Pi's core clock from config.txt. Up to the Pi 4 the SPI clock is divided
 * from it, and so it drops whenever the firmware lowers the core clock of an idle machine.
 */
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "panels/board/boot_config.h"

#define PI4_4KP60_MHZ 550

const char *const boot_core_clock_models[] = { "pi0", "pi1", "pi2", "pi3", "pi4", NULL };

/* From the table of defaults in Raspberry Pi's documentation of config.txt. */
static const struct boot_core_clock defaults[] = {
	{ 400, 250 }, { 250, 250 }, { 250, 250 }, { 400, 250 }, { 500, 200 },
};

/* Filters such as [pi02], [pi400] and [cm4] select only some of a model's variants. */
static bool selects_variant(const struct boot_line *line, const char *model)
{
	return line->model[0] && line->model[2] == model[2] && strcmp(line->model, model) != 0;
}

struct boot_core_clock boot_core_clock(const struct boot_config *config, const char *model)
{
	enum {
		CORE,
		GPU,
		CORE_MIN,
		GPU_MIN,
		TURBO,
		HDMI_4KP60,
		N_KEYS
	};
	static const char *const keys[N_KEYS] = {
		"core_freq",	"gpu_freq",    "core_freq_min",
		"gpu_freq_min", "force_turbo", "hdmi_enable_4kp60"
	};
	struct boot_core_clock clock = defaults[model[2] - '0'];
	long values[N_KEYS] = { 0 };

	for (size_t i = 0; i < config->text.count * N_KEYS; i++) {
		const struct boot_line *line = &config->lines[i / N_KEYS];
		bool applies = !line->model[0] || strcmp(line->model, model) == 0;

		if (!boot_line_is(line, keys[i % N_KEYS]))
			continue;
		if (applies && !line->has_condition)
			values[i % N_KEYS] = strtol(line->value, NULL, 0);
		else if (applies || selects_variant(line, model))
			clock.is_uncertain = true;
	}
	if (values[HDMI_4KP60] && strcmp(model, "pi4") == 0)
		clock.max = PI4_4KP60_MHZ;
	if (values[CORE] > 0 || values[GPU] > 0)
		clock.max = values[CORE] > 0 ? values[CORE] : values[GPU];
	if (values[CORE_MIN] > 0 || values[GPU_MIN] > 0)
		clock.min = values[CORE_MIN] > 0 ? values[CORE_MIN] : values[GPU_MIN];
	clock.min = values[TURBO] ? clock.max : MIN(clock.min, clock.max);
	return clock;
}
