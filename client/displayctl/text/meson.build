displayctl_sources += files('font.c', 'layout.c', 'text.c')
displayctl_commands += ['text']

# Loaded at run time, so only their headers are used here.
fcft = dependency('fcft', version: '>= 3.0', required: get_option('text'), include_type: 'system')
fribidi = dependency('fribidi', required: get_option('text'), include_type: 'system')
if fcft.found() and fribidi.found()
  displayctl_dependencies += declare_dependency(compile_args: '-DHAVE_FCFT',
    dependencies: [fcft.partial_dependency(compile_args: true),
                   fribidi.partial_dependency(compile_args: true)])
endif
