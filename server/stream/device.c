/* Makes V4L2 calls with a timeout. */
#include "server/stream/device.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/interrupt.h"

#define V4L2_MAJOR 81
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

bool device_is_v4l2(int fd)
{
	struct statx status;

	/* A plain fstat() would wait for a stalled FUSE or network mount. */
	return statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_TYPE, &status) == 0 &&
	       S_ISCHR(status.stx_mode) && status.stx_rdev_major == V4L2_MAJOR;
}

int device_call(int fd, unsigned long request, void *argument, int64_t patience)
{
	struct sigevent alarm = { .sigev_notify = SIGEV_THREAD_ID,
				  .sigev_signo = interrupt_signal() };
	struct timespec interval = { patience / NS_PER_S, patience % NS_PER_S };
	timer_t timer;
	int result;

	alarm.sigev_notify_thread_id = gettid();
	if (timer_create(CLOCK_MONOTONIC, &alarm, &timer) < 0)
		return -ENOMEM;
	/* It repeats, in case it first fires before the call has begun. */
	timer_settime(timer, 0, &(struct itimerspec){ interval, interval }, NULL);
	result = ioctl(fd, request, argument) < 0 ? -errno : 0;
	timer_delete(timer);
	return result;
}
