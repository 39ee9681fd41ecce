unit_tests += {
  'text-files': {'sources': files('test_text_files.c'), 'dependencies': [ini_file]},
  'panel-file': {'sources': files('test_panel_file.c', 'spell.c'), 'dependencies': [panels]},
  'panel-dialect': {'sources': files('test_dialect.c', 'spell.c'), 'dependencies': [panels]},
  'panel-import-source': {'sources': files('test_import_source.c', 'spell.c'),
    'dependencies': [panel_import]},
  'panel-import': {'sources': files('test_import.c', 'spell.c'), 'dependencies': [panel_import]},
}
