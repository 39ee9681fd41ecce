/* Recognises the controller that a sequence is for, by name or by its commands. */
#pragma once

#include "panels/import/context.h"

enum controller_family {
	FAMILY_DCS,
	FAMILY_INDEX,
	/* Solomon's and the like: AE and AF switch the display. */
	FAMILY_OTHER,
	FAMILY_ANY,
};

/* The one shipped controller of @family that @text names, to panel_destroy(); or NULL. */
struct panel *controller_named_in(const char *text, enum controller_family family);
/* The same for the file's name, and failing that for @text, which may be NULL. */
struct panel *controller_of(const struct import *import, const char *text,
			    enum controller_family family);
/* Extends @controller and destroys it. Does nothing if it is NULL. */
int import_extend_controller(struct import *import, struct panel *controller);
/* Extends the right shipped panel if the init sequence is not DCS, and groups its bytes. */
int import_detect_controller(struct import *import, const char *text);
/* The number of parameters that DCS gives to a command that most sequences have, or -1. */
int dcs_parameter_count(int64_t command);
