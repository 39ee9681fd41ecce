/* mirror: an existing framebuffer on a layer. */
#include <fcntl.h>
#include <unistd.h>

#include "client/displayctl/video/feeder.h"
#include "client/displayctl/video/framebuffer.h"
#include "common/clock.h"

static int send_picture(struct feeder *feeder, const struct framebuffer *framebuffer)
{
	const struct image *slot;
	int result = feeder_acquire(feeder, &framebuffer->video, &slot);

	if (result < 0 || !slot)
		return result;
	framebuffer_copy(framebuffer, slot);
	return feeder_submit(feeder, 0);
}

/* A framebuffer does not tell when it changes, so it is compared with a copy. */
static int mirror(struct stage *stage, struct framebuffer *framebuffer, int64_t period)
{
	struct feeder feeder = { stage };
	int64_t due = clock_now();
	struct error error;
	int changed = framebuffer_look(framebuffer, &error), result = 0;

	if (changed >= 0 && !stage_open(stage))
		return EXIT_FAILURE;
	while (changed >= 0 && result >= 0 && stage_is_running(stage)) {
		if (changed)
			result = send_picture(&feeder, framebuffer);
		due = MAX(due + period, clock_now() + NS_PER_MS);
		if (result >= 0)
			result = stage_wait_until(stage, due);
		changed = framebuffer_look(framebuffer, &error);
	}
	if (changed < 0)
		return fail("cannot mirror %s: %s", stage->call->operands[0], error.text);
	return stage_close(stage, result);
}

static int run_mirror(struct call *call)
{
	struct framebuffer framebuffer = { 0 };
	struct stage stage = { 0 };
	double fps = 30;
	int code;

	if (!stage_read_options(&stage, call) || !option_real(call, "fps", 0.01, 1000, &fps))
		return EXIT_USAGE;
	framebuffer.fd = stage_open_device(call->operands[0], O_RDONLY);
	if (framebuffer.fd < 0)
		return EXIT_FAILURE;
	code = mirror(&stage, &framebuffer, (int64_t)(NS_PER_S / fps));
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
			{ "fps", "N", "How often a second to look for changes (default: 30)" },
			STAGE_OPTIONS,
			{ 0 } },
	.min_operands = 1,
	.max_operands = 1,
	.run = run_mirror,
};
