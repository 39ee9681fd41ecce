backend_sources += files('control.c', 'job.c', 'machine.c', 'mapping.c', 'pacer.c', 'scanout.c',
  'swapchain.c')
