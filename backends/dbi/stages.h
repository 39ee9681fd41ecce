/*
 * A panel's way from power-up to sleep and back. Each stage does what is due and
 * returns when to be called again, or a negative errno if the bus has failed.
 * A sequence always plays to its end, and the desired state is looked at in between,
 * so no amount of toggling can cut a wait short.
 */
#pragma once

#include "backends/dbi/device.h"

#define AT_ONCE 0

/* stages.c: the table of stages, and those of a panel that is lit or dark by request. */

/* A worker_step for a device. */
int64_t stages_step(void *data);
int64_t stage_enter(struct dbi_device *device, enum stage stage);
/* Enters a @stage that begins by playing @job. */
int64_t stage_play(struct dbi_device *device, enum stage stage, enum sequencer_job job);
int64_t stage_dim(struct dbi_device *device);
bool stage_has_request(const struct dbi_device *device);
int64_t stage_serve_request(struct dbi_device *device, bool controller_is_awake);

/* start.c, in order. A wake joins at start_set_up(). */

int64_t start_connect(struct dbi_device *device);
int64_t start_probe(struct dbi_device *device);
int64_t start_await_reset(struct dbi_device *device);
int64_t start_init(struct dbi_device *device);
int64_t start_set_up(struct dbi_device *device);
int64_t start_verify(struct dbi_device *device);
int64_t start_first_frame(struct dbi_device *device);
int64_t start_light_up(struct dbi_device *device);

/* recovery.c */

/* Goes dark, and starts again from the reset. */
int64_t recovery_restart(struct dbi_device *device, bool spares_others);
/* The same after a bad @verdict, with back-off. */
int64_t recovery_recover(struct dbi_device *device, enum verdict verdict);
/* Closes the device, and tries again after @wait, or at the pace of probing if that is 0. */
int64_t recovery_go_absent(struct dbi_device *device, const struct error *problem, int64_t wait);
int64_t recovery_lose_bus(struct dbi_device *device, int failure);
int64_t recovery_lose_answer(struct dbi_device *device);
/* Answers a REQUEST_REINIT that is under way, if any. */
void recovery_end_reinit(struct dbi_device *device, int result);
