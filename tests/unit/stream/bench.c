#include "tests/unit/stream/bench.h"

#include "common/clock.h"
#include "common/loop.h"
#include "tests/support/virtual_runtime.h"

struct bench bench;

static void opened(void *data, int result, const struct error *error)
{
	bench.n_opened++;
	bench.open_result = result;
	if (result < 0)
		bench.reason = *error;
}

static void frame_ready(void *data)
{
	bench.n_ready++;
}

static void slot_freed(void *data)
{
	bench.n_freed++;
}

static void ended(void *data, const char *reason)
{
	bench.n_ended++;
	error_format(&bench.reason, "%s", reason);
}

void bench_init(void)
{
	static const struct stream_listener listener = { opened, frame_ready, slot_freed, ended };

	bench = (struct bench){ .setup = { loop_create(), &listener, NULL, 1 << 20 } };
}

void bench_finish(void)
{
	if (bench.stream)
		stream_destroy_then(bench.stream, NULL, NULL);
	settle();
	loop_destroy(bench.setup.loop);
}

void settle(void)
{
	virtual_run_for(NS_PER_MS);
}

void aim(int32_t side, bool raw)
{
	stream_set_target(bench.stream,
			  &(struct stream_target){ { 0, 0, SIDE, SIDE }, side, side, raw });
}

int take_blue(void)
{
	const struct stream_frame *frame;
	int blue;

	settle();
	frame = stream_latch(bench.stream);
	if (!frame)
		return -1;
	blue = frame->image.planes[0][0];
	stream_release(bench.stream, frame);
	settle();
	return blue;
}
