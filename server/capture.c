/* Update to memory, once. */
#include "server/buffer.h"
#include "server/output.h"
#include "server/selection.h"

static int capture_glass(struct request *request, struct output *output, struct buffer *buffer)
{
	const struct image *image = &buffer->pixels.image;
	struct backend *backend = output->backend;
	int result = client_require_administrator(request->client, "capture the screen",
						  &request->error);

	if (result < 0)
		return result;
	if (!backend->ops->read_glass)
		return error_set(
			&request->error, -ENOTSUP,
			"output '%s' is not simulated, so its glass cannot be read. Capture "
			"the composed picture instead.",
			output->name);
	if (image->format != FORMAT_XRGB8888 || image->width != output->info.width ||
	    image->height != output->info.height)
		return error_set(&request->error, -EINVAL,
				 "the glass needs an xrgb8888 buffer of %dx%d.", output->info.width,
				 output->info.height);
	pixel_buffer_begin(&buffer->pixels, true);
	result = backend->ops->read_glass(backend, image);
	pixel_buffer_end(&buffer->pixels, true);
	if (result < 0)
		error_format(&request->error,
			     "the glass of output '%s' cannot be read: it needs a simulated panel "
			     "that has answered.",
			     output->name);
	return result;
}

int handle_capture(struct request *request)
{
	const Displayd__Capture *message = request->message->capture;
	struct selection selection;
	struct buffer *buffer = NULL;
	int result;

	if (!request->has_turn)
		return REQUEST_AWAITS_TURN;
	result = selection_read(request, message->selection, &selection);
	if (result == 0 && message->glass)
		result = buffer_find_writable(request->client, message->buffer, &buffer,
					      &request->error);
	else if (result == 0)
		result = selection_find_target(request, &selection, message->buffer, &buffer);
	if (result == 0)
		result = request_check_fence(request, buffer, true);
	if (result == 0)
		result = message->glass ? capture_glass(request, selection.output, buffer)
					: selection_compose(&selection, buffer, &request->error);
	selection_finish(&selection);
	return result;
}
