backend_sources += files('backlight.c', 'dimmer.c', 'fade.c')
