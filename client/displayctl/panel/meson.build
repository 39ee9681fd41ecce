displayctl_sources += files('panel.c', 'show.c')
displayctl_dependencies += panel_import
displayctl_commands += 'panel'
