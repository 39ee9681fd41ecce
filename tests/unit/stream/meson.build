stream_bench = declare_dependency(sources: files('bench.c'),
  dependencies: [streams, virtual_runtime])

unit_tests += {
  'stream-ring': {
    'sources': files('test_ring.c'), 'dependencies': [stream_bench],
    'link_args': ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=shared_memory_begin',
                  '-Wl,--wrap=shared_memory_end']},
  'stream-camera': {
    'sources': files('test_camera.c', 'fake_camera.c'), 'dependencies': [stream_bench]},
  'stream-device': {
    'sources': files('test_device.c'), 'dependencies': [streams, runtime],
    'link_args': [wrap_ioctl]},
}
