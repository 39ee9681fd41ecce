/* The test is the producer, and writes the shared words itself. */
#include <fcntl.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/loop.h"
#include "proto/ring.h"
#include "tests/support/random.h"
#include "tests/support/virtual_runtime.h"
#include "tests/unit/stream/bench.h"

#define N_SLOTS 4

static uint8_t pixels[N_SLOTS][SIDE * SIDE * 4];
static struct pixel_buffer buffers[N_SLOTS];
static struct ring_control *control;
static int control_fd, event_fd, n_allocations, n_begun, n_open;
static uint32_t sequence;
static int64_t reading_time;

void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size), *__wrap_realloc(void *old, size_t size);
void __wrap_shared_memory_begin(const struct shared_memory *memory, bool writing);
void __wrap_shared_memory_end(const struct shared_memory *memory, bool writing);

void *__wrap_malloc(size_t size)
{
	n_allocations++;
	return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
	n_allocations++;
	return __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
	n_allocations++;
	return __real_realloc(old, size);
}

void __wrap_shared_memory_begin(const struct shared_memory *memory, bool writing)
{
	n_begun++;
	clock_sleep_until(clock_now() + reading_time);
	n_open++;
}

void __wrap_shared_memory_end(const struct shared_memory *memory, bool writing)
{
	n_open--;
}

static void set_up(void)
{
	bench_init();
	control_fd = memfd_create("ring", MFD_ALLOW_SEALING);
	ck_assert_int_eq(ftruncate(control_fd, sizeof(*control)), 0);
	fcntl(control_fd, F_ADD_SEALS, F_SEAL_SHRINK);
	control = mmap(NULL, sizeof(*control), PROT_READ | PROT_WRITE, MAP_SHARED, control_fd, 0);
	/* It blocks, so a daemon that read it could hang. */
	event_fd = eventfd(0, 0);
	sequence = n_begun = n_open = 0;
	reading_time = 0;
}

static void tear_down(void)
{
	bench_finish();
	ck_assert_int_eq(n_open, 0);
	munmap(control, sizeof(*control));
	close(control_fd);
	close(event_fd);
}

static void create(enum pixel_format format, bool every_frame)
{
	uint32_t stride = format == FORMAT_MJPEG ? sizeof(pixels[0]) : SIDE * 4;
	const struct pixel_buffer *slots[N_SLOTS];
	struct ring_setup ring = { control_fd, event_fd, slots, N_SLOTS, every_frame };

	for (int i = 0; i < N_SLOTS; i++) {
		buffers[i] = (struct pixel_buffer){
			.image = { format, SIDE, SIDE, { pixels[i] }, { stride } },
			.color_space = { .full_range = true },
			.memories = { { pixels[i], sizeof(pixels[i]), -1 } },
			.n_memories = 1
		};
		slots[i] = &buffers[i];
	}
	ck_assert_int_eq(stream_create_ring(&bench.setup, &ring, &bench.stream, NULL), 0);
}

static void put(int slot, uint8_t value)
{
	memset(pixels[slot], value, sizeof(pixels[slot]));
	control->slots[slot].sequence = ++sequence;
	control->slots[slot].state = RING_SLOT_READY;
	eventfd_write(event_fd, 1);
}

static int count_in(uint32_t state)
{
	int count = 0;

	for (int i = 0; i < N_SLOTS; i++)
		count += control->slots[i].state == state;
	return count;
}

START_TEST(frames_wait_for_a_target_and_the_newest_wins)
{
	/* Run 1 goes on from an earlier daemon, and wraps. */
	sequence = _i ? UINT32_MAX - 1 : 0;
	put(2, 10);
	create(FORMAT_GREY, false);
	put(3, 20);
	put(0, 30);
	ck_assert_int_eq(take_blue(), -1);
	ck_assert_int_eq(count_in(RING_SLOT_READY), 3);
	aim(SIDE, false);
	ck_assert_int_eq(take_blue(), 30);
	ck_assert_int_eq(count_in(RING_SLOT_FREE), N_SLOTS - 1);
	ck_assert_int_eq(bench.n_ready, 1);
	assert_stats(1, 2, 0);
}
END_TEST

START_TEST(frames_taken_back_or_never_latched_count_as_dropped)
{
	create(FORMAT_GREY, false);
	aim(SIDE, false);
	sequence = 5;
	put(0, 10);
	settle();
	put(1, 20);
	ck_assert_int_eq(take_blue(), 20);
	assert_stats(1, 6, 0);
}
END_TEST

START_TEST(a_frame_that_was_overtaken_is_not_shown)
{
	create(FORMAT_GREY, false);
	aim(SIDE, false);
	sequence = 1;
	put(1, 20);
	ck_assert_int_eq(take_blue(), 20);
	sequence = 0;
	put(0, 10);
	ck_assert_int_eq(take_blue(), -1);
	ck_assert_int_eq(control->slots[0].state, RING_SLOT_FREE);
	assert_stats(1, 1, 0);
}
END_TEST

