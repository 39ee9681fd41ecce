video_reader_sources = files('../byte_input.c', '../picture/pixbuf.c', '../shared_library.c',
  'gif.c', 'mjpeg.c', 'reader.c', 'y4m.c', 'y4m_planes.c')

displayctl_sources += video_reader_sources
displayctl_sources += files('camera.c', 'producer.c', 'framebuffer.c', 'mirror.c', 'play.c',
  'stream_layer.c')
displayctl_commands += ['play', 'camera', 'mirror']
displayctl_dependencies += fitting
