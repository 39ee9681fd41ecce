displayctl_sources += files('board.c')
displayctl_dependencies += panels
displayctl_commands += 'board'
