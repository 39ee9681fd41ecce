backend_sources += files('cost.c', 'diff.c', 'pins.c', 'plan.c', 'samples.c', 'scan.c',
  'schedule.c', 'wires.c')

subdir('bus')
subdir('sim')
subdir('ioctl')
