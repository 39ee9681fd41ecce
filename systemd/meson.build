config_folder = get_option('prefix') / get_option('sysconfdir') / 'displayd'

# A plain install_data() would overwrite the user's settings.
meson.add_install_script('sh', '-c',
  'test -e "$DESTDIR$1" || install -D -m 644 "$0" "$DESTDIR$1"',
  meson.current_source_dir() / 'displayd.conf', config_folder / 'displayd.conf')
install_emptydir(config_folder / 'panels', config_folder / 'boards')

if not libsystemd.found()
  subdir_done()
endif

unit_folder = get_option('unitdir')
foreach unit : ['displayd.service', 'displayd-sleep.service']
  configure_file(input: unit + '.in', output: unit, install_dir: unit_folder,
    configuration: {
      'bindir': get_option('prefix') / get_option('bindir'),
      'config': config_folder / 'displayd.conf',
    })
endforeach
install_data('displayd.socket', install_dir: unit_folder)
install_data('displayd.sysusers', rename: 'displayd.conf', install_dir: 'lib/sysusers.d')
install_data('70-displayd.rules', install_dir: get_option('udevrulesdir'))

if has_wayland
  configure_file(input: 'displayd-kiosk@.service.in', output: 'displayd-kiosk@.service',
    install_dir: unit_folder,
    configuration: {
      'bindir': get_option('prefix') / get_option('bindir'),
      'config_folder': config_folder,
    })
endif
