measure = declare_dependency(
  link_with: static_library('bus-measure', 'measure.c', dependencies: [dbi_rig]),
  dependencies: [dbi_rig])

executable('bench-bus', 'bytes.c', dependencies: [measure, virtual_runtime])
executable('bench-pacing', 'pacing.c', dependencies: [measure, virtual_runtime])
executable('bench-scan', 'scan.c', c_args: '-DSUFFIX=""', dependencies: [measure, virtual_runtime])
executable('bench-scan-real-clock', 'scan.c', c_args: '-DSUFFIX="_real_clock"',
  dependencies: [measure, runtime])
executable('swapchain', 'swapchain.c', dependencies: [display_client, runtime])
