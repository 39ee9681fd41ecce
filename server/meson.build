subdir('compose')
subdir('shm')
subdir('stream')

server_dependencies = [backends, compose, evdev, ini_file, libm, panels, proto, shared_memory,
  streams]
server_sources = files('client.c', 'id_map.c', 'quota.c', 'server.c')
subdir('config')
subdir('ipc')
subdir('scene')
subdir('output')
subdir('input')
subdir('requests')

server_lib = static_library('server', server_sources, dependencies: server_dependencies)
server = declare_dependency(link_with: server_lib, dependencies: server_dependencies)

displayd_parts = declare_dependency(
  sources: files('process/listener.c', 'process/main.c', 'process/notifier.c',
    'process/options.c', 'process/service.c', 'process/storm.c'),
  compile_args: libsystemd.found() ? '-DHAVE_LIBSYSTEMD' : [],
  dependencies: [server, runtime, libsystemd])
