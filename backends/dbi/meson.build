backend_sources += files(
  'backend.c', 'config.c', 'cost.c', 'diff.c', 'frames.c', 'health.c', 'kept.c', 'light.c',
  'pack.c', 'pins.c', 'plan.c', 'refresh.c', 'requests.c', 'samples.c', 'scan.c', 'schedule.c',
  'sequencer.c', 'setback.c', 'stages.c', 'start.c', 'sync.c', 'unit.c', 'update.c',
  'wires.c')

subdir('bus')
subdir('sim')
subdir('ioctl')
