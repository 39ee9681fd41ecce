fitting = declare_dependency(dependencies: [display_client, libm], include_directories: root,
  link_with: static_library('fitting', 'fitting.c', include_directories: [root, display_client_include],
    pic: true, gnu_symbol_visibility: 'hidden'))
