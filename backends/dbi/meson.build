backend_sources += files('backend.c', 'brightness.c', 'config.c', 'device.c', 'frames.c',
  'health.c', 'recovery.c', 'refresh_rate.c', 'requests.c', 'scan_sync.c', 'stages.c', 'start.c',
  'update.c')

subdir('plan')
subdir('ioctl')
