/*
 * The --trace file of one output; docs/simulator.md has its format. Events are
 * copied to memory and written out by a thread of their own, so that logging
 * costs the bus little. Every call takes a NULL @trace, and any thread may log.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

struct dbi_write;
struct loop;
struct panel;
struct trace;

/* Both on the loop's thread. Close it last: a simulated bus logs as it is destroyed. */
int trace_open(struct loop *loop, const char *path, struct trace **trace, struct error *error);
void trace_close(struct trace *trace);

/* Gives the first line its facts, as soon as the panel is known. Only the first call counts. */
void trace_describe(struct trace *trace, const struct panel *panel);

/* For the backend. */
void trace_state(struct trace *trace, int64_t time, const char *name);
void trace_backlight(struct trace *trace, int64_t time, int level);
void trace_frame(struct trace *trace, int64_t time, uint64_t number);

/* For buses. */
void trace_blank(struct trace *trace, int64_t time);
void trace_te(struct trace *trace, int64_t time);
/* @level is the pin's own: false holds the panel in reset. */
void trace_reset(struct trace *trace, int64_t time, bool level);
void trace_command(struct trace *trace, int64_t start, int64_t end, uint16_t command,
		   const uint8_t *data, size_t size);
void trace_data(struct trace *trace, int64_t start, int64_t end, const uint8_t *data, size_t size);
void trace_read(struct trace *trace, int64_t start, int64_t end, uint16_t command,
		const uint8_t *data, size_t size);
/* All of a finished write, for a bus that knows only when it started and ended. */
void trace_write(struct trace *trace, const struct dbi_write *write);
