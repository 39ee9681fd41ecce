# A library of its own, so that the daemon links neither the importers nor what they need.
import_sources = files('circuitpython.c', 'config_txt.c', 'context.c', 'controller.c',
  'device_tree.c', 'dtb.c', 'esphome.c', 'fbtft.c', 'import.c', 'infer.c', 'mipi_dbi.c',
  'print.c', 'qualcomm.c',
  'rockchip.c', 'scan.c', 'tree.c', 'tree_values.c', 'source/arguments.c',
  'source/assemble.c', 'source/blocks.c', 'source/branch.c', 'source/builtin.c', 'source/bus.c',
  'source/flagged.c', 'source/i2c.c', 'source/methods.c', 'source/transfers.c',
  'source/call.c', 'source/candidates.c',
  'source/choose.c', 'source/declaration.c', 'source/expression.c',
  'source/flat.c', 'source/geometry.c', 'source/lexer.c', 'source/loop.c', 'source/names.c',
  'source/operand.c', 'source/operations.c', 'source/preprocess.c', 'source/reader.c',
  'source/send.c', 'source/send_loop.c', 'source/shape.c', 'source/source.c',
  'source/statement.c', 'source/steps.c', 'source/table.c', 'source/value.c')

libfdt = cc.find_library('fdt', has_headers: ['libfdt.h'], required: get_option('fdt'))
libyaml = dependency('yaml-0.1', required: get_option('yaml'))
if libyaml.found()
  import_sources += files('yaml_file.c')
endif
import_features = declare_dependency(dependencies: [libfdt, libyaml],
  compile_args: (libfdt.found() ? ['-DHAVE_LIBFDT'] : []) +
    (libyaml.found() ? ['-DHAVE_LIBYAML'] : []))

panel_import = declare_dependency(dependencies: [panels, import_features],
  link_with: static_library('panel-import', import_sources,
    dependencies: [panels, import_features]))
