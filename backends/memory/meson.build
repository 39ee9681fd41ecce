backend_sources += files('memory.c')
