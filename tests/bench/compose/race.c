#include "tests/bench/compose/race.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/compose/kernels/kernels.h"
#include "tests/unit/compose/peer.h"

#define MAX_ROUNDS 201

void race_enter(struct race *race, struct entrant entrant)
{
	if (race->n_entrants == RACE_MAX_ENTRANTS)
		errx(1, "%s: too many entrants", race->name);
	race->entrants[race->n_entrants++] = entrant;
}

static void draw_ours(void *work, const struct image *target)
{
	work_draw(work, target);
}

static void draw_scalar(void *data, const struct image *target)
{
	struct work *work = data;

	compositor_use_kernels(work->compositor, &scalar_kernels);
	work_draw(work, target);
	compositor_use_kernels(work->compositor, kernels_supported(0));
}

void race_enter_scalar(struct race *race)
{
	race_enter(race, (struct entrant){ TEAM_SCALAR, draw_scalar, .data = race->work });
}

static size_t image_size(const struct image *image)
{
	return (size_t)image->strides[0] * image->height;
}

static void copy_inputs(void *data, const struct image *target)
{
	const struct work *work = data;
	size_t room = image_size(target);

	for (size_t i = 0; i < work->scene.n_layers; i++) {
		bool is_video = i == 0 && work->video.image.format != FORMAT_NONE;
		const struct image *input = is_video ? &work->video.image : &work->layers[i].image;
		size_t size = image_size(input);

		for (size_t done = 0; done < size; done += room)
			memcpy(target->planes[0], input->planes[0] + done, MIN(room, size - done));
	}
}

void race_enter_memcpy(struct race *race)
{
	race_enter(race, (struct entrant){ TEAM_MEMCPY, copy_inputs, .data = race->work });
}

static uint32_t read_pixel(const struct image *image, int32_t x, int32_t y)
{
	uint32_t pixel = 0;

	memcpy(&pixel, image_pixel(image, x, y), format_info(image->format)->bytes);
	if (image->format == FORMAT_RGB565_BE || image->format == FORMAT_BGR565_BE)
		return __builtin_bswap16(pixel);
	return pixel;
}

static bool pixels_agree(uint32_t ours, uint32_t theirs, pixman_format_code_t code, int tolerance)
{
	bool red_first = PIXMAN_FORMAT_TYPE(code) == PIXMAN_TYPE_ABGR;
	unsigned int red = PIXMAN_FORMAT_R(code), blue = PIXMAN_FORMAT_B(code);
	unsigned int bits[] = { red_first ? red : blue, PIXMAN_FORMAT_G(code),
				red_first ? blue : red };

	for (int i = 0; i < 3; ours >>= bits[i], theirs >>= bits[i], i++) {
		int mask = (1 << bits[i]) - 1,
		    steps = abs((int)(ours & mask) - (int)(theirs & mask));

		if (steps > DIV_ROUND_UP(tolerance, 256 >> bits[i]))
			return false;
	}
	return true;
}

static void check_picture(const struct race *race, int index, const struct image *ours)
{
	const struct entrant *entrant = &race->entrants[index];
	struct image theirs = make_image(ours->format, ours->width, ours->height);

	entrant->draw(entrant->data, &theirs);
	for (int32_t i = 0; i < ours->width * ours->height; i++) {
		int32_t x = i % ours->width, y = i / ours->width;
		uint32_t a = read_pixel(ours, x, y), b = read_pixel(&theirs, x, y);

		if (a != b && (entrant->tolerance == 0 ||
			       !pixels_agree(a, b, peer_format(ours->format), entrant->tolerance)))
			errx(1, "%s: entrant %d has %x at %d,%d, and we have %x", race->name, index,
			     b, x, y, a);
	}
	image_finish(&theirs);
}

static double now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static int compare_times(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static void time_entrants(struct race *race, int rounds)
{
	double times[RACE_MAX_ENTRANTS][MAX_ROUNDS];

	for (int round = 0; round < rounds; round++) {
		for (int turn = 0; turn < race->n_entrants; turn++) {
			/* Every other round runs backwards, so nobody always finds a warm cache. */
			int i = round % 2 ? turn : (race->n_entrants - turn) % race->n_entrants;
			double began = now_us();

			race->entrants[i].draw(race->entrants[i].data, &race->work->target);
			times[i][round] = now_us() - began;
		}
	}
	for (int i = 0; i < race->n_entrants; i++) {
		double *best = &race->us[race->entrants[i].team];

		qsort(times[i], rounds, sizeof(double), compare_times);
		if (*best == 0 || times[i][rounds / 2] < *best)
			*best = times[i][rounds / 2];
	}
}

void race_run(struct race *race, int rounds)
{
	work_draw(race->work, &race->work->target);
	for (int i = 0; i < race->n_entrants; i++)
		if (race->entrants[i].team < TEAM_MEMCPY)
			check_picture(race, i, &race->work->target);
	race_enter(race, (struct entrant){ TEAM_OURS, draw_ours, .data = race->work });
	time_entrants(race, MIN(rounds, MAX_ROUNDS));
	for (int i = 0; i < race->n_entrants; i++)
		if (race->entrants[i].destroy)
			race->entrants[i].destroy(race->entrants[i].data);
}
