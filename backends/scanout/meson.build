backend_sources += files('control.c', 'job.c', 'machine.c', 'mapping.c', 'pacer.c', 'scanout.c',
  'shadow.c', 'swapchain.c')
