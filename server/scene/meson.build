server_sources += files('buffer.c', 'layer.c', 'layer_picture.c', 'placement.c', 'scene.c',
  'stream_binding.c', 'stream_resources.c')
