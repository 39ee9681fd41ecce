/* Buffers bus events in memory, and writes them to the trace file on a thread. */
#include "backends/bus/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backends/bus/bus.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/worker.h"
#include "panels/panel.h"

/* Most of a second of the fastest bus. Whoever finds the batch full writes it out itself. */
#define BATCH_SIZE ((size_t)8 << 20)
#define MAX_EVENT_BYTES ((size_t)1 << 20)
#define GATHER_TIME (20 * NS_PER_MS)

enum event_kind {
	/* `value` is unused; a state's name is in the bytes. */
	EVENT_BLANK,
	EVENT_TE,
	EVENT_STATE,
	/* `value` is their number. */
	EVENT_RESET,
	EVENT_BACKLIGHT,
	EVENT_FRAME,
	/* `value` is their end. */
	EVENT_COMMAND,
	EVENT_DATA,
	EVENT_READ,
};

/* In a batch, `size` bytes follow. */
struct event {
	int64_t time, value;
	uint32_t size;
	uint16_t command, kind;
};

struct batch {
	uint8_t *bytes;
	size_t size;
};

struct trace {
	struct worker *worker;

	pthread_mutex_t lock;
	struct batch filling;
	int64_t flush_at;
	/* Empty until the panel is known. */
	char facts[128];
	bool has_wide_commands;

	/* Taken before `lock`, and guards the rest. */
	pthread_mutex_t file_lock;
	struct batch draining;
	FILE *file;
	bool has_heading, has_failed;
};

static void print_hex(FILE *file, const uint8_t *data, size_t size)
{
	static const char digits[] = "0123456789abcdef";
	char text[1024];

	if (size)
		fputc(' ', file);
	for (size_t done = 0, length; done < size; done += length / 2) {
		length = MIN(sizeof(text), 2 * (size - done));
		for (size_t i = 0; i < length / 2; i++) {
			text[2 * i] = digits[data[done + i] >> 4];
			text[2 * i + 1] = digits[data[done + i] & 0xf];
		}
		fwrite(text, 1, length, file);
	}
}

static void print_event(FILE *file, const struct event *event, const uint8_t *data, bool wide)
{
	static const char *const names[] = {
		[EVENT_BLANK] = "blank", [EVENT_TE] = "te",	  [EVENT_STATE] = "state",
		[EVENT_RESET] = "reset", [EVENT_FRAME] = "frame", [EVENT_BACKLIGHT] = "backlight",
		[EVENT_COMMAND] = "cmd", [EVENT_DATA] = "data",	  [EVENT_READ] = "read",
	};

	fprintf(file, "%" PRId64 " %s", event->time, names[event->kind]);
	if (event->kind >= EVENT_RESET)
		fprintf(file, " %" PRId64, event->value);
	if (event->kind == EVENT_COMMAND || event->kind == EVENT_READ)
		fprintf(file, " %0*x", wide ? 4 : 2, event->command);
	if (event->kind == EVENT_STATE)
		fprintf(file, " %.*s", (int)event->size, (const char *)data);
	else
		print_hex(file, data, event->size);
	fputc('\n', file);
}

static void print_batch(struct trace *trace, bool wide)
{
	struct event event;

	for (size_t at = 0; at < trace->draining.size; at += sizeof(event) + event.size) {
		memcpy(&event, trace->draining.bytes + at, sizeof(event));
		print_event(trace->file, &event, trace->draining.bytes + at + sizeof(event), wide);
	}
	trace->draining.size = 0;
	if (fflush(trace->file) == 0 && !ferror(trace->file))
		return;
	log_warning("the trace ends here, since it cannot be written: %s", strerror(errno));
	trace->has_failed = true;
}

static void flush(struct trace *trace)
{
	struct batch emptied;
	bool wide;

	pthread_mutex_lock(&trace->file_lock);
	pthread_mutex_lock(&trace->lock);
	if (!trace->has_heading)
		fprintf(trace->file, "# displayd-trace 1 %s\n",
			trace->facts[0] ? trace->facts : "panel=unknown gram=0x0 blank-lines=0");
	trace->has_heading = true;
	emptied = (struct batch){ trace->draining.bytes, 0 };
	trace->draining = trace->filling;
	trace->filling = emptied;
	trace->flush_at = TIME_NEVER;
	wide = trace->has_wide_commands;
	pthread_mutex_unlock(&trace->lock);
	if (!trace->has_failed)
		print_batch(trace, wide);
	pthread_mutex_unlock(&trace->file_lock);
}

static int64_t step(void *data)
{
	struct trace *trace = data;
	int64_t due;

	pthread_mutex_lock(&trace->lock);
	due = trace->facts[0] ? trace->flush_at : TIME_NEVER;
	pthread_mutex_unlock(&trace->lock);
	if (due > clock_now())
		return due;
	flush(trace);
	return TIME_NEVER;
}

static void append(struct trace *trace, struct event event, const void *data)
{
	struct batch *batch;

	if (!trace)
		return;
	batch = &trace->filling;
	pthread_mutex_lock(&trace->lock);
	while (batch->size + sizeof(event) + event.size > BATCH_SIZE) {
		pthread_mutex_unlock(&trace->lock);
		flush(trace);
		pthread_mutex_lock(&trace->lock);
	}
	memcpy(batch->bytes + batch->size, &event, sizeof(event));
	if (event.size)
		memcpy(batch->bytes + batch->size + sizeof(event), data, event.size);
	batch->size += sizeof(event) + event.size;
	if (trace->flush_at == TIME_NEVER) {
		trace->flush_at = clock_now() + GATHER_TIME;
		worker_kick(trace->worker);
	}
	pthread_mutex_unlock(&trace->lock);
}

