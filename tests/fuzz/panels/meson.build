fuzz_targets += {'panel': {'sources': files('fuzz_panel.c'), 'dependencies': [panels]}}

# Each importer has its own seeds, and is given its input whatever that looks like.
foreach name, source : {
  'any': 'IMPORT_AUTO',
  'mipi-dbi': 'IMPORT_MIPI_DBI',
  'firmware': 'IMPORT_MIPI_DBI_BINARY',
  'fbtft-list': 'IMPORT_FBTFT',
  'fbtft-tree': 'IMPORT_DEVICE_TREE',
  'rockchip': 'IMPORT_DEVICE_TREE',
  'qualcomm': 'IMPORT_DEVICE_TREE',
  'circuitpython': 'IMPORT_CIRCUITPYTHON',
}
  fuzz_targets += {'import-' + name: {'sources': files('fuzz_import.c'),
    'dependencies': [panels, declare_dependency(compile_args: '-DSOURCE=' + source)]}}
endforeach
