/* Sets up the signal that interrupts a blocking call. */
#include "common/interrupt.h"

#include <pthread.h>
#include <signal.h>

static void do_nothing(int number)
{
}

static void install_handler(void)
{
	struct sigaction without_restart = { .sa_handler = do_nothing };

	sigaction(SIGRTMIN, &without_restart, NULL);
}

int interrupt_signal(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, install_handler);
	return SIGRTMIN;
}
