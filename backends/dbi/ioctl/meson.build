# Where `dkms add` looks for a module's source.
install_subdir('driver', strip_directory: true,
  install_dir: 'src' / 'displayd-dbi-' + meson.project_version())
