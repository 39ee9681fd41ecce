wayland_server = dependency('wayland-server', version: '>= 1.21', required: get_option('wayland'))
wayland_protocols = dependency('wayland-protocols', version: '>= 1.31',
  required: get_option('wayland'))
xkbcommon = dependency('xkbcommon', required: get_option('wayland'))
wayland_scanner = find_program('wayland-scanner', native: true, required: get_option('wayland'))
has_wayland = (wayland_server.found() and wayland_protocols.found() and xkbcommon.found() and
               wayland_scanner.found())
if not has_wayland
  subdir_done()
endif

subdir('protocols')

# The conformance suite loads these objects into its own process.
wayland_frontend_lib = static_library('wayland-frontend',
  'app.c', 'daemon.c', 'frontend.c', 'layers.c', 'output.c', 'presentation.c', 'scene.c',
  'server.c', 'window.c',
  'seat/data_device.c', 'seat/data_source.c', 'seat/drag.c', 'seat/keyboard.c', 'seat/keymap.c',
  'seat/pointer.c', 'seat/seat.c', 'seat/touch.c', 'seat/virtual_keyboard.c',
  'shell/decoration.c', 'shell/layer_layout.c', 'shell/layer_shell.c', 'shell/positioner.c',
  'shell/xdg_popup.c', 'shell/xdg_surface.c', 'shell/xdg_toplevel.c', 'shell/xdg_wm_base.c',
  'surface/compositor.c', 'surface/mapping.c', 'surface/picture.c', 'surface/region.c',
  'surface/shm.c', 'surface/subcompositor.c', 'surface/surface.c', 'surface/viewporter.c',
  wayland_protocol_sources, include_directories: 'protocols',
  dependencies: [common, display_client, wayland_server, xkbcommon], pic: true,
  gnu_symbol_visibility: 'hidden')
wayland_frontend = declare_dependency(link_with: wayland_frontend_lib,
  dependencies: [runtime, display_client, wayland_server, xkbcommon, libm])

displayd_wayland = executable('displayd-wayland', 'main.c', 'options.c',
  dependencies: wayland_frontend, install: true)
