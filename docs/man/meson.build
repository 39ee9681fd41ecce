scdoc = find_program('scdoc', required: get_option('man'))

foreach page : scdoc.found() ? ['displayctl.1', 'displayd-viewer.1', 'displayd.8', 'displayd.conf.5',
                                'displayd-panel.5', 'displayd-wayland.1'] : []
  custom_target(page, input: page + '.scd', output: page, command: scdoc, feed: true,
    capture: true, install: true, install_dir: get_option('mandir') / 'man' + page[-1])
endforeach

install_subdir('..', strip_directory: true, exclude_directories: 'man',
  install_dir: get_option('datadir') / 'doc/displayd')
