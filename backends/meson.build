# Each folder adds its sources and dependencies, and a -DHAVE_..._BACKEND flag if it is optional.
backend_sources = files('registry.c')
backend_dependencies = [common, libm, panels]
backend_flags = []

subdir('hw')
subdir('bus')
subdir('controller')
subdir('sim')
subdir('memory')
subdir('backlight')
subdir('dbi')
subdir('scanout')
subdir('drm')
subdir('fbdev')

backends_lib = static_library('backends', backend_sources,
  c_args: backend_flags, dependencies: backend_dependencies)
backends = declare_dependency(link_with: backends_lib, dependencies: backend_dependencies)
