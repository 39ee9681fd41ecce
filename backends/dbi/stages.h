/*
 * The functions in the power machine's table. Each does what is due in its stage. It returns
 * when to be called again, or a negative errno if the bus has failed, and may ask for another
 * stage. A sequence always plays to its end, and the desired state is read only between
 * sequences, so fast toggling cannot cut a wait short.
 *
 * Calls run one way: power.c -> start.c -> running.c -> recovery.c.
 */
#pragma once

#include "backends/dbi/device.h"

#define AT_ONCE 0

/* Asks power.c to enter @stage once the caller returns. */
static inline int64_t stage_go(struct dbi_device *device, enum stage stage)
{
	device->power.next_stage = stage;
	return AT_ONCE;
}

/* start.c, in order. A wake joins at start_set_up(). */

int64_t start_connect(struct dbi_device *device);
int64_t start_probe(struct dbi_device *device);
int64_t start_await_reset(struct dbi_device *device);
int64_t start_after_reset(struct dbi_device *device);
int64_t start_after_init(struct dbi_device *device);
int64_t start_set_up(struct dbi_device *device);
int64_t start_verify(struct dbi_device *device);
int64_t start_first_frame(struct dbi_device *device);
int64_t start_light_up(struct dbi_device *device);

/* running.c, in order. */

int64_t running_lit(struct dbi_device *device);
int64_t running_dim(struct dbi_device *device);
int64_t running_after_display_off(struct dbi_device *device);
int64_t running_screen_off(struct dbi_device *device);
int64_t running_after_sleep_in(struct dbi_device *device);
int64_t running_asleep(struct dbi_device *device);
int64_t running_after_power_down(struct dbi_device *device);
int64_t running_unpowered(struct dbi_device *device);

/* These serve start.c too. */
int64_t running_start_dimming(struct dbi_device *device);
bool running_has_request(const struct dbi_device *device);
int64_t running_serve_request(struct dbi_device *device, bool controller_is_awake);

/* recovery.c */

/* Turns the backlight off, and starts again from the reset. */
int64_t recovery_restart(struct dbi_device *device, bool spares_others);
/* The same after a bad @verdict, with back-off. */
int64_t recovery_recover(struct dbi_device *device, enum verdict verdict);
/* Closes the device, and tries again after @wait, or after the probe period if that is 0. */
int64_t recovery_go_absent(struct dbi_device *device, const struct error *problem, int64_t wait);
int64_t recovery_lose_bus(struct dbi_device *device, int failure);
int64_t recovery_lose_answer(struct dbi_device *device);
/* Answers a REQUEST_REINIT that is under way, if any. */
void recovery_end_reinit(struct dbi_device *device, int result);
