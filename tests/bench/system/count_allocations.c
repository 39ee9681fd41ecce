/* For LD_PRELOAD: counts a process's allocations into the 8-byte file $ALLOCATION_COUNT. */
#include <fcntl.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *libc_malloc(size_t size) __asm__("__libc_malloc");
void *libc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *libc_realloc(void *memory, size_t size) __asm__("__libc_realloc");
void *libc_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");

static _Atomic uint64_t early, *counter = &early;

__attribute__((constructor)) static void share_counter(void)
{
	const char *path = getenv("ALLOCATION_COUNT");
	int fd = path ? open(path, O_RDWR) : -1;
	void *shared = mmap(NULL, sizeof(*counter), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (shared == MAP_FAILED)
		abort();
	counter = shared;
	close(fd);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved.
void *malloc(size_t size)
{
	++*counter;
	return libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	++*counter;
	return libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
	++*counter;
	return libc_realloc(memory, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	++*counter;
	return libc_memalign(alignment, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
