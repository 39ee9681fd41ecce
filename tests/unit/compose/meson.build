compose_peer = declare_dependency(
  link_with: static_library('compose-peer', 'peer.c', dependencies: [common, pixman]),
  dependencies: [compose, pixman])
compose_stage = declare_dependency(
  link_with: static_library('compose-stage', 'guarded.c', 'reference.c', 'stage.c',
    dependencies: [compose, check]),
  dependencies: [compose, libm])

unit_tests += {
  'compose': {'sources': files('test_compose.c'), 'dependencies': [compose_stage]},
  'compose-pixman': {'sources': files('test_pixman.c'),
                     'dependencies': [compose_stage, compose_peer]},
  'compose-video': {'sources': files('test_video_kernels.c'), 'dependencies': [compose_stage]},
  'convert': {'sources': files('test_convert.c'), 'dependencies': [compose_stage]},
  'convert-jpeg': {'sources': files('test_jpeg.c'), 'dependencies': [compose_stage]},
}
