panels_lib = static_library('panels',
  'dialect.c', 'interface.c', 'library.c', 'panel.c', 'sequence.c', 'storage.c', 'timing.c',
  'wire_format.c',
  'dialects/builder.c', 'dialects/dcs.c', 'dialects/index.c', 'dialects/mono.c',
  'dialects/page.c', 'dialects/remap.c', 'dialects/ssd1306.c', 'dialects/ssd1322.c',
  'dialects/ssd1327.c', 'dialects/ssd1331.c', 'dialects/ssd1351.c', 'dialects/ssd1788.c',
  'file/adapt.c', 'file/finish.c', 'file/keys.c', 'file/lint.c', 'file/load.c', 'file/sections.c',
  'file/steps.c', 'file/values.c',
  'export.c',
  dependencies: [ini_file, libm])
panels = declare_dependency(link_with: panels_lib, dependencies: [common, ini_file, libm])
subdir('import')

install_subdir('library', install_dir: get_option('datadir') / 'displayd' / 'panels',
  strip_directory: true)
# Programs that run uninstalled find the shipped panels through this link.
run_command('ln', '-sfnr', meson.current_source_dir() / 'library',
  meson.current_build_dir() / 'shipped', check: true)
