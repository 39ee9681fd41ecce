compose_peer = declare_dependency(
  link_with: static_library('compose-peer', 'peer.c', dependencies: [common, pixman]),
  dependencies: [compose, pixman])
