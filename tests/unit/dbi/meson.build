foreach name : ['plan', 'timing']
  unit_tests += {'dbi-' + name: {'sources': files('test_@0@.c'.format(name)),
    'dependencies': [backends, virtual_runtime]}}
endforeach
