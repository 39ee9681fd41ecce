backend_sources += files('devnode.c', 'gpio.c', 'uevent.c')
