if libdrm.found()
  backend_sources += files('atomic.c', 'backend.c', 'card.c', 'flush.c', 'framebuffers.c',
    'legacy.c', 'mode.c', 'overlays.c', 'pipe.c', 'properties.c', 'search.c')
  backend_dependencies += libdrm
  backend_flags += '-DHAVE_DRM_BACKEND'
endif
