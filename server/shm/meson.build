shared_memory_lib = static_library('shared-memory', 'memory.c', 'pixel_buffer.c',
  dependencies: common)
shared_memory = declare_dependency(link_with: shared_memory_lib, dependencies: common)
