subdir('compose')

shared_memory_lib = static_library('shared-memory', 'memory.c', 'pixel_buffer.c',
  dependencies: common)
shared_memory = declare_dependency(link_with: shared_memory_lib, dependencies: common)

subdir('stream')

server_dependencies = [backends, compose, ini_file, libm, panels, proto, shared_memory, streams]
server_lib = static_library('server',
  'apply.c', 'buffer.c', 'capture.c', 'chores.c', 'client.c', 'commit.c', 'config.c',
  'config_syntax.c', 'configure.c', 'connection.c', 'controls.c', 'draft.c', 'errand.c',
  'events.c', 'feed.c', 'feed_requests.c', 'feedback.c', 'frame_request.c', 'handshake.c',
  'id_map.c', 'janitor.c', 'layer.c', 'layer_picture.c', 'look.c', 'output.c', 'placement.c',
  'planes.c', 'power.c', 'quota.c', 'recording.c', 'repaint.c', 'request.c', 'scene.c',
  'selection.c', 'server.c', 'splash.c', 'state.c', 'status.c', 'status_page.c',
  dependencies: server_dependencies)
server = declare_dependency(link_with: server_lib, dependencies: server_dependencies)

displayd_parts = declare_dependency(
  sources: files('process/listener.c', 'process/main.c', 'process/notifier.c',
    'process/options.c', 'process/service.c'),
  compile_args: libsystemd.found() ? '-DHAVE_LIBSYSTEMD' : [],
  dependencies: [server, runtime, libsystemd])
