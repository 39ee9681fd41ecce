displayctl_sources += files('import.c', 'panel.c', 'show.c')
displayctl_dependencies += panel_import
displayctl_commands += 'panel'
