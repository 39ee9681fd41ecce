display_client_include = include_directories('include')

# Tests link these objects, to reach what the shared library hides.
display_client_objects = static_library('display-client-objects',
  'buffer.c', 'change.c', 'commit.c', 'control.c', 'display.c', 'events.c', 'history.c',
  'incoming.c', 'layer.c', 'link.c', 'output.c', 'producer.c', 'recording.c', 'restore.c',
  'selection.c', 'session.c', 'shared.c', 'status.c', 'stream.c', 'swapchain.c',
  include_directories: display_client_include, implicit_include_directories: false,
  dependencies: proto, pic: true)
display_client_static = declare_dependency(link_with: display_client_objects,
  include_directories: display_client_include, dependencies: [proto, runtime])

display_client_lib = shared_library('display-client',
  link_whole: display_client_objects, dependencies: [proto, runtime],
  include_directories: display_client_include,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'display-client.map',
  link_depends: 'display-client.map', version: '1.0.0', install: true)
display_client = declare_dependency(link_with: display_client_lib,
  include_directories: display_client_include)

install_headers('include/display-client.h')
import('pkgconfig').generate(display_client_lib,
  description: 'Put layers on a display that displayd owns')
