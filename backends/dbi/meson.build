backend_sources += files('advice.c', 'backend.c', 'brightness.c', 'config.c', 'cost_meter.c', 'device.c', 'frames.c',
  'health.c', 'power.c', 'reads.c', 'recovery.c', 'refresh_rate.c', 'requests.c',
  'running.c', 'scan_sync.c', 'start.c',
  'update.c', 'update_scroll.c', 'update_send.c', 'update_timing.c')

subdir('plan')
subdir('ioctl')
