display_client_include = include_directories('include')

# From the bottom up: a file calls and includes only files before it. tests/lint checks this.
display_client_sources = files(
  'util.c', 'shm.c', 'ring.c', 'event_queue.c', 'connection.c',
  'session.c',
  'output.c', 'control.c', 'status.c', 'buffer.c', 'stream.c', 'layer_state.c', 'layer.c',
  'input.c', 'input_control.c', 'replay_log.c', 'commit.c',
  'wait.c', 'swapchain.c', 'layer_lifetime.c', 'capture.c',
  'recording.c', 'replay.c',
  'dispatch.c', 'display.c')

# Tests link these objects, to reach what the shared library hides.
display_client_objects = static_library('display-client-objects', display_client_sources,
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

subdir('include')
import('pkgconfig').generate(display_client_lib,
  description: 'Put layers on a display that displayd owns')
