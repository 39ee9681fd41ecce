/* A program with today's header, linked to a library in which every struct has a new member. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/unit/client/live.h"

/* Copies @size bytes to the end of a page. Any access behind them crashes the test. */
static void *before_guard_page(const void *data, size_t size)
{
	size_t page = (size_t)sysconf(_SC_PAGESIZE);
	uint8_t *memory =
		mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	ck_assert(memory != MAP_FAILED && mprotect(memory + page, page, PROT_NONE) == 0);
	return memcpy(memory + page - size, data, size);
}

#define GUARDED(type, ...) \
	((struct type *)before_guard_page(&(struct type){ sizeof(struct type), __VA_ARGS__ }, \
					  sizeof(struct type)))

static void begin(void)
{
	live_begin(DISPLAY_CONNECT_RECONNECT);
}

START_TEST(the_library_under_test_has_larger_structs)
{
	struct display_layer_options options = { sizeof(options) - 1 };
	struct display_layer *layer;
	const char *size;

	ck_assert_int_eq(display_layer_create(display, &options, &layer), -EINVAL);
	size = strrchr(display_get_error(display), ' ');
	ck_assert_uint_gt(strtoul(size, NULL, 10), sizeof(options));
}

START_TEST(released_struct_sizes_are_accepted_and_not_exceeded)
{
	struct display_feedback *feedback = GUARDED(display_feedback, DISPLAY_OUTCOME_NOT_SHOWN);
	struct display_buffer *target;
	struct display_layer *layer;
	struct display *other = display_create();

	ck_assert_int_eq(
		display_connect(other, GUARDED(display_connect_options, .socket = "/dev/null/x")),
		-ENOTDIR);
	display_destroy(other);
	OK(display_buffer_create(display,
				 GUARDED(display_buffer_info, DISPLAY_BUFFER_WRITABLE,
					 DISPLAY_FORMAT_XRGB8888, 1, 1),
				 &target));
	OK(display_layer_create(display, GUARDED(display_layer_options, .name = "old"), &layer));
	display_layer_copy_buffer(layer, make_buffer(4, 4, RED));
	OK(display_commit_and_wait(display, feedback));
	ck_assert_int_eq(feedback->outcome, DISPLAY_OUTCOME_PRESENTED);
	ck_assert_uint_eq(feedback->struct_size, sizeof(*feedback));
	OK(display_capture(display, GUARDED(display_selection, .roi = { 1, 1, 1, 1 }), target));
	ck_assert_uint_eq(pixel_of(target, 0, 0), RED);
}

static void copy_feedback(void *data, const struct display_event *event)
{
	if (event->feedback)
		*(struct display_feedback *)data = *event->feedback;
}

START_TEST(a_copy_of_a_struct_from_the_library_can_be_passed_back)
{
	const struct display_buffer_info *info = display_buffer_get_info(make_buffer(4, 4, RED));
	struct display_feedback *feedback = GUARDED(display_feedback, .time = 0);
	struct display_buffer *buffer;

	OK(display_buffer_create(display, before_guard_page(info, sizeof(*info)), &buffer));
	make_layer(buffer, 0, 0);
	display_set_event_handler(display, copy_feedback, feedback);
	OK(display_commit(display, NULL));
	while (feedback->time == 0)
		OK(display_dispatch(display, PATIENCE_MS));
	COMMIT();
	OK(display_commit_and_wait(display, feedback));
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, live_end);
	tcase_add_test(tests, the_library_under_test_has_larger_structs);
	tcase_add_test(tests, released_struct_sizes_are_accepted_and_not_exceeded);
	tcase_add_test(tests, a_copy_of_a_struct_from_the_library_can_be_passed_back);
}
