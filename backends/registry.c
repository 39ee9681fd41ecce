#include "backends/backend.h"

extern const struct backend_type memory_backend, sim_backend, spidev_backend, i2c_backend,
	ioctl_backend, drm_backend, fbdev_backend;

const struct backend_type *const backend_types[] = {
	&memory_backend, &sim_backend, &spidev_backend, &i2c_backend, &ioctl_backend,
#ifdef HAVE_DRM_BACKEND
	&drm_backend,
#endif
	&fbdev_backend,	 NULL,
};
