/* Finds in the daemon's status what hides a layer, and says how to uncover it. */
#include "client/displayctl/visibility.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "client/displayctl/pixels.h"
#include "client/displayctl/records.h"

/* Whether a shell and our option parser would both take @name as it is. */
static bool needs_no_quotes(const char *name)
{
	return *name && *name != '-' &&
	       !name[strspn(name,
			    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-")];
}

static void name_cover(const struct call *call, const struct display_status *layers, size_t cover,
		       const char *name)
{
	const char *cover_name = record_text(layers, cover, "name");
	int64_t z = record_integer(layers, cover, "z");
	char fix[512], output[COMMAND_OUTPUT_OPTION_SIZE];

	call_output_option(call, output);
	if (record_integer(layers, cover, "kept") &&
	    record_integer(layers, cover, "uid") == geteuid() && needs_no_quotes(cover_name))
		snprintf(fix, sizeof(fix), "To remove that layer, run 'displayctl hide %s%s'",
			 cover_name, output);
	else if (record_integer(layers, cover, "kept"))
		snprintf(fix, sizeof(fix), "Remove that layer with the hide command");
	else
		snprintf(fix, sizeof(fix), "Stop the program that shows that layer");
	complain("'%s' is completely covered by the layer '%s', which has z %lld. %s.", name,
		 cover_name, (long long)z, fix);
}

static void explain(const struct call *call, const struct display_status *layers, size_t layer,
		    const char *name)
{
	struct rect bounds = { (int32_t)record_integer(layers, layer, "x"),
			       (int32_t)record_integer(layers, layer, "y"),
			       (int32_t)record_integer(layers, layer, "width"),
			       (int32_t)record_integer(layers, layer, "height") };
	int64_t cover = record_integer(layers, layer, "covered_by");

	if (!rect_is_empty(bounds) && !rect_overlaps(bounds, pixels_screen(call))) {
		complain("'%s' is at %d,%d, outside the %dx%d screen. Check --at.", name, bounds.x,
			 bounds.y, call->output->width, call->output->height);
		return;
	}
	if (!record_integer(layers, layer, "covered"))
		return;
	for (size_t i = 0; i < display_status_get_count(layers); i++) {
		if (record_integer(layers, i, "handle") == cover) {
			name_cover(call, layers, i, name);
			return;
		}
	}
	complain("'%s' is completely covered by another user's layer, or by an exclusive video. "
		 "Try a larger --z, or ask an administrator to run 'displayctl status'.",
		 name);
}

void visibility_warn(const struct call *call, const char *name)
{
	struct display_status *layers;

	if (display_status_create(call->display, DISPLAY_RECORD_LAYER, &layers) < 0)
		return;
	/* The newest layer of that name is ours. */
	for (size_t i = display_status_get_count(layers); i-- > 0;) {
		if (strcmp(record_text(layers, i, "name"), name) == 0 &&
		    record_names_output(layers, i, "output", call->output)) {
			explain(call, layers, i, name);
			break;
		}
	}
	display_status_destroy(layers);
}
