executable('button', 'button.c', dependencies: display_client)
executable('camera', 'camera.c', dependencies: display_client)
executable('animate', 'animate.c', dependencies: [display_client, libm])

cairo = dependency('cairo', required: false)
if cairo.found()
  executable('clock', 'clock.c', dependencies: [display_client, cairo, libm])
endif
