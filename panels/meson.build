panels_sources = files('dialect.c', 'library.c', 'panel.c', 'storage.c', 'timing.c',
  'wire_format.c', 'file/finish.c', 'file/keys.c', 'file/lint.c', 'file/load.c', 'file/sections.c',
  'file/sequence.c', 'file/values.c')
panels_lib = static_library('panels', panels_sources, dependencies: [ini_file, libm])
panels = declare_dependency(link_with: panels_lib, dependencies: [common, ini_file, libm])

install_subdir('library', install_dir: get_option('datadir') / 'displayd' / 'panels',
  strip_directory: true)
# Programs that run uninstalled find the shipped panels through this link.
run_command('ln', '-sfnr', meson.current_source_dir() / 'library',
  meson.current_build_dir() / 'shipped', check: true)
