# Each folder adds entries of the form
#   'target name': {'sources': files(...), 'dependencies': [...]}
# and may keep seed inputs in tests/fuzz/seeds/NAME.
fuzz_targets = {}

foreach area : ['panels', 'client', 'compose', 'video', 'server']
  subdir(area)
endforeach

fuzzers = []
foreach name, parts : fuzz_targets
  fuzzers += executable('fuzz-' + name, parts['sources'],
    link_args: '-fsanitize=fuzzer', dependencies: parts['dependencies'])
endforeach
alias_target('fuzzers', fuzzers)
