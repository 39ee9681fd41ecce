backend_sources += files('cost.c', 'diff.c', 'pack.c', 'plan.c', 'samples.c', 'scan.c',
  'schedule.c')
