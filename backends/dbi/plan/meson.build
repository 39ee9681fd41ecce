backend_sources += files('diff.c', 'pack.c', 'plan.c', 'samples.c', 'scan.c',
  'schedule.c', 'shift.c')
