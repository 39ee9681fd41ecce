/* The linker sends the library's calls of the allocator through here. */
#include "tests/unit/client/live.h"

static int n_allocations;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are lists in parentheses.
#define COUNT(name, parameters, arguments) \
	void *__real_##name parameters; \
	void *__wrap_##name parameters; \
	void *__wrap_##name parameters \
	{ \
		n_allocations++; \
		return __real_##name arguments; \
	}
// NOLINTEND(bugprone-macro-parentheses)

COUNT(malloc, (size_t size), (size))
COUNT(calloc, (size_t count, size_t size), (count, size))
COUNT(realloc, (void *old, size_t size), (old, size))
COUNT(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
COUNT(strdup, (const char *text), (text))

/* With no assertions, since those allocate. */
static bool draw_frame(struct display_swapchain *swapchain, struct display_layer *copied,
		       struct display_buffer *single)
{
	int n_ended = event_counts[DISPLAY_EVENT_COMMIT];
	struct display_buffer *buffer;
	bool ok = display_swapchain_acquire(swapchain, PATIENCE_MS, &buffer) >= 0 &&
		  display_buffer_wait(single, PATIENCE_MS) == 0;

	display_layer_copy_buffer(copied, single);
	display_layer_add_roi(copied, &(struct display_rect){ 1, 1, 2, 2 });
	display_layer_set_palette(copied, 3, (uint32_t[]){ 0 }, 1);
	ok = ok && display_swapchain_present(swapchain, NULL) == 0;
	while (ok && event_counts[DISPLAY_EVENT_COMMIT] == n_ended)
		ok = display_dispatch(display, DISPLAY_FOREVER) >= 0;
	return ok && last_events[DISPLAY_EVENT_COMMIT].error == 0;
}

START_TEST(a_steady_client_allocates_nothing)
{
	struct display_buffer_info info = { sizeof(info), 0, DISPLAY_FORMAT_RGB565, 8, 8 };
	struct display_swapchain *swapchain;
	struct display_buffer *single;
	struct display_layer *copied;
	int n_frames = 0;

	live_begin(_i ? DISPLAY_CONNECT_RECONNECT : 0);
	count_events();
	single = make_buffer(4, 4, RED);
	copied = make_layer(NULL, 0, 0);
	OK(display_swapchain_create(make_layer(NULL, 8, 8), &info, &swapchain));
	ck_assert(draw_frame(swapchain, copied, single));
	n_allocations = 0;
	while (n_frames < 50 && draw_frame(swapchain, copied, single))
		n_frames++;
	ck_assert_int_eq(n_allocations, 0);
	ck_assert_int_eq(n_frames, 50);
	live_end();
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_steady_client_allocates_nothing, 0, 2);
}
