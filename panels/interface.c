/* Converts between interfaces and their names. */
#include "panels/interface.h"

#include <stddef.h>

#include "common/text.h"

#define ELEMENT(name) name,

const char *const panel_interface_names[] = { BUS_INTERFACES(ELEMENT) "none", NULL };

_Static_assert(ARRAY_SIZE(panel_interface_names) == PANEL_NO_INTERFACE + 2, "a name for each");

const char *panel_interface_name(enum panel_interface interface)
{
	return panel_interface_names[interface];
}

int panel_interface_from_name(const char *name)
{
	for (int i = 0; name && panel_interface_names[i]; i++) {
		if (text_same_name(name, panel_interface_names[i]))
			return i;
	}
	return -1;
}
