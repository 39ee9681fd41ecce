server_sources += files('decoder.c', 'evdev.c', 'gpio_input.c', 'hit_test.c', 'hotplug.c',
  'input.c', 'manager.c', 'router.c', 'scan.c', 'switches.c', 'touch_filter.c')
