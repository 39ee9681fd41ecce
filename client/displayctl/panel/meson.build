displayctl_sources += files('panel.c', 'show.c')
displayctl_dependencies += panels
displayctl_commands += 'panel'
