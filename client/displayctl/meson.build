# Each folder adds its files(), its dependencies and the names of its commands.
displayctl_sources = files('command.c', 'help.c', 'main.c', 'options.c')
displayctl_dependencies = [common, display_client]
displayctl_commands = []

subdir('video')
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
