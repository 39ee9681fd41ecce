# Each folder adds its files(), its dependencies and the names of its commands.
displayctl_sources = files('capture.c', 'command.c', 'help.c', 'main.c', 'options.c', 'pixels.c',
  'power.c', 'records.c', 'show.c', 'status.c', libpng.found() ? 'png_file.c' : 'png_absent.c')
displayctl_dependencies = [common, display_client, libpng]
displayctl_commands = ['show', 'hide', 'capture', 'status']

subdir('video')
displayctl_commands += ['sleep', 'wake', 'screen', 'power', 'backlight', 'reinit']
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
