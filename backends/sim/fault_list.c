/* Reads the `sim-faults` setting. */
#include "backends/sim/fault_list.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/clock.h"
#include "common/text.h"

#define SEPARATORS ", \t"

static const char *const names[N_SIM_FAULTS] = {
	[SIM_FAULT_RESET_GLITCH] = "reset-glitch", [SIM_FAULT_POWER_LOSS] = "power-loss",
	[SIM_FAULT_UNPLUGGED] = "unplugged",	   [SIM_FAULT_TE_STUCK] = "te-stuck",
	[SIM_FAULT_TE_MISSING] = "te-missing",	   [SIM_FAULT_TE_LATE] = "te-late",
	[SIM_FAULT_TE_BOUNCING] = "te-bouncing",   [SIM_FAULT_BUS_ERROR] = "bus-error",
	[SIM_FAULT_SLOW_CLOCK] = "slow-clock",
};

/* Cuts the milliseconds that follow @sign, if there is one, off @item. */
static bool cut_time(char *item, char sign, int64_t *time)
{
	char *found = strchr(item, sign);
	int64_t milliseconds;

	if (!found)
		return true;
	*found = '\0';
	if (!text_to_integer(found + 1, &milliseconds) || milliseconds < 0 ||
	    milliseconds > INT32_MAX)
		return false;
	*time = milliseconds * NS_PER_MS;
	return true;
}

static int inject(struct sim_panel *panel, char *item, int64_t origin, struct error *error)
{
	struct suggestion suggestion = { .typed = item };
	int64_t start = 0, duration = TIME_NEVER;

	if (!cut_time(item, '+', &duration) || !cut_time(item, '@', &start))
		return error_set(error, -EINVAL,
				 "write a fault as NAME@START+LENGTH in whole milliseconds, as in "
				 "te-stuck@1000+200");
	for (int fault = 0; fault < N_SIM_FAULTS; fault++) {
		suggestion_consider(&suggestion, names[fault]);
		if (!text_same_name(item, names[fault]))
			continue;
		if (sim_panel_inject(panel, fault, origin + start, duration) < 0)
			return error_set(error, -EINVAL, "there is room for only 32 faults");
		return 0;
	}
	return error_set(error, -EINVAL, "unknown fault '%s'. The nearest is '%s'", item,
			 suggestion.best ? suggestion.best : names[0]);
}

int fault_list_inject(struct sim_panel *panel, const char *text, int64_t origin,
		      struct error *error)
{
	int result = 0;

	for (size_t length; result == 0 && *(text += strspn(text, SEPARATORS)); text += length) {
		char item[64];

		length = strcspn(text, SEPARATORS);
		snprintf(item, sizeof(item), "%.*s", (int)MIN(length, sizeof(item) - 1), text);
		result = inject(panel, item, origin, error);
	}
	return result;
}
