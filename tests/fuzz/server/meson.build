fuzz_targets += {
  'calibration': {'sources': files('fuzz_calibration.c'), 'dependencies': [common]},
  'input-events': {'sources': files('fuzz_input.c'), 'dependencies': [server]},
  'config': {'sources': files('fuzz_config.c'), 'dependencies': [server, virtual_runtime]},
  'requests': {'sources': files('fuzz_requests.c'), 'dependencies': [server, virtual_runtime]},
}
