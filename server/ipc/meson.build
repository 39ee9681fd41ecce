server_sources += files('connection.c', 'event_queue.c', 'events.c', 'fd_closer.c',
  'input_events.c', 'pending_reply.c', 'request.c', 'throttle.c')
