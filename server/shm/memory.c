/* Checks and maps a client's memfd or dma-buf. */
#include "server/shm/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* Asks /proc, because fstat() on a file of a stalled FUSE or network mount would block. */
static bool link_begins_with(int fd, const char *prefix)
{
	char path[32], target[32];
	ssize_t length;

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	length = readlink(path, target, sizeof(target));
	return length >= (ssize_t)strlen(prefix) && memcmp(target, prefix, strlen(prefix)) == 0;
}

static bool is_on_tmpfs(int fd)
{
	struct statfs filesystem;

	return fstatfs(fd, &filesystem) == 0 && filesystem.f_type == TMPFS_MAGIC;
}

/* Only a dma-buf names an exporter. Its path alone could be a stalled file's. */
static bool has_exporter(int fd)
{
	char text[512];
	ssize_t length;
	int info;

	snprintf(text, sizeof(text), "/proc/self/fdinfo/%d", fd);
	info = open(text, O_RDONLY | O_CLOEXEC);
	if (info < 0)
		return false;
	length = read(info, text, sizeof(text) - 1);
	close(info);
	text[MAX(length, 0)] = '\0';
	return strstr(text, "\nexp_name:");
}

static bool is_dmabuf(int fd)
{
	/* Before Linux 5.3, a dma-buf was an anonymous inode. */
	return link_begins_with(fd, "anon_inode:dmabuf") ||
	       (link_begins_with(fd, "/dmabuf:") && has_exporter(fd));
}

bool descriptor_is_eventfd(int fd)
{
	return link_begins_with(fd, "anon_inode:[eventfd]");
}

bool descriptor_closes_at_once(int fd)
{
	return fcntl(fd, F_GET_SEALS) >= 0 || descriptor_is_eventfd(fd) || is_dmabuf(fd);
}

static int measure_memfd(int fd, int seals, off_t *size, struct error *error)
{
	struct stat status;

	if (!(seals & F_SEAL_SHRINK))
		return error_set(error, -EINVAL,
				 "the memfd is not sealed against shrinking. Create it with "
				 "MFD_ALLOW_SEALING and add F_SEAL_SHRINK.");
	/* Touching a huge page that the pool cannot supply raises SIGBUS. */
	if (!is_on_tmpfs(fd))
		return error_set(error, -EINVAL,
				 "the memfd uses huge pages. Create it without MFD_HUGETLB.");
	if (fstat(fd, &status) < 0)
		return error_set(error, -errno, "cannot measure the memfd: %s.", strerror(errno));
	*size = status.st_size;
	return 0;
}

static int refuse_mapping(bool writable, struct error *error)
{
	if (errno == ENOMEM || errno == EMFILE || errno == ENFILE)
		return error_set(error, -ENOMEM, "the daemon cannot map another buffer: %s.",
				 strerror(errno));
	return error_set(error, -EINVAL, "cannot map the buffer: %s. It must be open for %s.",
			 strerror(errno), writable ? "reading and writing" : "reading");
}

int shared_memory_map(struct shared_memory *memory, int fd, size_t start, size_t end, bool writable,
		      struct error *error)
{
	int seals = fcntl(fd, F_GET_SEALS), result = 0, kept_fd = -1;
	/* Some dma-buf exporters ignore the offset of a mapping. */
	size_t offset = seals >= 0 ? start - start % (size_t)sysconf(_SC_PAGESIZE) : 0;
	size_t size = end - offset;
	off_t available = 0;
	void *data;

	if (seals >= 0)
		result = measure_memfd(fd, seals, &available, error);
	else if (is_dmabuf(fd))
		available = lseek(fd, 0, SEEK_END);
	else
		result = error_set(error, -EINVAL,
				   "the descriptor is neither a memfd nor a dma-buf. Use "
				   "memfd_create() and seal it with F_SEAL_SHRINK.");
	if (result < 0)
		return result;
	if (available < 0 || (uint64_t)available < end)
		return error_set(error, -EINVAL,
				 "the buffer is too short: it has %lld bytes, and its offset, "
				 "stride and height need %zu.",
				 (long long)available, end);

	data = mmap(NULL, size, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED, fd,
		    (off_t)offset);
	if (data == MAP_FAILED)
		return refuse_mapping(writable, error);
	if (seals < 0) {
		kept_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
		if (kept_fd < 0) {
			result = refuse_mapping(writable, error);
			munmap(data, size);
			return result;
		}
	}
	*memory = (struct shared_memory){ data, size, kept_fd, offset };
	return 0;
}

void shared_memory_unmap(struct shared_memory *memory)
{
	if (!memory->data)
		return;
	munmap(memory->data, memory->size);
	if (memory->dmabuf_fd >= 0)
		close(memory->dmabuf_fd);
	memory->data = NULL;
}

bool shared_memory_is_ready(const struct shared_memory *memory, bool writing)
{
	struct pollfd fence = { .fd = memory->dmabuf_fd, .events = writing ? POLLOUT : POLLIN };

	return memory->dmabuf_fd < 0 || poll(&fence, 1, 0) > 0;
}

static void synchronise(const struct shared_memory *memory, uint64_t edge, bool writing)
{
	struct dma_buf_sync sync = { edge | (writing ? DMA_BUF_SYNC_RW : DMA_BUF_SYNC_READ) };

	if (memory->dmabuf_fd < 0)
		return;
	/* EINTR is not retried: the only signal is the request to stop a worker. */
	while (ioctl(memory->dmabuf_fd, DMA_BUF_IOCTL_SYNC, &sync) < 0 && errno == EAGAIN)
		continue;
}

void shared_memory_begin(const struct shared_memory *memory, bool writing)
{
	synchronise(memory, DMA_BUF_SYNC_START, writing);
}

void shared_memory_end(const struct shared_memory *memory, bool writing)
{
	synchronise(memory, DMA_BUF_SYNC_END, writing);
}
