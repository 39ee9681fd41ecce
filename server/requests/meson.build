server_sources += files('buffer.c', 'capture.c', 'commit.c', 'dispatch.c', 'hello.c', 'input.c',
  'layer.c', 'layer_apply.c', 'layer_input.c', 'layer_state.c', 'output.c', 'panel.c', 'status.c',
  'status_input.c', 'status_page.c', 'stream.c')
