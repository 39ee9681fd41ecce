/*
 * An app that answers each touch with a 32x32 update, and a thread that injects the touches at
 * random times. Prints, for each, the nanoseconds until the app had it and until it was shown.
 */
#include <display-client.h>
#include <err.h>
#include <inttypes.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

#include "common/clock.h"
#include "tests/support/random.h"

#define N_TOUCHES 201
#define SIDE 32

static _Atomic int64_t injected_at;
static sem_t answered;

static void must(struct display *display, int result)
{
	if (result < 0)
		errx(1, "%s", display ? display_get_error(display) : "out of memory");
}

static struct display *open_display(void)
{
	struct display *display = display_create();

	must(display, display ? display_connect(display, NULL) : -1);
	return display;
}

static void *inject(void *data)
{
	struct display *display = open_display();
	uint64_t seed = 1;

	for (int i = 0; i < N_TOUCHES; i++) {
		clock_sleep_until(clock_now() + 20 * NS_PER_MS +
				  random_next(&seed) % (NS_PER_S / 40));
		injected_at = clock_now();
		must(display,
		     display_inject_touch(display, 0, DISPLAY_EVENT_TOUCH_DOWN, 0, 110, 150));
		sem_wait(&answered);
		must(display,
		     display_inject_touch(display, 0, DISPLAY_EVENT_TOUCH_UP, 0, 110, 150));
	}
	display_destroy(display);
	return NULL;
}

static void note_touch(void *received_at, const struct display_event *event)
{
	if (event->type == DISPLAY_EVENT_TOUCH_DOWN)
		*(int64_t *)received_at = clock_now();
}

int main(void)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_RGB565, SIDE, SIDE };
	struct display_feedback feedback = { sizeof(feedback) };
	struct display *display = open_display();
	struct display_buffer *buffers[2];
	struct display_layer *layer;
	int64_t received_at = 0;
	pthread_t injector;
	uint64_t seed = 2;

	must(display, display_layer_create(display, NULL, &layer));
	for (int i = 0; i < 2; i++) {
		must(display, display_buffer_create(display, &info, &buffers[i]));
		random_fill(&seed, display_buffer_get_data(buffers[i], 0), (size_t)SIDE * SIDE * 2);
	}
	display_set_input_handler(display, note_touch, &received_at);
	display_layer_set_position(layer, 100, 140);
	display_layer_set_wants_touches(layer, true);
	display_layer_set_buffer(layer, buffers[1]);
	must(display, display_commit_and_wait(display, NULL));
	sem_init(&answered, 0, 0);
	if (pthread_create(&injector, NULL, inject, NULL) != 0)
		errx(1, "cannot start a thread");
	for (int i = 0; i < N_TOUCHES; i++) {
		for (received_at = 0; !received_at;)
			must(display, display_dispatch(display, DISPLAY_FOREVER));
		display_layer_set_buffer(layer, buffers[i % 2]);
		must(display, display_commit_and_wait(display, &feedback));
		printf("%" PRId64 " %" PRId64 "\n", received_at - injected_at,
		       feedback.time - injected_at);
		sem_post(&answered);
	}
	pthread_join(injector, NULL);
	display_destroy(display);
	return 0;
}
