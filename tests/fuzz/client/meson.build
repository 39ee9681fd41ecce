fuzz_targets += {
  'client-events': {'sources': files('events.c'), 'dependencies': [client_script]},
}
