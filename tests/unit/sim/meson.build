unit_tests += {'sim': {
  'sources': files('bench.c', 'test_dcs.c', 'test_dialects.c', 'test_scan.c',
    'test_oled.c', 'test_scroll.c', 'test_wiring.c'),
  'dependencies': [backends, virtual_runtime]}}
