#include "backends/backend.h"

extern const struct backend_type memory_backend, sim_backend, spidev_backend, i2c_backend,
	ioctl_backend, drm_backend, fbdev_backend;

const struct backend_type *const backend_types[] = {
	&memory_backend,
#ifdef HAVE_SIM_BACKEND
	&sim_backend,
#endif
#ifdef HAVE_SPIDEV_BACKEND
	&spidev_backend,
#endif
#ifdef HAVE_I2C_BACKEND
	&i2c_backend,
#endif
#ifdef HAVE_IOCTL_BACKEND
	&ioctl_backend,
#endif
#ifdef HAVE_DRM_BACKEND
	&drm_backend,
#endif
#ifdef HAVE_FBDEV_BACKEND
	&fbdev_backend,
#endif
	NULL,
};
