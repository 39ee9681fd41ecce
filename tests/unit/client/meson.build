client_script = declare_dependency(sources: files('script.c'), dependencies: display_client_static)
live_arguments = ['-DDISPLAYD="@0@"'.format(meson.project_build_root() / 'displayd')]

unit_tests += {
  'client-producer': {'sources': files('test_producer.c'), 'dependencies': [display_client_static]},
  'client-reader': {'sources': files('test_reader.c'), 'dependencies': [client_script]},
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
