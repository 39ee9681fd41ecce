unit_tests += {
  'text-files': {'sources': files('test_text_files.c'), 'dependencies': [ini_file]},
  'panel-file': {'sources': files('test_panel_file.c', 'spell.c'), 'dependencies': [panels]},
  'panel-dialect': {'sources': files('test_dialect.c', 'spell.c'), 'dependencies': [panels]},
  'panel-import': {'sources': files('test_import.c', 'spell.c'), 'dependencies': [panel_import]},
}

foreach job : ['bus', 'calls', 'constants', 'facts', 'tables']
  unit_tests += {'panel-import-' + job: {'dependencies': [panel_import],
    'sources': files('test_import_' + job + '.c', 'import_example.c', 'spell.c')}}
endforeach
