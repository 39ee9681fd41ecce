displayctl_sources += files('exif.c', 'jpeg.c', 'picture.c', 'png.c', 'scaler.c', 'show.c')
displayctl_commands += ['show']
displayctl_dependencies += [dependency('libjpeg'), dependency('dl')]

# Loaded at run time, so only its headers are used here.
gdk_pixbuf = dependency('gdk-pixbuf-2.0', version: '>= 2.42', required: get_option('pixbuf'),
  include_type: 'system')
if gdk_pixbuf.found()
  displayctl_dependencies += declare_dependency(compile_args: '-DHAVE_GDK_PIXBUF',
    dependencies: gdk_pixbuf.partial_dependency(compile_args: true))
endif
