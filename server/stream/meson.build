streams_dependencies = [common, compose, shared_memory, threads,
  cc.find_library('rt', required: false)]
streams = declare_dependency(dependencies: streams_dependencies,
  link_with: static_library('streams',
    'camera_format.c', 'camera_source.c', 'device.c', 'frame_maker.c', 'ring_source.c', 'stream.c',
    dependencies: streams_dependencies))
