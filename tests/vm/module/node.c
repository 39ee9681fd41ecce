// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A software node with the properties that a device tree would give one of Linux's panel drivers.
 */
#include <linux/module.h>
#include <linux/property.h>

#include "rig.h"

#define MAX_PROPERTIES 16

static char *properties[MAX_PROPERTIES];
static int n_properties;
module_param_array(properties, charp, &n_properties, 0444);
MODULE_PARM_DESC(properties, "For wiring=kernel, as in rotation=90,format=r5g6b5,write-only");

static struct property_entry entries[MAX_PROPERTIES + 1];
static const struct software_node node = { .name = RIG_NODE_NAME, .properties = entries };

const struct software_node *rig_make_node(void)
{
	int i;

	for (i = 0; i < n_properties; i++) {
		char *value = properties[i];
		const char *name = strsep(&value, "=");
		u32 number;

		if (!value)
			entries[i] = PROPERTY_ENTRY_BOOL(name);
		else if (kstrtou32(value, 10, &number) == 0)
			entries[i] = PROPERTY_ENTRY_U32(name, number);
		else
			entries[i] = PROPERTY_ENTRY_STRING(name, value);
	}
	return &node;
}
