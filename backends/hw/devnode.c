/* Opens a device node, and explains a failure. */
#include "backends/hw/devnode.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int devnode_open(const char *path, const char *if_missing, struct error *error)
{
	/* O_NONBLOCK, so that a path that names a terminal by mistake cannot hang the bus. */
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK), code = errno;

	if (fd >= 0)
		return fd;
	if (code == EACCES || code == EPERM)
		return error_set(error, -code,
				 "user %u may not open %s. Install displayd's udev rules, or add "
				 "the user to the group that 'ls -l %s' shows",
				 (unsigned int)geteuid(), path, path);
	if (code == ENOENT || code == ENODEV || code == ENXIO)
		return error_set(error, -code, "%s does not exist. %s", path, if_missing);
	return error_set(error, -code, "cannot open %s: %s", path, strerror(code));
}
