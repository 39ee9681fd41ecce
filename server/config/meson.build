server_sources += files('config.c', 'output_settings.c', 'splash.c', 'syntax.c')
