backend_sources += files('config.c', 'cost.c', 'diff.c', 'pack.c', 'pins.c', 'plan.c',
  'samples.c', 'scan.c', 'schedule.c', 'sequencer.c', 'sync.c', 'update.c', 'wires.c')

subdir('bus')
subdir('sim')
subdir('ioctl')
