server_sources += files('config.c', 'input_config.c', 'output_settings.c', 'splash.c', 'syntax.c')
