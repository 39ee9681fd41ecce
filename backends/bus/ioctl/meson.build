backend_sources += files('ioctl_bus.c', 'setup.c')
