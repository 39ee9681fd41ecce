#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "common/clock.h"
#include "server/stream/device.h"
#include "tests/support/test_main.h"

int __wrap_ioctl(int fd, unsigned long request, void *argument);

/* Waits as VIDIOC_DQBUF does on a descriptor that blocks. */
int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
	return (int)read(fd, argument, 1);
}

START_TEST(a_call_that_would_wait_for_ever_is_cut_short)
{
	int ends[2];
	char byte;

	ck_assert_int_eq(pipe(ends), 0);
	ck_assert_int_eq(device_call(ends[0], 0, &byte, NS_PER_MS), -EINTR);
	ck_assert_int_eq(write(ends[1], "x", 1), 1);
	ck_assert_int_eq(device_call(ends[0], 0, &byte, NS_PER_MS), 0);
	/* No signal comes late. */
	ck_assert_int_eq(usleep(5000), 0);
}
END_TEST

START_TEST(another_character_device_is_no_camera)
{
	ck_assert(!device_is_v4l2(open("/dev/null", O_RDONLY)));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_call_that_would_wait_for_ever_is_cut_short);
	tcase_add_test(tests, another_character_device_is_no_camera);
}
