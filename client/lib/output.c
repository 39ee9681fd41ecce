/* Keeps the list of outputs up to date from the daemon's events. */
#include "client/lib/output.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/event_queue.h"
#include "client/lib/session.h"
#include "common/image.h"

#define MAX_OUTPUTS 1024

static struct output *find_on_wire(struct display *display, uint32_t wire_id)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (wire_id && output->wire_id == wire_id)
			return output;
	return NULL;
}

static struct output *find_named(struct display *display, const char *name)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (strcmp(output->name, name) == 0)
			return output;
	return NULL;
}

static bool id_is_taken(struct display *display, uint32_t id)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (output->info.id == id)
			return true;
	return id == 0;
}

static struct output *add_output(struct display *display, const char *name, uint32_t id)
{
	struct output *output;
	size_t count = 0;

	list_for_each(struct output, other, &display->outputs, link)
		count++;
	output = count < MAX_OUTPUTS ? calloc(1, sizeof(*output)) : NULL;
	if (!output)
		return NULL;
	while (id_is_taken(display, id))
		id++;
	snprintf(output->name, sizeof(output->name), "%s", name);
	output->info = (struct display_output_info){ .id = id, .name = output->name };
	list_add(&display->outputs, &output->link);
	return output;
}

static void read_info(struct display_output_info *info, const Displayd__OutputInfo *message)
{
	info->width = (int32_t)MIN(message->width, IMAGE_MAX_SIDE);
	info->height = (int32_t)MIN(message->height, IMAGE_MAX_SIDE);
	info->rotation = message->rotation;
	info->refresh_millihz = message->refresh_millihz;
	info->preferred_format = message->preferred_format;
	info->pan_x = message->pan ? message->pan->x : 0;
	info->pan_y = message->pan ? message->pan->y : 0;
	info->alignment_x = message->alignment ? MAX(message->alignment->width, 1) : 1;
	info->alignment_y = message->alignment ? MAX(message->alignment->height, 1) : 1;
	info->partial_first_row = message->partial_first_row;
	info->partial_row_count = message->partial_row_count;
	info->width_mm = message->size_mm ? message->size_mm->width : 0;
	info->height_mm = message->size_mm ? message->size_mm->height : 0;
}

void outputs_handle_info(struct display *display, const Displayd__OutputInfo *message)
{
	const char *name = text_or_empty(message->name);
	struct output *output = find_on_wire(display, message->id);

	if (!output)
		output = find_named(display, name);
	if (!output)
		output = add_output(display, name, message->id);
	if (!output)
		return;
	/* The daemon's order tells which output is the first. */
	if (!output->wire_id) {
		list_remove(&output->link);
		list_add(&display->outputs, &output->link);
	}
	output->wire_id = message->id;
	output->is_present = true;
	read_info(&output->info, message);
	event_queue_add(display, (struct display_event){ .type = DISPLAY_EVENT_OUTPUT_CHANGED,
							 .output = output->info.id });
}

static void remove_output(struct display *display, struct output *output)
{
	output->wire_id = 0;
	output->is_present = false;
	event_queue_add(display, (struct display_event){ .type = DISPLAY_EVENT_OUTPUT_REMOVED,
							 .output = output->info.id,
							 .text = output->name });
}

void outputs_handle_removal(struct display *display, const Displayd__OutputRemoved *message)
{
	struct output *output = find_on_wire(display, message->output);

	if (output)
		remove_output(display, output);
}

void outputs_handle_state(struct display *display, const Displayd__StateChanged *message)
{
	struct output *output = find_on_wire(display, message->output);

	if (output)
		event_queue_add(display,
				(struct display_event){ .type = DISPLAY_EVENT_STATE_CHANGED,
							.output = output->info.id,
							.time = message->time,
							.text = message->state });
}

void outputs_handle_disconnect(struct display *display)
{
	list_for_each(struct output, output, &display->outputs, link)
		output->wire_id = 0;
}

void outputs_remove_unannounced(struct display *display)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (output->is_present && !output->wire_id)
			remove_output(display, output);
}

void outputs_finish(struct display *display)
{
	list_for_each_safe(struct output, output, &display->outputs, link)
		free(output);
}

struct output *output_find(struct display *display, uint32_t id)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (output->is_present && (id == 0 || output->info.id == id))
			return output;
	if (!display->session.has_connected)
		connection_failure(display);
	else if (id == 0)
		error_format(&display->error, "displayd has no output. Check its configuration.");
	else
		error_format(&display->error, "there is no output %u", id);
	return NULL;
}

const struct display_output_info *display_get_output(struct display *display, uint32_t id)
{
	struct output *output = output_find(display, id);

	return output ? &output->info : NULL;
}

const struct display_output_info *display_get_output_at(struct display *display, size_t index)
{
	list_for_each(struct output, output, &display->outputs, link)
		if (output->is_present && index-- == 0)
			return &output->info;
	return NULL;
}

const struct display_output_info *display_get_output_named(struct display *display,
							   const char *name)
{
	struct output *output = find_named(display, name);
	struct error names = { "" };

	if (output && output->is_present)
		return &output->info;
	list_for_each_reverse(struct output, other, &display->outputs, link)
		if (other->is_present)
			error_prefix(&names, "'%s'%s", other->name, names.text[0] ? ", " : "");
	error_format(&display->error, "there is no output '%.127s'. displayd has %s.", name,
		     names.text[0] ? names.text : "none");
	return NULL;
}

int display_watch_states(struct display *display, bool watch)
{
	Displayd__Subscribe subscribe = DISPLAYD__SUBSCRIBE__INIT;
	int result;

	WIRE_SET(subscribe, states, watch);
	result = session_call(display,
			      &(struct outgoing){ REQUEST(SUBSCRIBE, subscribe, &subscribe) });
	if (result == 0)
		display->session.watches_states = watch;
	return result;
}
