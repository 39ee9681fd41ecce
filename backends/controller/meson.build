backend_sources += files('regcache.c', 'sequencer.c', 'shared_lines.c')
