sdl2 = dependency('sdl2', required: get_option('viewer'), include_type: 'system')
if sdl2.found()
  executable('displayd-viewer', 'main.c', 'window.c',
    dependencies: [common, display_client, sdl2], install: true)
endif
