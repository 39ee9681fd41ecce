protoc = find_program('protoc-c', 'protoc')
proto_generated = custom_target('display.pb-c',
  input: 'display.proto',
  output: ['display.pb-c.c', 'display.pb-c.h'],
  command: [protoc, '--proto_path=@CURRENT_SOURCE_DIR@', '--c_out=@OUTDIR@', '@INPUT@'])

proto_lib = static_library('proto', 'arena.c', 'framing.c', proto_generated,
  dependencies: [common, protobuf_c], pic: true, gnu_symbol_visibility: 'hidden')
proto = declare_dependency(link_with: proto_lib, sources: proto_generated[1],
  dependencies: [common, protobuf_c])

install_data('display.proto', install_dir: get_option('datadir') / 'displayd')
