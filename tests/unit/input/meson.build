unit_tests += {
  'input-calibration': {'sources': files('test_calibration.c'), 'dependencies': [evdev]},
  'input-decoder': {'sources': files('test_decoder.c'), 'dependencies': [server]},
  'input-routing': {'sources': files('test_routing.c'), 'dependencies': [server_rig]},
}
