wlcs = dependency('wlcs', required: false)
wayland_client = dependency('wayland-client', required: false)
if has_wayland and wlcs.found() and wayland_client.found()
  shared_module('wlcs-module', 'wlcs/module.c',
    dependencies: [wayland_frontend, wlcs, wayland_client])
endif
