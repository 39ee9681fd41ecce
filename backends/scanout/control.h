/*
 * The pins and registers of a video-mode panel, which are wired apart from its pixel bus.
 * With none configured, every call here does nothing. All but the first two block.
 */
#pragma once

#include "backends/controller/init_record.h"
#include "backends/controller/regcache.h"
#include "backends/scanout/scanout.h"

/* Each implies those before it. */
enum control_stage {
	CONTROL_UNKNOWN,
	CONTROL_ASLEEP,
	CONTROL_AWAKE,
	CONTROL_ON,
};

struct control {
	/* NULL without pins and registers. */
	struct dbi_bus *bus;
	const struct panel *panel;
	bool has_registers, may_take_over, has_failed_to_dim;
	/* False as long as the panel runs as it was found. */
	bool was_reset;
	struct sequencer sequencer;
	enum control_stage stage;
	struct regcache regcache;
	struct init_record init_record;
	uint64_t fingerprint;
};

/* Start with zeros. @panel may be NULL. */
int control_init(struct control *control, const struct backend_setup *setup,
		 const struct panel *panel, struct error *error);
void control_finish(struct control *control);

int control_connect(struct control *control, bool is_display_lit, struct error *error);
void control_disconnect(struct control *control);

/* Whether waking needs a reset, during which the backlight must be off. */
bool control_needs_reset(const struct control *control);
/* control_raise() never lowers the stage, and control_lower() never raises it. */
int control_raise(struct control *control, enum control_stage stage, struct error *error);
int control_lower(struct control *control, enum control_stage stage, struct error *error);
int control_power_down(struct control *control, struct error *error);

/* A failure is logged once, until a call succeeds. */
int control_set_brightness(struct control *control, uint8_t level);
/* For a control or a register. The result is also the request's. */
void control_serve(struct control *control, struct backend_request *request);
