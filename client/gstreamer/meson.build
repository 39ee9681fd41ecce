gstreamer = []
foreach part : ['video', 'allocators']
  gstreamer += dependency('gstreamer-@0@-1.0'.format(part), version: '>= 1.18',
    include_type: 'system', required: get_option('gstreamer'))
  if not gstreamer[-1].found()
    subdir_done()
  endif
endforeach

shared_module('gstdisplayd',
  'formats.c', 'importer.c', 'connection.c', 'pool.c', 'presenter.c', 'ring.c', 'sink.c',
  dependencies: [display_client, fitting, gstreamer], gnu_symbol_visibility: 'hidden',
  install: true, install_dir: get_option('libdir') / 'gstreamer-1.0')
