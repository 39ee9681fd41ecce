server_sources += files('connection.c', 'events.c', 'fd_closer.c', 'pending_reply.c', 'request.c',
  'throttle.c')
