backend_sources += files('backend.c', 'console.c', 'layout.c', 'screen.c')
backend_flags += '-DHAVE_FBDEV_BACKEND'
