check = dependency('check', required: get_option('tests'))
pixman = dependency('pixman-1', required: get_option('tests'))
if not check.found() or not pixman.found()
  subdir_done()
endif

subdir('support')
subdir('unit')
subdir('bench')
subdir('vm')
subdir('wayland')
if get_option('fuzz')
  subdir('fuzz')
endif
