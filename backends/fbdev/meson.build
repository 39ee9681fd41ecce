backend_sources += files('backend.c', 'console.c', 'layout.c', 'screen.c')
