test_main = declare_dependency(
  link_with: static_library('test-main', 'test_main.c', dependencies: [common, check]),
  compile_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  dependencies: [common, check])

virtual_runtime = declare_dependency(
  link_with: static_library('virtual-runtime', 'virtual_runtime.c', dependencies: common),
  dependencies: [common, threads])

# Sends ioctl() to __wrap_ioctl(). A 32-bit glibc with 64-bit time has another name for it.
wrap_ioctl = '-Wl,--wrap=ioctl,--defsym=__ioctl_time64=__wrap_ioctl'
