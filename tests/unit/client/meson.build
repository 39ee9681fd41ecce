client_script = declare_dependency(sources: files('script.c'), dependencies: display_client_static)
live_arguments = ['-DDISPLAYD="@0@"'.format(meson.project_build_root() / 'displayd')]

# The library as a later version may be. The header's guard keeps the real header out.
grown_header = custom_target(output: 'grown-display-client.h', capture: true,
  input: ['grow.awk', meson.project_source_root() / 'client/lib/include/display-client.h'],
  command: ['awk', '-f', '@INPUT0@', '@INPUT1@'])
grown_client = declare_dependency(dependencies: [proto, runtime],
  include_directories: display_client_include,
  link_with: static_library('display-client-grown', display_client_sources, grown_header,
    c_args: ['-O0', '-include', grown_header.full_path()],
    include_directories: display_client_include, dependencies: proto))

unit_tests += {
  'client-growth': {'sources': files('test_growth.c', 'live.c'),
                    'dependencies': [grown_client], 'c_args': live_arguments},
  'client-ring': {'sources': files('test_ring.c'), 'dependencies': [display_client_static]},
  'client-reader': {'sources': files('test_reader.c'), 'dependencies': [client_script]},
  'client-input': {'sources': files('test_input.c'), 'dependencies': [client_script]},
  'client-library': {'sources': files('test_library.c', 'live.c'),
                     'dependencies': [display_client], 'c_args': live_arguments},
  'client-reconnect': {'sources': files('test_reconnect.c', 'live.c'),
                       'dependencies': [display_client], 'c_args': live_arguments},
  'client-allocations': {
    'sources': files('test_allocations.c', 'live.c'), 'dependencies': [display_client_static],
    'c_args': live_arguments,
    'link_args': ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray,--wrap=strdup']},
}

if sdl2.found()
  unit_tests += {'client-viewer': {'sources': [files('test_viewer.c'), viewer_window],
                                   'dependencies': [common, display_client, sdl2]}}
endif
