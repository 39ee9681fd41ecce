server_sources += files('capture_region.c', 'frame_callback.c', 'output.c', 'panel_queue.c',
  'planes.c', 'power.c', 'presentation.c', 'recording.c', 'repaint.c',
  'state.c')
