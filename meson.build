project('displayd', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64',
  '-DDISPLAYD_VERSION="@0@"'.format(meson.project_version()),
  '-DDISPLAYD_DATADIR="@0@"'.format(get_option('prefix') / get_option('datadir') / 'displayd'),
  '-DDISPLAYD_SYSCONFDIR="@0@"'.format(get_option('prefix') / get_option('sysconfdir') / 'displayd'),
  cc.get_supported_arguments(
    '-Wno-unused-parameter', '-Wno-missing-field-initializers', '-Wmissing-prototypes',
    '-Wshadow', '-Wvla', '-Wundef'),
  language: 'c')

root = include_directories('.')

threads = dependency('threads')
libm = cc.find_library('m')
libevent = dependency('libevent_core')
protobuf_c = dependency('libprotobuf-c')
libyuv = cc.find_library('yuv', has_headers: ['libyuv.h'])
libdrm = dependency('libdrm', version: '>= 2.4.114', required: get_option('drm'))
libevdev = dependency('libevdev', required: get_option('evdev'))
evdev = declare_dependency(dependencies: libevdev,
  compile_args: libevdev.found() ? '-DHAVE_LIBEVDEV' : [])
libsystemd = dependency('libsystemd', required: get_option('systemd'))
libpng = dependency('libpng', required: get_option('png'))

subdir('common')
subdir('proto')
subdir('panels')
subdir('backends')
subdir('server')
subdir('client')

# Built here, so that both programs stand at the top of the build folder.
displayd = executable('displayd', dependencies: displayd_parts, install: true)
displayctl = executable('displayctl', dependencies: displayctl_parts, install: true)

subdir('systemd')
subdir('docs/man')
subdir('tests')
