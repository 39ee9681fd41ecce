sdl2 = dependency('sdl2', required: get_option('viewer'), include_type: 'system')
viewer_window = files('keymap.c', 'window.c')
if sdl2.found()
  executable('displayd-viewer', 'forward.c', 'main.c', viewer_window,
    dependencies: [common, display_client, sdl2], install: true)
endif
