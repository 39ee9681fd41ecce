fuzz_targets += {'panel': {'sources': files('fuzz_panel.c'), 'dependencies': [panels]}}

# Each importer has its own seeds, and is given its input whatever that looks like.
foreach name, source : {
  'any': 'NULL',
  'mipi-dbi': '"mipi-dbi"',
  'firmware': '"mipi-dbi-binary"',
  'fbtft-list': '"fbtft"',
  'fbtft-tree': '"device-tree"',
  'rockchip': '"device-tree"',
  'qualcomm': '"device-tree"',
  'circuitpython': '"circuitpython"',
  'source': '"source"',
  'esphome': '"esphome"',
  'dtb': '"dtb"',
  'config-txt': '"config-txt"',
}
  fuzz_targets += {'import-' + name: {'sources': files('fuzz_import.c'),
    'dependencies': [panel_import, declare_dependency(compile_args: '-DSOURCE=' + source)]}}
endforeach

fuzz_targets += {
  'board': {'sources': files('fuzz_board.c'), 'dependencies': [panels]},
  'setup': {'sources': [files('fuzz_setup.c'), setup_edits], 'dependencies': [panels]},
}
