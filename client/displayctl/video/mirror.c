/* mirror: an existing framebuffer on a layer. */
#include <fcntl.h>
#include <unistd.h>

#include "client/displayctl/video/framebuffer.h"
#include "client/displayctl/video/producer.h"
#include "common/clock.h"

static int send_picture(struct producer *producer, const struct framebuffer *framebuffer)
{
	const struct image *slot;
	int result = producer_acquire(producer, &framebuffer->video, &slot);

	if (result < 0 || !slot)
		return result;
	framebuffer_copy(framebuffer, slot);
	return producer_submit(producer, 0);
}

/* A framebuffer does not tell when it changes, so it is compared with a copy. */
static int mirror(struct stream_layer *layer, struct framebuffer *framebuffer, int64_t period)
{
	struct producer producer = { layer };
	int64_t due = clock_now();
	struct error error;
	int changed = framebuffer_poll(framebuffer, &error), result = 0;

	if (changed >= 0 && !stream_layer_open(layer))
		return EXIT_FAILURE;
	while (changed >= 0 && result >= 0 && stream_layer_is_running(layer)) {
		if (changed)
			result = send_picture(&producer, framebuffer);
		due = MAX(due + period, clock_now() + NS_PER_MS);
		if (result >= 0)
			result = stream_layer_wait_until(layer, due);
		changed = framebuffer_poll(framebuffer, &error);
	}
	if (changed < 0)
		return fail("cannot mirror %s: %s", layer->call->operands[0], error.text);
	return stream_layer_close(layer, result);
}

static int run_mirror(struct call *call)
{
	struct framebuffer framebuffer = { 0 };
	struct stream_layer layer = { 0 };
	double fps = 30;
	int code;

	if (!stream_layer_read_options(&layer, call) || !option_real(call, "fps", 0.01, 1000, &fps))
		return EXIT_USAGE;
	framebuffer.fd = stream_layer_open_device(call->operands[0], O_RDONLY);
	if (framebuffer.fd < 0)
		return EXIT_FAILURE;
	code = mirror(&layer, &framebuffer, (int64_t)(NS_PER_S / fps));
	framebuffer_finish(&framebuffer);
	close(framebuffer.fd);
	return code;
}

const struct command mirror_command = {
	.name = "mirror",
	.usage = "FRAMEBUFFER",
	.summary = "Show a framebuffer such as /dev/fb0, scaled",
	.details = "Runs until Ctrl-C, and sends a frame only when the picture has changed.",
	.options =
		(const struct command_option[]){
			{ "fps", "N", "Checks for changes per second (default: 30)" },
			STREAM_LAYER_OPTIONS,
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_mirror,
};