/* Opening does not block, so that a FIFO without a reader is an error rather than a hang. */
static FILE *create_file(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK, 0600);
	FILE *file = fd >= 0 && fcntl(fd, F_SETFL, 0) == 0 ? fdopen(fd, "w") : NULL;

	if (!file && fd >= 0)
		close(fd);
	return file;
}

static void destroy(struct trace *trace)
{
	if (trace->file)
		fclose(trace->file);
	pthread_mutex_destroy(&trace->lock);
	pthread_mutex_destroy(&trace->file_lock);
	free(trace->filling.bytes);
	free(trace->draining.bytes);
	free(trace);
}

int trace_open(struct loop *loop, const char *path, struct trace **result, struct error *error)
{
	struct trace *trace = calloc(1, sizeof(*trace));
	struct worker_options options = { .name = "trace", .step = step, .data = trace };
	int code;

	if (!trace)
		return error_no_memory(error);
	pthread_mutex_init(&trace->lock, NULL);
	pthread_mutex_init(&trace->file_lock, NULL);
	trace->flush_at = TIME_NEVER;
	trace->filling.bytes = malloc(BATCH_SIZE);
	trace->draining.bytes = malloc(BATCH_SIZE);
	if (trace->filling.bytes && trace->draining.bytes)
		trace->file = create_file(path);
	if (trace->file)
		trace->worker = worker_create(loop, &options);
	if (trace->worker) {
		*result = trace;
		return 0;
	}
	code = errno;
	destroy(trace);
	return error_set(error, -code, "cannot write the trace to %s: %s", path, strerror(code));
}

void trace_close(struct trace *trace)
{
	if (!trace)
		return;
	/* First, since stopping the worker would interrupt a write of its own. */
	flush(trace);
	worker_destroy(trace->worker);
	destroy(trace);
}

void trace_describe(struct trace *trace, const struct panel *panel)
{
	char name[64];

	if (!trace)
		return;
	snprintf(name, sizeof(name), "%s", panel->name);
	for (char *letter = name; *letter; letter++)
		if ((unsigned char)*letter <= ' ')
			*letter = '_';
	pthread_mutex_lock(&trace->lock);
	if (!trace->facts[0]) {
		snprintf(trace->facts, sizeof(trace->facts), "panel=%s gram=%dx%d blank-lines=%d",
			 name, panel->gram_width, panel->gram_height, panel->blank_lines);
		trace->has_wide_commands = panel->dialect == DIALECT_INDEX;
	}
	pthread_mutex_unlock(&trace->lock);
	worker_kick(trace->worker);
}

void trace_state(struct trace *trace, int64_t time, const char *name)
{
	append(trace, (struct event){ time, .size = strlen(name), .kind = EVENT_STATE }, name);
}

void trace_backlight(struct trace *trace, int64_t time, int level)
{
	append(trace, (struct event){ time, level, .kind = EVENT_BACKLIGHT }, NULL);
}

void trace_frame(struct trace *trace, int64_t time, uint64_t number)
{
	append(trace, (struct event){ time, (int64_t)number, .kind = EVENT_FRAME }, NULL);
}

void trace_blank(struct trace *trace, int64_t time)
{
	append(trace, (struct event){ time, .kind = EVENT_BLANK }, NULL);
}

void trace_te(struct trace *trace, int64_t time)
{
	append(trace, (struct event){ time, .kind = EVENT_TE }, NULL);
}

void trace_reset(struct trace *trace, int64_t time, bool level)
{
	append(trace, (struct event){ time, level, .kind = EVENT_RESET }, NULL);
}

/* What is too long for one event goes on in `data` lines. */
static void append_transfer(struct trace *trace, struct event event, const uint8_t *data,
			    size_t size)
{
	int64_t end = event.value;

	for (; size > MAX_EVENT_BYTES; data += MAX_EVENT_BYTES, size -= MAX_EVENT_BYTES) {
		event.size = MAX_EVENT_BYTES;
		event.value = event.time + (end - event.time) * event.size / (int64_t)size;
		append(trace, event, data);
		event = (struct event){ event.value, end, .kind = EVENT_DATA };
	}
	event.size = size;
	append(trace, event, data);
}

void trace_command(struct trace *trace, int64_t start, int64_t end, uint16_t command,
		   const uint8_t *data, size_t size)
{
	append_transfer(trace, (struct event){ start, end, 0, command, EVENT_COMMAND }, data, size);
}

void trace_data(struct trace *trace, int64_t start, int64_t end, const uint8_t *data, size_t size)
{
	append_transfer(trace, (struct event){ start, end, .kind = EVENT_DATA }, data, size);
}

void trace_read(struct trace *trace, int64_t start, int64_t end, uint16_t command,
		const uint8_t *data, size_t size)
{
	append_transfer(trace, (struct event){ start, end, 0, command, EVENT_READ }, data, size);
}

void trace_write(struct trace *trace, const struct dbi_write *write)
{
	bool is_contiguous = write->n_rows < 2 || write->stride == write->row_size;
	int64_t n_runs = is_contiguous ? 1 : (int64_t)write->n_rows;
	int64_t duration = write->ended - write->started;
	size_t size = is_contiguous ? write->row_size * write->n_rows : write->row_size;

	trace_command(trace, write->started, write->started + duration / n_runs, write->command,
		      write->data, size);
	for (int64_t run = 1; trace && run < n_runs; run++)
		trace_data(trace, write->started + duration * run / n_runs,
			   write->started + duration * (run + 1) / n_runs,
			   write->data + run * write->stride, size);
}
