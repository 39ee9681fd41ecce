# Each folder adds its files(), its dependencies and the names of its commands.
displayctl_sources = files('capture.c', 'command.c', 'configure.c', 'engineering.c', 'help.c',
  'kept_layer.c', 'main.c', 'options.c', 'pixels.c', 'png_file.c', 'power.c', 'record.c',
  'records.c', 'status.c', 'suspend.c', 'top.c', 'visibility.c', 'watch.c')
displayctl_dependencies = [common, display_client, libm, libpng, libyuv, runtime]
displayctl_commands = []
if libpng.found()
  displayctl_dependencies += declare_dependency(compile_args: '-DHAVE_LIBPNG')
endif

subdir('picture')
subdir('text')
displayctl_commands += ['hide', 'clear', 'capture', 'record', 'status', 'top', 'watch']
subdir('video')
subdir('input')
displayctl_commands += ['sleep', 'wake', 'screen', 'power', 'backlight', 'suspend', 'resume',
  'rotate', 'pan', 'background', 'gamma', 'dither', 'partial', 'reinit', 'control', 'reg']
subdir('board')
subdir('setup')
subdir('panel')
subdir('bringup')

declarations = ''
entries = ''
foreach name : displayctl_commands
  declarations += 'extern const struct command @0@_command;\n'.format(name)
  entries += '&@0@_command, '.format(name)
endforeach
command_table = configure_file(input: 'commands.c.in', output: 'commands.c',
  configuration: {'DECLARATIONS': declarations, 'ENTRIES': entries})

displayctl_parts = declare_dependency(sources: [displayctl_sources, command_table],
  dependencies: displayctl_dependencies)

install_data('completion.bash', rename: 'displayctl',
  install_dir: get_option('datadir') / 'bash-completion/completions')
