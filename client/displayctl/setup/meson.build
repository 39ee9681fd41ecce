# The edits are pure text, and are fuzzed by themselves.
setup_edits = files('cmdline.c', 'config_txt.c', 'daemon_config.c', 'group.c')
displayctl_sources += [setup_edits, files('boards.c', 'boot_files.c', 'changes.c', 'diff.c',
  'setup.c', 'user.c')]
displayctl_dependencies += panels
displayctl_commands += 'setup'
