/*
 * The library's event reader, with one of every object waiting for news. The input is a byte of
 * options, then packets that each begin with their length in one byte. The daemon's part in
 * round trips is fuzzed too, since these are made while the packets wait.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "tests/unit/client/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Reading what the library lends lets the sanitizer judge it. */
static volatile size_t sink;

static void use_frame(struct display_recording *recording)
{
	const struct display_recorded_frame *frame;

	if (display_recording_acquire(recording, 0, &frame) < 0)
		return;
	for (const struct display_rect *rect = frame->damage;
	     rect < frame->damage + frame->n_damage; rect++)
		if (rect->x < 0 || rect->y < 0 || rect->x + rect->width > 8 ||
		    rect->y + rect->height > 8)
			abort();
	display_recording_release(recording, frame);
}

static void use_event(void *data, const struct display_event *event)
{
	const struct display_output_info *output = display_get_output(data, event->output);

	sink = strlen(event->text) + (output ? strlen(output->name) : 0);
	if (event->feedback)
		sink = event->feedback->sequence;
	if (event->recording)
		use_frame(event->recording);
	if (event->type == DISPLAY_EVENT_STREAM_ENDED)
		display_stream_destroy(event->stream);
	if (event->type == DISPLAY_EVENT_STEP)
		display_layer_destroy(event->layer);
	display_buffer_destroy(event->buffer);
}

static void make_objects(struct script *script)
{
	struct display_buffer *buffers[] = { script_make_buffer(script),
					     script_make_buffer(script) };
	struct display_layer *layer = script_make_layer(script);
	struct display_recording *recording;
	struct display_stream *stream;

	script_allow(script);
	display_stream_create_ring(script->display, buffers, 2, 0, &stream);
	script_allow(script);
	display_recording_create(script->display, NULL, buffers, 2, &recording);
	for (int i = 0; i < 2; i++) {
		(i ? display_layer_copy_buffer : display_layer_set_buffer)(layer, buffers[i]);
		display_layer_request_frame(layer);
		display_commit(script->display, NULL);
	}
}

static void ask_for_status(struct display *display)
{
	const struct display_field *field;
	struct display_status *status;

	if (display_status_create(display, DISPLAY_RECORD_OUTPUT, &status) < 0)
		return;
	for (size_t record = 0; record < display_status_get_count(status); record++)
		for (size_t i = 0; (field = display_status_get_field_at(status, record, i)); i++)
			sink = strlen(field->name) + strlen(field->text);
	display_status_destroy(status);
}

static void ask(struct display *display, unsigned int question)
{
	const struct display_control *control;
	uint8_t bytes[4];

	if (question == 1)
		ask_for_status(display);
	if (question == 2 && display_output_get_control(display, 0, 0, &control) == 0 &&
	    control->values)
		sink = strlen(control->name) + control->values[control->count - 1];
	if (question == 3)
		display_output_read_register(display, 0, 0, bytes, sizeof(bytes));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct script script;

	if (size == 0)
		return 0;
	script_begin(&script, data[0] & 1);
	make_objects(&script);
	display_set_event_handler(script.display, use_event, script.display);
	for (size_t at = 1; at < size; at += 1 + data[at])
		send(script.socket, data + at + 1, MIN(data[at], size - at - 1), MSG_DONTWAIT);
	ask(script.display, data[0] >> 1 & 3);
	display_dispatch(script.display, 0);
	display_commit(script.display, NULL);
	script_end(&script);
	return 0;
}
