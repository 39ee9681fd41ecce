/*
 * Clients for the system benchmarks and the soak test. At each checkpoint it prints
 * a line and waits for one, so that its caller can look at the daemon.
 */
#include <display-client.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/util.h"
#include "tests/support/random.h"

#define MAX_CLIENTS 256
#define MAX_LAYERS 512
#define ICON_SIDE 12
#define WARM_UP 20

struct sprite {
	struct display *display;
	struct display_layer *layer;
	struct display_buffer *buffers[2];
	int front;
};

static uint64_t seed = 1;
static struct sprite sprites[MAX_LAYERS];

static void must(struct display *display, int result)
{
	if (result >= 0)
		return;
	fprintf(stderr, "load: %s\n", display_get_error(display));
	exit(1);
}

static void checkpoint(void)
{
	puts("checkpoint");
	fflush(stdout);
	getchar();
}

static struct display *open_display(void)
{
	struct display *display = display_create();

	must(display, display ? display_connect(display, NULL) : -1);
	return display;
}

/* Shows noise, at place @index of a grid. */
static void add_sprite(int index, struct display *display, int32_t width, int32_t height)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_RGB565, width, height };
	struct sprite *sprite = &sprites[index];

	*sprite = (struct sprite){ display };
	must(display, display_layer_create(display, NULL, &sprite->layer));
	for (int i = 0; i < 2; i++) {
		must(display, display_buffer_create(display, &info, &sprite->buffers[i]));
		random_fill(&seed, display_buffer_get_data(sprite->buffers[i], 0),
			    (size_t)width * (size_t)height * 2);
	}
	display_layer_set_position(sprite->layer, index % 16 * 15, index / 16 * 15);
	display_layer_set_buffer(sprite->layer, sprite->buffers[0]);
	must(display, display_commit_and_wait(display, NULL));
}

static void flip(struct sprite *sprite)
{
	sprite->front = !sprite->front;
	display_layer_set_buffer(sprite->layer, sprite->buffers[sprite->front]);
}

/* Prints when each commit was made and presented: at random phases, or on frame callbacks. */
static void time_commits(int count, bool follows_frames)
{
	struct display_feedback feedback = { sizeof(feedback) };
	struct display *display = open_display();

	add_sprite(0, display, 32, 32);
	for (int i = 0; i < count; i++) {
		int64_t committed;

		if (follows_frames) {
			must(display,
			     display_layer_wait_frame(sprites->layer, DISPLAY_FOREVER, NULL));
			display_layer_request_frame(sprites->layer);
		} else {
			/* One phase from each of `count` equal slices, so that the median is
			 * steady. */
			int64_t slice = NS_PER_S / 60 / count;

			clock_sleep_until(clock_now() + i * slice + random_next(&seed) % slice);
		}
		flip(sprites);
		committed = clock_now();
		must(display, display_commit_and_wait(display, &feedback));
		printf("%" PRId64 " %" PRId64 "\n", committed, feedback.time);
	}
	display_destroy(display);
}

static void commit_in_turn(int n_senders, int count)
{
	for (int i = 0; i < count; i++) {
		struct sprite *sprite = &sprites[i % n_senders];

		flip(sprite);
		display_layer_request_frame(sprite->layer);
		must(sprite->display, display_commit_and_wait(sprite->display, NULL));
	}
}

/* Each client keeps changing its first layer, and the other layers stand still. */
static void run_steadily(int n_clients, int n_layers, int count, int32_t width, int32_t height)
{
	for (int i = 0; i < n_layers; i++)
		add_sprite(i, i < n_clients ? open_display() : sprites[i % n_clients].display,
			   width, height);
	commit_in_turn(n_clients, MAX(WARM_UP, 2 * n_clients));
	checkpoint();
	commit_in_turn(n_clients, count);
	checkpoint();
}

static void churn_once(int index, int n_commits)
{
	struct sprite *sprite = &sprites[index];

	for (int i = 0; i < n_commits; i++) {
		flip(sprite);
		display_layer_set_z(sprite->layer, random_between(&seed, -5, 5));
		must(sprite->display, display_commit(sprite->display, NULL));
	}
	if (random_one_in(&seed, 8)) {
		display_destroy(sprite->display);
		add_sprite(index, open_display(), ICON_SIDE, ICON_SIDE);
	} else {
		must(sprite->display, display_sync(sprite->display));
	}
}

/* Clients come and go, some in the middle of their commits. A checkpoint follows each tenth. */
static void churn(int n_clients, int count)
{
	enum {
		BURST = 50
	};

	for (int i = 0; i < n_clients; i++)
		add_sprite(i, open_display(), ICON_SIDE, ICON_SIDE);
	for (int tenth = 0; tenth < 10; tenth++) {
		for (int done = 0; done < count / 10; done += BURST)
			churn_once(random_between(&seed, 0, n_clients - 1), BURST);
		checkpoint();
	}
}

int main(int argc, char **argv)
{
	const char *mode = argc > 1 ? argv[1] : "";
	int numbers[5] = { 0, 0, 0, ICON_SIDE, ICON_SIDE };

	for (int i = 2; i < MIN(argc, 7); i++)
		numbers[i - 2] = (int)strtol(argv[i], NULL, 10);
	if (strcmp(mode, "random-phase") == 0 || strcmp(mode, "on-frames") == 0) {
		time_commits(numbers[0], mode[0] == 'o');
	} else if (strcmp(mode, "steady") == 0 && numbers[0] > 0 && numbers[1] >= numbers[0] &&
		   numbers[1] <= MAX_LAYERS) {
		run_steadily(numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]);
	} else if (strcmp(mode, "churn") == 0 && numbers[0] > 0 && numbers[0] <= MAX_CLIENTS) {
		churn(numbers[0], numbers[1]);
	} else {
		fputs("Usage: load random-phase|on-frames COMMITS\n"
		      "       load steady CLIENTS LAYERS COMMITS [WIDTH HEIGHT]\n"
		      "       load churn CLIENTS COMMITS\n",
		      stderr);
		return 2;
	}
	return 0;
}
