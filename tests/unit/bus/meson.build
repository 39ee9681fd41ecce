unit_tests += {'bus': {
  'sources': files('rig.c', 'test_devices.c', 'test_framing.c', 'test_sim_bus.c'),
  'dependencies': [backends, virtual_runtime]}}
