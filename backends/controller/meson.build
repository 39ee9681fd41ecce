backend_sources += files('init_record.c', 'regcache.c', 'sequencer.c', 'shared_lines.c')
