unit_tests += {
  'geometry': {'sources': files('test_geometry.c'), 'dependencies': [pixman]},
  'values': {'sources': files('test_values.c'), 'dependencies': []},
}
