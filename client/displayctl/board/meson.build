displayctl_sources += files('board.c', 'daemon_check.c')
displayctl_dependencies += panels
displayctl_commands += 'board'
