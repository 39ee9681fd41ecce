/* pattern: test pictures, above everything that ordinary clients show. */
#include <errno.h>

#include "client/displayctl/bringup/test_card.h"
#include "client/displayctl/pixels.h"

#define STOP_CHECK_MS 100
/* The squares get a short first turn, so that a brief run shows both pictures. */
#define FIRST_TURN_FRAMES 8

static int create_layer(const struct call *call, uint32_t flags, struct display_layer **layer)
{
	struct display_layer_options options = { sizeof(options), flags, call->output->id,
						 flags ? "pattern" : "moving pattern" };
	int result = display_layer_create(call->display, &options, layer);

	if (result == 0) {
		display_layer_set_position(*layer, call->output->pan_x, call->output->pan_y);
		display_layer_set_z(*layer, DISPLAY_FIRST_ADMIN_Z - 1);
	}
	return result;
}

static int show_still(const struct call *call)
{
	struct display_buffer *buffer;
	struct display_layer *layer;
	struct image pixels;
	char output[COMMAND_OUTPUT_OPTION_SIZE];
	int result = pixels_create(call, FORMAT_XRGB8888, call->output->width, call->output->height,
				   0, &buffer);

	if (result < 0 || (result = create_layer(call, DISPLAY_LAYER_KEEP, &layer)) < 0)
		return result;
	pixels = pixels_view(buffer);
	test_card_draw(&pixels);
	display_layer_set_buffer(layer, buffer);
	result = display_commit_and_wait(call->display, NULL);
	call_output_option(call, output);
	if (result >= 0)
		complain("the test pattern stays in front of other layers. To remove it, run "
			 "'displayctl hide pattern%s'.",
			 output);
	return result;
}

/* The two pictures take turns. A controller scrolls along the rows of the unrotated panel. */
static void draw_frame(const struct call *call, const struct image *pixels, int64_t frame)
{
	int64_t later = frame - FIRST_TURN_FRAMES;

	if (later >= 0 && later / TEST_CARD_SCROLL_FRAMES % 2 == 0)
		test_card_draw_scrolling(pixels, later, call->output->rotation % 180 != 0);
	else
		test_card_draw_moving(pixels, frame);
}

/* One more buffer is acquired than drawn, which waits until the last frame has been taken. */
static int animate(const struct call *call, struct display_swapchain *swapchain, int64_t n_frames)
{
	for (int64_t frame = 0; !stop_requested();) {
		struct display_buffer *buffer;
		struct image pixels;
		int result = display_swapchain_acquire(swapchain, STOP_CHECK_MS, &buffer);

		if (result == -ETIMEDOUT)
			continue;
		if (result < 0 || frame == n_frames)
			return result;
		pixels = pixels_view(buffer);
		draw_frame(call, &pixels, frame++);
		result = display_swapchain_present(swapchain, NULL);
		if (result < 0)
			return result;
	}
	return 0;
}

static int show_moving(const struct call *call, int64_t n_frames)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_XRGB8888,
					    call->output->width, call->output->height };
	struct display_swapchain *swapchain;
	struct display_layer *layer;
	int result = create_layer(call, 0, &layer);

	if (result < 0 || (result = display_swapchain_create(layer, &info, &swapchain)) < 0)
		return result;
	stop_catch_signals();
	return animate(call, swapchain, n_frames);
}

static int pattern(struct call *call)
{
	bool is_moving = option_given(call, "moving") || option_given(call, "frames");
	int32_t n_frames = -1;

	if (!option_integer(call, "frames", 1, INT32_MAX, &n_frames))
		return EXIT_USAGE;
	if (!call_connect(call, 0))
		return EXIT_FAILURE;
	return call_result(call, is_moving ? show_moving(call, n_frames) : show_still(call));
}

const struct command pattern_command = {
	.name = "pattern",
	.summary = "Show a test picture for offsets, colours, tearing or scrolling",
	.details =
		"The pattern covers other layers until you run 'displayctl hide pattern'.\n"
		"  You should see                                    If not, check\n"
		"  White, yellow and cyan lines on all four edges    the offset\n"
		"  '< TOP LEFT' at the top left, not mirrored        mirroring and rotation\n"
		"  R in red and B in blue                            the colour order\n"
		"  BLACK on black and WHITE on white                 inversion\n"
		"  Four smooth gradients, and sharp thin lines       pixel format and bus clock\n"
		"  Moving squares with unbroken edges                tearing\n"
		"  Straight stripes that scroll between fixed bars   scrolling; set scroll = no",
	.options =
		(const struct command_option[]){
			{ "moving", NULL, "Show squares and stripes that move, until interrupted" },
			{ "frames", "N", "Like --moving, but end after this many frames" },
			{ 0 } },
	.run = pattern,
};
