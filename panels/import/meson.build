# A library of its own, so that the daemon links neither the importers nor what they need.
import_sources = files('circuitpython.c', 'context.c', 'device_tree.c', 'fbtft.c', 'import.c',
  'infer.c', 'mipi_dbi.c', 'print.c', 'qualcomm.c', 'rockchip.c', 'scan.c', 'tree.c')
panel_import = declare_dependency(dependencies: panels,
  link_with: static_library('panel-import', import_sources, dependencies: panels))
