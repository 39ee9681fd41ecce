server_sources += files('boards.c', 'config.c', 'input_config.c', 'output_keys.c',
  'output_settings.c', 'splash.c', 'syntax.c')
