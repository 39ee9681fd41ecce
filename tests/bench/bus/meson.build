executable('bench-bus', 'bytes.c', dependencies: [dbi_rig, virtual_runtime])
executable('bench-scan', 'scan.c', c_args: '-DSUFFIX=""', dependencies: [dbi_rig, virtual_runtime])
executable('bench-scan-real-clock', 'scan.c', c_args: '-DSUFFIX="_real_clock"',
  dependencies: [dbi_rig, runtime])
