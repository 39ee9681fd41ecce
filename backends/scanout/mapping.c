/* Maps device memory, and replaces it with ordinary memory on SIGBUS. */
#include "backends/scanout/mapping.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "common/util.h"

/* Two for each of the outputs that a config file can have. */
#define MAX_MAPPINGS 128

/* Only atomics, since a signal handler reads them. */
struct mapping_guard {
	_Atomic(uint8_t *) data;
	atomic_size_t size;
	atomic_bool is_lost;
};

static struct mapping_guard guards[MAX_MAPPINGS];
static struct sigaction earlier_action;

static void replace_lost_memory(int number, siginfo_t *info, void *context)
{
	for (size_t i = 0; i < ARRAY_SIZE(guards); i++) {
		uint8_t *data = guards[i].data;
		size_t size = guards[i].size;

		if (!data || (uintptr_t)info->si_addr - (uintptr_t)data >= size)
			continue;
		guards[i].is_lost = true;
		if (mmap(data, size, PROT_READ | PROT_WRITE,
			 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED)
			return;
	}
	if (earlier_action.sa_flags & SA_SIGINFO) {
		earlier_action.sa_sigaction(number, info, context);
		return;
	}
	sigaction(SIGBUS, &earlier_action, NULL);
	raise(SIGBUS);
}

static void install_handler(void)
{
	struct sigaction action = { .sa_sigaction = replace_lost_memory, .sa_flags = SA_SIGINFO };

	sigaction(SIGBUS, &action, &earlier_action);
}

static void catch_faults_on_this_thread(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	sigset_t signals;

	pthread_once(&once, install_handler);
	sigemptyset(&signals);
	sigaddset(&signals, SIGBUS);
	pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}

int mapping_open(struct mapping *mapping, int fd, uint64_t offset, size_t size)
{
	uint8_t *data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, (off_t)offset);

	if (data == MAP_FAILED)
		return -errno;
	catch_faults_on_this_thread();
	for (size_t i = 0; i < ARRAY_SIZE(guards); i++) {
		uint8_t *unused = NULL;

		if (atomic_compare_exchange_strong(&guards[i].data, &unused, data)) {
			guards[i].size = size;
			*mapping = (struct mapping){ data, size, &guards[i] };
			return 0;
		}
	}
	munmap(data, size);
	return -ENOMEM;
}

void mapping_close(struct mapping *mapping)
{
	if (!mapping->data)
		return;
	mapping->guard->size = 0;
	mapping->guard->is_lost = false;
	mapping->guard->data = NULL;
	munmap(mapping->data, mapping->size);
	*mapping = (struct mapping){ 0 };
}

bool mapping_is_lost(const struct mapping *mapping)
{
	return mapping->data && mapping->guard->is_lost;
}
