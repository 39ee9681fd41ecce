common_lib = static_library('common',
  'calibration.c', 'key_names.c',
  'damage.c', 'error.c', 'format.c', 'gpio_address.c', 'image.c', 'interrupt.c', 'log.c', 'rect.c',
  'settings.c', 'text_file.c', 'text_lines.c', 'text_value.c', 'utf8.c', 'v4l2_layout.c',
  include_directories: root, dependencies: threads, pic: true, gnu_symbol_visibility: 'hidden')
common = declare_dependency(link_with: common_lib, include_directories: root)

# Libraries leave clock.h, loop.h and worker.h unresolved. Each program picks
# this runtime, or the virtual one of tests/support.
runtime_lib = static_library('runtime', 'clock.c', 'loop.c', 'worker.c',
  dependencies: [common, libevent, threads], pic: true, gnu_symbol_visibility: 'hidden')
runtime = declare_dependency(link_with: runtime_lib, dependencies: [common, threads])

ini_file = declare_dependency(dependencies: common,
  link_with: static_library('ini-file', 'ini_file.c', dependencies: common))
