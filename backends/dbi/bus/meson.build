backend_sources += files('device.c', 'gpio.c')
