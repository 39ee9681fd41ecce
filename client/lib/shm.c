/* Allocates and frees sealed memfds. */
#include "client/lib/shm.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

int shm_allocate(struct display *display, const char *name, size_t size, void **memory)
{
	int fd = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
	void *mapped = MAP_FAILED;
	int result;

	if (fd >= 0 && ftruncate(fd, (off_t)size) == 0 &&
	    fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0)
		mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (mapped != MAP_FAILED) {
		*memory = mapped;
		return fd;
	}
	result = system_failure(display, "allocate shared memory");
	if (fd >= 0)
		close(fd);
	return result;
}

void shm_free(void *memory, size_t size, const int *fds, size_t n_fds)
{
	if (memory)
		munmap(memory, size);
	for (size_t i = 0; i < n_fds; i++)
		close(fds[i]);
}
