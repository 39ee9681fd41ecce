foreach name : ['camera']
  if import('fs').exists(name + '.c')
    executable(name, name + '.c', dependencies: display_client)
  endif
endforeach

executable('animate', 'animate.c', dependencies: [display_client, libm])

cairo = dependency('cairo', required: false)
if cairo.found()
  executable('clock', 'clock.c', dependencies: [display_client, cairo, libm])
endif
