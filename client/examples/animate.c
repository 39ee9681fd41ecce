/* animate [FRAMES]: a comet circles on a translucent dial, at the panel's own pace. */
#include <display-client.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
	SIZE = 112,
	RADIUS = SIZE / 2
};

/* Premultiplied 0xAARRGGBB, at x,y from the centre. */
static uint32_t shade(float x, float y, float turns)
{
	float distance = hypotf(x, y), edge = fminf(fmaxf(RADIUS - distance, 0), 1);
	float angle = atan2f(y, x) / 6.2832f - turns, tail = angle - floorf(angle);
	float glow = tail * tail * fminf(fmaxf(8 - fabsf(distance - 40), 0), 1);
	uint32_t alpha = edge * (150 + 105 * glow), blue = edge * (40 + 215 * glow);

	return alpha << 24 | (uint32_t)(200 * glow * glow) << 16 | (uint32_t)(235 * glow) << 8 |
	       blue;
}

int main(int argc, char **argv)
{
	struct display_connect_options options = { sizeof(options), DISPLAY_CONNECT_RECONNECT };
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_ARGB8888, SIZE, SIZE };
	long long frames = argc > 1 ? atoll(argv[1]) : INT64_MAX;
	struct display *display = display_create();
	struct display_swapchain *swapchain;
	struct display_buffer *buffer;
	struct display_layer *layer;
	bool ok = display_connect(display, &options) == 0 &&
		  display_layer_create(display, NULL, &layer) == 0 &&
		  display_swapchain_create(layer, &info, &swapchain) == 0;

	for (long long frame = 0; ok && frame < frames; frame++) {
		ok = display_swapchain_acquire(swapchain, DISPLAY_FOREVER, &buffer) >= 0;
		if (!ok)
			break;
		uint32_t *pixel = display_buffer_get_data(buffer, 0);

		for (int y = -RADIUS; y < RADIUS; y++)
			for (int x = -RADIUS; x < RADIUS; x++)
				*pixel++ = shade(x + 0.5f, y + 0.5f, frame % 90 / 90.0f);
		display_layer_set_position(layer, 16, 16);
		ok = display_swapchain_present(swapchain, NULL) == 0;
	}
	if (!ok)
		fprintf(stderr, "animate: %s\n", display_get_error(display));
	display_destroy(display);
	return !ok;
}