START_TEST(every_frame_comes_in_order)
{
	create(FORMAT_GREY, true);
	aim(SIDE, false);
	for (int i = 0; i < N_SLOTS; i++)
		put((i + 2) % N_SLOTS, 10 * i);
	for (int i = 0; i < N_SLOTS; i++)
		ck_assert_int_eq(take_blue(), 10 * i);
	ck_assert_int_eq(bench.n_ready, N_SLOTS);
	assert_stats(N_SLOTS, 0, 0);
}
END_TEST

static void aim_at_column(int32_t x)
{
	stream_set_target(bench.stream, &(struct stream_target){ { x, 0, 1, SIDE }, 4, 4 });
	settle();
}

START_TEST(a_paused_stream_is_made_again_for_a_new_crop_and_counted_once)
{
	create(FORMAT_GREY, _i);
	put(0, 10);
	for (int y = 0; y < SIDE; y++)
		memcpy(&pixels[0][y * SIDE * 4], (uint8_t[]){ 10, 20, 30 }, 3);
	aim_at_column(0);
	aim_at_column(1);
	if (_i)
		ck_assert_int_eq(take_blue(), 10);
	ck_assert_int_eq(take_blue(), 20);
	aim_at_column(2);
	ck_assert_int_eq(take_blue(), 30);
	ck_assert_int_eq(take_blue(), -1);
	assert_stats(1, 0, 0);

	aim_at_column(0);
	put(1, 40);
	if (_i)
		ck_assert_int_eq(take_blue(), 10);
	ck_assert_int_eq(take_blue(), 40);
	ck_assert_int_eq(control->slots[0].state, RING_SLOT_FREE);
	assert_stats(2, 0, 0);
	stream_set_target(bench.stream, NULL);
	settle();
	ck_assert_int_eq(count_in(RING_SLOT_FREE), N_SLOTS);
}
END_TEST

START_TEST(unscaled_rgb_is_read_in_place_until_released)
{
	const struct stream_frame *frame;

	create(FORMAT_XRGB8888, false);
	stream_set_target(bench.stream, &(struct stream_target){ { 2, 1, 4, 4 }, 4, 4 });
	put(1, 10);
	settle();
	frame = stream_latch(bench.stream);
	ck_assert_ptr_eq(frame->image.planes[0], &pixels[1][(SIDE + 2) * 4]);
	put(2, 20);
	control->wants_slot = 1;
	settle();
	ck_assert_int_eq(control->slots[1].state, RING_SLOT_READING);
	ck_assert_int_eq(n_open, 2);
	ck_assert_int_eq(bench.n_freed, 0);
	stream_release(bench.stream, frame);
	settle();
	ck_assert_int_eq(control->slots[1].state, RING_SLOT_FREE);
	ck_assert_int_eq(bench.n_freed, 1);
	ck_assert_int_eq(control->wants_slot, 0);
	ck_assert(!stream_destroy_then(bench.stream, NULL, NULL));
	bench.stream = NULL;
	ck_assert_int_eq(count_in(RING_SLOT_FREE), N_SLOTS);
}
END_TEST

/* An eventfd polls as a dma-buf does: it turns readable when the fence has passed. */
START_TEST(a_dma_buf_is_not_touched_before_its_fence)
{
	int fence = eventfd(0, 0);
	const struct stream_frame *frame;
	bool raw = _i;

	create(FORMAT_YUYV, false);
	buffers[0].memories[0].dmabuf_fd = fence;
	aim(8, raw);
	put(0, 128);
	virtual_run_for(NS_PER_S);
	ck_assert_int_eq(bench.n_ready + n_begun, 0);
	eventfd_write(fence, 1);
	settle();
	frame = stream_latch(bench.stream);
	ck_assert_int_eq(frame->image.format, raw ? FORMAT_NONE : FORMAT_XRGB8888);
	ck_assert_ptr_eq(frame->buffer, raw ? &buffers[0] : NULL);
	ck_assert_int_eq(n_begun, !raw);
	ck_assert_int_eq(control->slots[0].state, RING_SLOT_READING);
	stream_release(bench.stream, frame);
	close(fence);
}
END_TEST

START_TEST(a_bad_jpeg_frees_its_slot_and_ends_nothing)
{
	static const uint32_t lengths[] = { 0, 100, sizeof(pixels[0]) + 1, UINT32_MAX };

	create(FORMAT_MJPEG, false);
	aim(SIDE, false);
	control->slots[0].bytes_used = lengths[_i];
	control->wants_slot = 1;
	put(0, 0xff);
	ck_assert_int_eq(take_blue(), -1);
	ck_assert_int_eq(count_in(RING_SLOT_FREE), N_SLOTS);
	ck_assert_int_eq(bench.n_freed, 1);
	ck_assert_int_eq(bench.n_ended, 0);
	assert_stats(0, 0, 1);
}
END_TEST

