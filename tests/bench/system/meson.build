executable('load', 'load.c', dependencies: [display_client, runtime])
shared_module('count-allocations', 'count_allocations.c', override_options: 'b_sanitize=none')
executable('touch', 'touch.c', dependencies: [display_client, runtime])
executable('storm', 'storm.c', dependencies: proto)
