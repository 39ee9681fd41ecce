/* The power machine of a DBI panel: its stages, and the transitions allowed between them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The table in power.c says how these connect, and docs/dbi.md draws it. */
enum stage {
	STAGE_DISCONNECTED,
	STAGE_PROBE,
	STAGE_AWAIT_RESET,
	STAGE_POWER_UP,
	/* The same without a pulse on the reset line, which another panel shares. */
	STAGE_SOFT_POWER_UP,
	STAGE_INIT,
	STAGE_VERIFY,
	STAGE_FIRST_FRAME,
	STAGE_DISPLAY_ON,
	STAGE_LIT,
	STAGE_DIM,
	STAGE_DISPLAY_OFF,
	STAGE_SCREEN_OFF,
	STAGE_SLEEP_IN,
	STAGE_ASLEEP,
	STAGE_SLEEP_OUT,
	STAGE_POWER_DOWN,
	STAGE_UNPOWERED,
	N_STAGES,
};

/* The worker_step of a struct dbi_device. */
int64_t power_step(void *data);

const char *power_stage_name(enum stage stage);
bool power_allows(enum stage from, enum stage to);
