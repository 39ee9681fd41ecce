# Each folder adds entries of the form
#   'program name': {'sources': files(...), 'dependencies': [...]}
unit_tests = {}
# Under emulation, these run only on request.
long_tests = ['faults', 'dbi-recovery', 'sim', 'compose', 'compose-video']

foreach area : ['common', 'compose', 'panels', 'sim', 'bus', 'dbi', 'drm', 'stream', 'client',
                'server', 'input']
  subdir(area)
endforeach

foreach name, parts : unit_tests
  test(name,
    executable('test-' + name, parts['sources'],
      c_args: parts.get('c_args', []), link_args: parts.get('link_args', []),
      dependencies: [test_main, parts['dependencies']]),
    suite: name in long_tests ? 'long' : 'unit', timeout: 600)
endforeach
