/* Reads the daemon's status records of its [input NAME] sections. */
#include "client/displayctl/input/sections.h"

#include <string.h>

bool sections_check_support(const struct call *call)
{
	if (display_has_capability(call->display, "input"))
		return true;
	complain("this displayd has no input support. Upgrade it, and restart it.");
	return false;
}

bool section_has_touch(const struct display_status *status, size_t record)
{
	const char *kind = record_text(status, record, "kind");

	return strstr(kind, "touch") || strstr(kind, "pointer");
}
