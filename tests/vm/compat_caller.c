/* A 32-bit x86 program without a C library: sends 2A 12 34 to /dev/dbi0, and exits with errno. */
#include "backends/dbi/ioctl/driver/displayd_dbi.h"

enum {
	EXIT = 1,
	OPEN = 5,
	IOCTL = 54,
	READ_AND_WRITE = 2
};

void _start(void);

static long call(long number, long first, unsigned long second, const void *third)
{
	long result;

	__asm__ volatile("int $0x80"
			 : "=a"(result)
			 : "a"(number), "b"(first), "c"(second), "d"(third)
			 : "memory");
	return result;
}

void _start(void)
{
	static const __u8 parameters[] = { 0x12, 0x34 };
	static const struct dbi_ioc_config config = {
		.lines = 1, .registers = { 1000000 }, .gram = { 1000000 }, .read = { 1000000 }
	};
	static struct dbi_ioc_write write = { .command = 0x2a, .row_size = 2, .rows = 1 };
	static struct dbi_ioc_batch batch = { .count = 1 };
	long fd = call(OPEN, (long)"/dev/dbi0", READ_AND_WRITE, 0);
	long result = call(IOCTL, fd, DBI_IOC_CONFIGURE, &config);

	write.data = (unsigned long)parameters;
	batch.writes = (unsigned long)&write;
	if (result == 0)
		result = call(IOCTL, fd, DBI_IOC_WRITE, &batch);
	call(EXIT, -result, 0, 0);
}
