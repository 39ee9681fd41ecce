install_headers('display-client.h')
# Until the library's code is here, programs compile against the header and do not run.
display_client = declare_dependency(include_directories: '.',
  link_args: '-Wl,--unresolved-symbols=ignore-all')
