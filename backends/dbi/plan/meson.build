backend_sources += files('booking.c', 'diff.c', 'pack.c', 'plan.c', 'samples.c', 'scan.c',
  'schedule.c', 'shift.c')
