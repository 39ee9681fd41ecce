fuzz_targets += {
  'config': {'sources': files('fuzz_config.c'), 'dependencies': [server, virtual_runtime]},
  'requests': {'sources': files('fuzz_requests.c'), 'dependencies': [server, virtual_runtime]},
}
