backend_sources += files('chip.c', 'dcs.c', 'fault_list.c', 'gram.c', 'index.c',
  'pixels.c', 'scan.c', 'signals.c', 'sim_bus.c', 'sim_panel.c', 'sim_transport.c', 'ssd1306.c',
  'ssd1788.c')
