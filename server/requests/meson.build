server_sources += files('buffer.c', 'capture.c', 'commit.c', 'dispatch.c', 'hello.c', 'layer.c',
  'layer_apply.c', 'layer_state.c', 'output.c', 'panel.c', 'status.c',
  'status_page.c', 'stream.c')
