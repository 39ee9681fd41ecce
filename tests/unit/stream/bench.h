/* One stream on the virtual runtime, and what its listener has heard. */
#pragma once

#include "server/stream/stream.h"
#include "tests/support/test_main.h"

#define SIDE 16

struct bench {
	struct stream_setup setup;
	struct stream *stream;
	int n_opened, n_ready, n_freed, n_ended;
	int open_result;
	struct error reason;
};

extern struct bench bench;

void bench_init(void);
void bench_finish(void);

/* Runs all that can run. */
void settle(void);
/* Asks for the whole SIDE x SIDE source at @side x @side. */
void aim(int32_t side, bool raw);
/* The blue of the next frame's first pixel, or -1 if there is no frame. */
int take_blue(void);

#define assert_stats(n_frames, n_dropped, n_corrupt) \
	do { \
		struct stream_stats stats; \
		stream_get_stats(bench.stream, &stats); \
		ck_assert_uint_eq(stats.frames, n_frames); \
		ck_assert_uint_eq(stats.dropped, n_dropped); \
		ck_assert_uint_eq(stats.corrupt, n_corrupt); \
	} while (0)

#define assert_says(error, words) ck_assert_msg(strstr((error).text, words), "%s", (error).text)
