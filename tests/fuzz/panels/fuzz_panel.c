/* Any bytes as a panel file. One that loads is then put to every use. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "panels/dialect.h"
#include "panels/export.h"
#include "panels/timing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void use(const struct panel *panel)
{
	struct rect glass = { 0, 0, panel->width, panel->height };
	struct dialect_commands commands;
	FILE *nowhere = fopen("/dev/null", "we");

	dialect_setup(panel, panel->formats.list[0], &commands);
	if (panel->mode == PANEL_COMMAND_MODE)
		dialect_window(panel, glass, NULL, &commands);
	dialect_partial(panel, glass, &commands);
	dialect_rate(panel, panel_nearest_rate(panel, 60), &commands);
	dialect_backlight(panel, 255, &commands);
	for (size_t i = 0; i < panel->n_controls; i++)
		dialect_control(panel, &panel->controls[i], panel->controls[i].defaults, &commands);
	timing_lane_mbps(panel);
	if (!nowhere)
		abort();
	panel_export_firmware(panel, nowhere, NULL);
	panel_export_device_tree(panel, nowhere, NULL);
	fclose(nowhere);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct panel *panel;
	char *text;

	if (text_decode(data, size, &text, NULL) < 0)
		return 0;
	/* So that `extends` reaches shipped panels only, and not this machine's files. */
	for (char *slash = text; (slash = strchr(slash, '/'));)
		*slash = '_';
	if (panel_parse("fuzz", text, &panel, NULL) == 0) {
		use(panel);
		panel_destroy(panel);
	}
	free(text);
	return 0;
}
