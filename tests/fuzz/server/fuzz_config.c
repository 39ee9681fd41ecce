/* Any bytes as a config file. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "server/config/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = memfd_create("config", 0);
	struct config *config;
	struct error error;
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (write(fd, data, size) == (ssize_t)size &&
	    config_load(&(struct config_source){ path }, &config, &error) == 0)
		config_destroy(config);
	close(fd);
	return 0;
}
