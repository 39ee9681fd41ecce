server_sources += files('boards.c', 'config.c', 'input_config.c', 'output_keys.c',
  'output_settings.c', 'splash.c', 'splash_png.c', 'syntax.c')

# Only the headers: splash_png.c loads the library when it is needed.
if libpng.found()
  server_dependencies += declare_dependency(compile_args: '-DHAVE_LIBPNG',
    dependencies: [libpng.partial_dependency(compile_args: true), dependency('dl')])
endif
