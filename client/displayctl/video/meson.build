video_reader_sources = files('input.c', 'mjpeg.c', 'reader.c', 'y4m.c', 'y4m_planes.c')

displayctl_sources += video_reader_sources
displayctl_sources += files('camera.c', 'feeder.c', 'framebuffer.c', 'mirror.c', 'play.c',
  'stage.c')
displayctl_commands += ['play', 'camera', 'mirror']
displayctl_dependencies += fitting