START_TEST(a_producer_that_breaks_the_rules_is_told_once)
{
	create(FORMAT_XRGB8888, false);
	aim(SIDE, false);
	put(0, 10);
	settle();
	control->slots[_i].state = _i ? 4 : RING_SLOT_WRITING;
	for (int slot = 2; slot < N_SLOTS; slot++) {
		put(slot, 20);
		settle();
	}
	ck_assert_int_eq(bench.n_ended, 1);
	ck_assert_int_eq(bench.n_ready, 1);
	assert_says(bench.reason, _i ? "state 4" : "took slot 0");
}
END_TEST

static void note_done(void *data)
{
	ck_assert_int_eq(count_in(RING_SLOT_FREE), N_SLOTS);
	*(bool *)data = true;
}

static void destroy_stream(void *data)
{
	ck_assert(stream_destroy_then(bench.stream, note_done, data));
	bench.stream = NULL;
}

START_TEST(destroying_does_not_wait_for_a_slow_frame)
{
	bool is_done = false;
	struct loop_source *timer = loop_add_timer(bench.setup.loop, destroy_stream, &is_done);

	create(FORMAT_GREY, false);
	aim(SIDE, false);
	reading_time = NS_PER_S;
	put(0, 10);
	loop_arm(timer, clock_now() + NS_PER_MS);
	virtual_run_for(2 * NS_PER_S);
	ck_assert(is_done);
	ck_assert_int_eq(bench.n_ready, 0);
	loop_remove(timer);
}
END_TEST

START_TEST(pictures_beyond_the_limit_end_the_stream)
{
	create(FORMAT_GREY, false);
	aim(IMAGE_MAX_SIDE, false);
	put(0, 10);
	ck_assert_int_eq(take_blue(), -1);
	assert_says(bench.reason, "8192x8192");
}
END_TEST

START_TEST(it_is_silent_when_idle_and_allocates_nothing_when_busy)
{
	int allocated = 0, sum = 0;
	uint64_t wakeups;

	create(FORMAT_GREY, false);
	aim(8, false);
	for (int i = 0; i < 100; i++) {
		if (i == 2)
			allocated = n_allocations;
		put(i % N_SLOTS, i);
		sum += take_blue();
	}
	allocated = n_allocations - allocated;
	ck_assert_int_eq(allocated, 0);
	ck_assert_int_eq(sum, 99 * 100 / 2);
	wakeups = virtual_wakeups();
	virtual_run_for(60 * NS_PER_S);
	ck_assert_uint_eq(virtual_wakeups(), wakeups);
}
END_TEST

/* A producer by the rules, against a scene that latches and lets go at random. */
START_TEST(each_frame_is_shown_whole_and_in_order_or_counted)
{
	const struct stream_frame *held = NULL, *next;
	uint64_t random = _i;
	struct stream_stats stats;
	int last = 0;

	create(FORMAT_XRGB8888, _i & 1);
	aim(_i & 2 ? SIDE : 8, false);
	while (sequence < 200 || last < 200) {
		int slot = (int)(random_next(&random) % N_SLOTS);

		if (sequence < 200 && control->slots[slot].state == RING_SLOT_FREE)
			put(slot, sequence + 1);
		if (random_next(&random) % 2)
			settle();
		if (random_next(&random) % 3 || !(next = stream_latch(bench.stream)))
			continue;
		if (held) {
			ck_assert_int_eq(held->image.planes[0][0], last);
			stream_release(bench.stream, held);
		}
		held = next;
		ck_assert_int_gt(held->image.planes[0][0], last);
		last = held->image.planes[0][0];
	}
	stream_release(bench.stream, held);
	stream_get_stats(bench.stream, &stats);
	ck_assert_uint_eq(stats.frames + stats.dropped, 200);
	ck_assert_int_eq(stats.dropped == 0, _i & 1);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, frames_wait_for_a_target_and_the_newest_wins, 0, 2);
	tcase_add_test(tests, frames_taken_back_or_never_latched_count_as_dropped);
	tcase_add_test(tests, a_frame_that_was_overtaken_is_not_shown);
	tcase_add_test(tests, every_frame_comes_in_order);
	tcase_add_loop_test(tests, a_paused_stream_is_made_again_for_a_new_crop_and_counted_once, 0,
			    2);
	tcase_add_test(tests, unscaled_rgb_is_read_in_place_until_released);
	tcase_add_loop_test(tests, a_dma_buf_is_not_touched_before_its_fence, 0, 2);
	tcase_add_loop_test(tests, a_bad_jpeg_frees_its_slot_and_ends_nothing, 0, 4);
	tcase_add_loop_test(tests, a_producer_that_breaks_the_rules_is_told_once, 0, 2);
	tcase_add_test(tests, destroying_does_not_wait_for_a_slow_frame);
	tcase_add_test(tests, pictures_beyond_the_limit_end_the_stream);
	tcase_add_test(tests, it_is_silent_when_idle_and_allocates_nothing_when_busy);
	tcase_add_loop_test(tests, each_frame_is_shown_whole_and_in_order_or_counted, 0, 8);
}
