executable('bench-compose', 'libyuv_peer.c', 'main.c', 'pixman_peer.c', 'race.c', 'scenes.c',
  'sweep.c', 'work.c', dependencies: [compose_peer, libm])
