# The XML files here are those that wayland-protocols lacks. debian/copyright has their licences.
stock = wayland_protocols.get_variable('pkgdatadir')
wayland_protocol_files = {
  'presentation-time': stock / 'stable/presentation-time/presentation-time.xml',
  'viewporter': stock / 'stable/viewporter/viewporter.xml',
  'xdg-shell': stock / 'stable/xdg-shell/xdg-shell.xml',
  'xdg-decoration-unstable-v1': stock / 'unstable/xdg-decoration/xdg-decoration-unstable-v1.xml',
  'xdg-output-unstable-v1': stock / 'unstable/xdg-output/xdg-output-unstable-v1.xml',
  'server-decoration': files('server-decoration.xml'),
  'virtual-keyboard-unstable-v1': files('virtual-keyboard-unstable-v1.xml'),
  'wlr-layer-shell-unstable-v1': files('wlr-layer-shell-unstable-v1.xml'),
}

wayland_protocol_sources = []
foreach name, xml : wayland_protocol_files
  foreach suffix, kind : {'h': 'server-header', 'c': 'private-code'}
    wayland_protocol_sources += custom_target(input: xml, output: name + '-protocol.' + suffix,
      command: [wayland_scanner, kind, '@INPUT@', '@OUTPUT@'])
  endforeach
endforeach
