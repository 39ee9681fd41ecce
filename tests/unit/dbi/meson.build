foreach name : ['pins', 'plan', 'timing']
  unit_tests += {'dbi-' + name: {'sources': files('test_@0@.c'.format(name)),
    'dependencies': [backends, virtual_runtime]}}
endforeach

# The benchmarks use the rig too.
dbi_rig = declare_dependency(
  link_with: static_library('dbi-rig', 'rig.c', 'scenes.c',
    dependencies: [backends, compose]),
  dependencies: [backends, compose])
dbi_fixture = declare_dependency(
  link_with: static_library('dbi-fixture', 'fixture.c', dependencies: [dbi_rig, check]),
  dependencies: [dbi_rig, virtual_runtime])

foreach name : ['advice', 'bytes', 'controllers', 'modules', 'pacing', 'power', 'reads',
                'recovery', 'scrolling', 'slow_host', 'stages', 'take_over', 'tearing',
                'tolerance']
  unit_tests += {'dbi-' + name.replace('_', '-'): {'sources': files('test_@0@.c'.format(name)),
    'dependencies': [dbi_fixture]}}
endforeach
