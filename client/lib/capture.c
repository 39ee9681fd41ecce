/* Encodes a selection of pixels, and implements display_capture(). */
#include "client/lib/capture.h"

#include <stdlib.h>

#include "client/lib/layer.h"
#include "client/lib/output.h"
#include "client/lib/session.h"

static bool copy_layers(Displayd__Selection *message, const struct display_selection *chosen)
{
	if (chosen->n_layers)
		message->layers = calloc(chosen->n_layers, sizeof(*message->layers));
	if (chosen->n_handles)
		message->layer_handles = calloc(chosen->n_handles, sizeof(*message->layer_handles));
	if ((chosen->n_layers && !message->layers) ||
	    (chosen->n_handles && !message->layer_handles))
		return false;
	for (size_t i = 0; i < chosen->n_layers; i++)
		message->layers[message->n_layers++] = chosen->layers[i]->id;
	for (size_t i = 0; i < chosen->n_handles; i++)
		message->layer_handles[message->n_layer_handles++] = chosen->handles[i];
	return true;
}

int selection_init(struct selection *selection, struct display *display,
		   const struct display_selection *given)
{
	Displayd__Selection *message = &selection->message;
	struct display_selection chosen = { 0 };
	const struct display_rect *roi = &chosen.roi;
	int result = READ_SIZED(display, display_selection, &chosen, given);

	if (result == 0)
		result = check_flags(display, chosen.flags,
				     DISPLAY_SELECTION_BACKGROUND | DISPLAY_SELECTION_GLASS);
	if (result < 0)
		return result;
	displayd__selection__init(message);
	selection->output = output_find(display, chosen.output);
	if (!selection->output)
		return output_failure(display);
	selection->is_glass = chosen.flags & DISPLAY_SELECTION_GLASS;
	selection->roi = wire_rect(roi->x, roi->y, roi->width, roi->height);
	selection->at = wire_point(chosen.x, chosen.y);
	message->has_output = true;
	message->roi = roi->x || roi->y || roi->width || roi->height ? &selection->roi : NULL;
	message->at = &selection->at;
	if (chosen.flags & DISPLAY_SELECTION_BACKGROUND)
		WIRE_SET(*message, background, chosen.background);
	return copy_layers(message, &chosen) ? 0 : out_of_memory(display);
}

void selection_finish(struct selection *selection)
{
	free(selection->message.layers);
	free(selection->message.layer_handles);
}

int selection_call(struct selection *selection, struct display *display, Displayd__Request request)
{
	return session_call(display,
			    &(struct outgoing){ request, .output_field = &selection->message.output,
						.output = selection->output });
}

int display_capture(struct display *display, const struct display_selection *given,
		    struct display_buffer *buffer)
{
	Displayd__Capture capture = DISPLAYD__CAPTURE__INIT;
	struct selection selection = { 0 };
	int result = selection_init(&selection, display, given);

	capture.selection = &selection.message;
	WIRE_SET(capture, buffer, buffer->id);
	WIRE_SET(capture, glass, selection.is_glass);
	if (result == 0)
		result = selection_call(&selection, display, REQUEST(CAPTURE, capture, &capture));
	selection_finish(&selection);
	return result;
}
