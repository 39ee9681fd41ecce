panels_lib = static_library('panels',
  'dialect.c', 'interface.c', 'library.c', 'pages.c', 'panel.c', 'sequence.c', 'storage.c',
  'timing.c', 'wire_format.c',
  'dialects/builder.c', 'dialects/dcs.c', 'dialects/index.c', 'dialects/mono.c',
  'dialects/page.c', 'dialects/remap.c', 'dialects/ssd1306.c', 'dialects/ssd1322.c',
  'dialects/ssd1327.c', 'dialects/ssd1331.c', 'dialects/ssd1351.c', 'dialects/ssd1788.c',
  'file/adapt.c', 'file/finish.c', 'file/keys.c', 'file/lint.c', 'file/load.c', 'file/sections.c',
  'file/steps.c', 'file/values.c',
  'board/board.c', 'board/boot_config.c', 'board/boot_lines.c', 'board/core_clock.c',
  'export.c',
  dependencies: [ini_file, libm])
panels = declare_dependency(link_with: panels_lib, dependencies: [common, ini_file, libm])
subdir('import')

install_subdir('library', install_dir: get_option('datadir') / 'displayd' / 'panels',
  strip_directory: true)
# Programs that run uninstalled find the shipped panels through this link.
run_command('ln', '-sfnr', meson.current_source_dir() / 'library',
  meson.current_build_dir() / 'shipped', check: true)

board_folder = get_option('datadir') / 'displayd' / 'boards'
install_subdir('boards', install_dir: board_folder, strip_directory: true,
  exclude_directories: ['overlays'])
run_command('ln', '-sfnr', meson.current_source_dir() / 'boards',
  meson.current_build_dir() / 'shipped-boards', check: true)

# Raspberry Pi OS has no overlay for this touch chip that leaves the display to spidev.
dtc = find_program('dtc', required: false)
if dtc.found()
  custom_target(input: 'boards/overlays/displayd-stmpe610.dts', output: '@BASENAME@.dtbo',
    command: [dtc, '-q', '-@', '-I', 'dts', '-O', 'dtb', '-o', '@OUTPUT@', '@INPUT@'],
    build_by_default: true, install: true, install_dir: get_option('datadir') / 'displayd')
endif
